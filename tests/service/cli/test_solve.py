import json
import re
import signal

import pytest

from ringgroom_service.cli.answer_text import print_answer
from tests.support.answers import filled_upsr, migrated_blsr
from tests.support.command import on_terminal, run


def test_the_answer_as_text(capsys):
    print_answer(migrated_blsr())
    assert capsys.readouterr().out.splitlines() == [
        "Ring       Two-fibre BLSR of 4 nodes, OC-12 with 6 working STS-1 slots a wavelength, "
        "4 circuits",
        "Installed  6 ADMs; this plan frees 2 and installs 1",
        "Plan       5 ADMs on 2 wavelengths",
        "Proof      gap 60.0%: no plan within the allowed moves has fewer than 2 ADMs",
        "Circuits   2 kept in place, 1 moved, 1 new, 1 torn down",
        "Ports      client ports move for 1 circuit",
        "Stopped    time limit, after 0.00 s",
        "",
        "Wavelength  ADMs  Circuits  Busiest span  ADMs at",
        "         1     3         4           6/6  A, B, D",
        "         3     2         1           1/6  B, C",
        "",
        "ADMs to install  Wavelengths",
        "D                1",
        "",
        "ADMs freed  Wavelengths",
        "A           2",
        "B           2",
        "",
        f"Step  Action     Circuit    Ends    {'From':39}{'To':51}Note",
        "   1  Tear down  retired#1  A to B  wavelength 2 slot 2 clockwise (STS-2)",
        "   2  Roll       voice#2    A to B  wavelength 2 slot 1 clockwise (STS-1)  "
        f"{'wavelength 1 slot 2 clockwise (STS-2)':51}changes ADMs",
        f"   3  Turn up    000123#1   B to D  {'':39}"
        "wavelength 1 slots 4-6 counterclockwise (STS 4-6)",
    ]


def test_a_long_table_says_what_it_leaves_out(capsys):
    print_answer(filled_upsr([str(number) for number in range(5000)]))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) < 120
    assert lines[-1] == "... and 4,900 more wavelengths. --out FILE.xlsx has them all."


def test_an_export_is_planned_and_proved(small):
    output = run("solve", *small).stdout
    assert re.search(r"^Plan +5 ADMs on 2 wavelengths$", output, re.MULTILINE)
    assert re.search(r"^Proof +optimal: no plan has fewer than 5 ADMs$", output, re.MULTILINE)
    assert re.search(r" 3 +3 +4/4  A, B, C$", output, re.MULTILINE)


def test_json_is_alone_on_standard_output(small, tmp_path):
    result = run("solve", *small, "--json", "--out", tmp_path / "answer.json")
    assert json.loads(result.stdout)["summary"]["adms"] == 5
    assert result.stdout == (tmp_path / "answer.json").read_text()
    assert "\x1b" not in result.stderr


def test_no_plan_is_exit_code_1_with_the_reason(small):
    output = run("solve", *small, "--max-wavelengths", "1", code=1).stdout
    assert re.search(r"No plan exists: .*2 wavelengths", output)


@pytest.mark.parametrize("command", ["solve", "compare"])
@pytest.mark.parametrize("flag", ["--max-wavelengths", "--max-adms-per-wavelength"])
def test_the_remedy_for_no_plan_names_the_flag(small, command, flag):
    output = run(command, *small, flag, 1, code=1).output
    assert flag in output
    assert "max_" not in output


def test_a_work_limit_and_a_seed_repeat_a_plan(endless):
    def solve(seed):
        return json.loads(
            run("solve", *endless, "--work-limit", 0.1, "--seed", seed, "--json").stdout
        )

    first = solve(1)
    assert first["summary"]["stop_reason"] == "STOP_REASON_WORK_LIMIT"
    assert first["plan"] == solve(1)["plan"] != solve(2)["plan"]


@pytest.mark.parametrize(
    ("flag", "value", "reason"),
    [
        ("--gap-limit", 0.9, "gap limit"),
        ("--gap-limit", "90%", "gap limit"),
        ("--time-limit", 0, "time limit"),
    ],
)
def test_a_limit_ends_the_run(endless, flag, value, reason):
    assert re.search(rf"Stopped +{reason}", run("solve", *endless, flag, value).stdout)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--time-limit", "-1"], "--time-limit: is -1.0"),
        (["--time-limit", "nan"], "--time-limit: is nan"),
        (["--gap-limit", "5"], "--gap-limit: is 5.0; use a fraction"),
        (["--gap-limit", "some%"], "use a percentage or a fraction"),
        (["--retire", "3"], "--retire needs --from"),
        (["--window", "3"], "--window needs --from"),
        (["--work-limit", "0"], "--work-limit: is 0.0"),
        (["--slots", "0"], "'--slots': use a whole number from 1"),
        (["--max-wavelengths", "many"], "'--max-wavelengths': use a whole number from 1"),
        (["--seed", "-1"], "--seed: is -1"),
        (["--algorithm", "magic"], "--algorithm: 'magic'"),
        (["--algorithm", "\udcff"], "--algorithm"),
        (["--first-channel", "17.5"], "--first-channel: 17.5 is not a channel of the 100 GHz grid"),
        (["--max-moves", "3"], "--max-moves needs --from"),
        (["--tls"], "need --server"),
        (["--server", ""], "give HOST:PORT"),
    ],
)
def test_a_bad_flag_is_named(small, flags, message):
    result = run("solve", *small, *flags, code=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_names_are_neither_markup_nor_control_codes(tmp_path):
    nodes = ["[bold]:smile:[/x]", "\x1b[2J\x9b\u202e\nB"]
    problem = {
        "ring": {"nodes": nodes, "architecture": "ARCHITECTURE_UPSR"},
        "demands": [{"id": "x", "source": nodes[0], "target": nodes[1]}],
    }
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(problem))
    assert r"[bold]:smile:[/x], \x1b[2J\x9b\u202e\nB" in run("solve", path).stdout


def test_a_crowded_blsr_wavelength_is_warned_of(export):
    nodes = [f"N{number}" for number in range(17)]
    path = export(*(f"d{n},{nodes[n - 1]},{nodes[n]},1,1" for n in range(17)))
    arguments = ["solve", path, "--nodes", ",".join(nodes), "--architecture", "blsr4"]
    remedy = ["--max-adms-per-wavelength", "16"]
    assert " ".join(remedy) in run(*arguments).stderr
    assert "Warning" not in run(*arguments, *remedy, "--work-limit", 0.1).stderr


def test_ctrl_c_after_live_progress_keeps_the_best_plan(endless, tmp_path):
    answer, printed = tmp_path / "answer.json", tmp_path / "printed"
    with on_terminal("solve", *endless, "--out", answer, stdout=printed) as terminal:
        terminal.wait_for("gap")
        terminal.process.send_signal(signal.SIGINT)
        assert terminal.finish() == 0
    assert re.search(r"best \d+ ADMs on \d+ wavelengths, bound \d+, gap", terminal.shown)
    assert terminal.shown.rfind("\x1b[?25h") > terminal.shown.rfind("\x1b[?25l")  # cursor is back
    assert re.search("Stopped +interrupted", printed.read_text())
    assert run("check", *endless[:-2], answer).stdout.startswith("Valid: 400 circuits")
