import subprocess
import sys

from tests.support.command import ROOT, run

NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
RING = ["--nodes", NODES, "--architecture", "blsr2", "--line-rate", "OC-48"]
BRIEF = ["--work-limit", "0.1"]


def test_the_demo_gives_a_valid_programme_that_installs_nothing(tmp_path):
    saved = tmp_path / "programme.json"
    demo = [sys.executable, ROOT / "examples/demo.py", *BRIEF, "--out", saved]
    assert "and installs none\n" in subprocess.check_output(demo, text=True)
    assert "Valid: 102 circuits" in run("check", ROOT / "examples/aged-ring.csv", saved).stdout


def test_the_later_export_can_start_from_the_plan_of_the_earlier(tmp_path):
    plan = tmp_path / "plan.json"
    run("solve", ROOT / "examples/metro-ring.csv", *RING, *BRIEF, "--out", plan)
    later = run("solve", ROOT / "examples/metro-ring-later.csv", "--from", plan, *BRIEF)
    assert "0 moved, 7 new, " in later.stdout
