import re
import signal

import pytest

from ringgroom_solver import ALGORITHMS
from tests.support.command import on_terminal, run


@pytest.fixture
def triangle(export):
    """Three lightpaths that close one lap, which is 3 ADMs."""
    path = export("ab,A,B,1,1", "bc,B,C,1,1", "ca,C,A,1,1")
    return [path, "--nodes", "A,B,C", "--architecture", "clockwise"]


def table(output):
    header, *rows = (re.split(r"\s{2,}", line) for line in output.split("\n\n")[0].splitlines())
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_algorithms_lists_each_with_its_facts():
    output = "".join(run("algorithms").stdout.split())
    assert ALGORITHMS
    for one in ALGORITHMS:
        facts = f"{one.name}: Source {one.source} Applies to {one.scope} Guarantee {one.guarantee}"
        assert "".join(facts.split()) in output


def test_compare_runs_those_that_apply(triangle):
    rows = table(run("compare", *triangle).stdout)
    assert {"default", "assign-first", "iterative-merging"} <= rows.keys()
    assert "dsatur" not in rows
    assert (rows["default"]["ADMs"], rows["default"]["Gap"]) == ("3", "optimal")


def test_solve_runs_the_algorithm_that_is_named(triangle):
    output = run("solve", *triangle, "--algorithm", "iterative-merging").stdout
    assert "plan by iterative-merging" in output


def test_compare_with_no_plan_gives_the_reason(small):
    result = run("compare", *small, "--max-wavelengths", 1, code=1)
    assert re.search("default +no plan", result.stdout)
    assert "No plan exists: " in result.stderr


def test_ctrl_c_prints_the_rows_so_far(endless, tmp_path):
    with on_terminal("compare", *endless, stdout=tmp_path / "printed") as terminal:
        terminal.wait_for("gap")
        terminal.process.send_signal(signal.SIGINT)
        assert terminal.finish() == 0
    assert table((tmp_path / "printed").read_text())["default"]["Stopped"] == "interrupted"
