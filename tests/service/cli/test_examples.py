import re
import subprocess
import sys

from tests.support.command import ROOT, run

NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
RING = ["--nodes", NODES, "--architecture", "blsr2", "--line-rate", "OC-48"]


def test_the_demo_gives_a_plan_that_the_later_export_can_start_from(tmp_path):
    plan, brief = tmp_path / "plan.json", ["--work-limit", "0.1"]
    demo = [sys.executable, ROOT / "examples/demo.py", *brief, "--out", plan]
    assert re.search(r"^Plan +\d+ ADMs", subprocess.check_output(demo, text=True), re.MULTILINE)
    run("check", ROOT / "examples/metro-ring.csv", *RING, plan)
    later = run("solve", ROOT / "examples/metro-ring-later.csv", *RING, "--from", plan, *brief)
    assert "0 moved, 7 new, " in later.stdout
