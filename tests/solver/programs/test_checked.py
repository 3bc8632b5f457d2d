import ast
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import numpy as np
import pytest

import ringgroom_solver
from ringgroom_solver import Architecture, Demand, Options, Problem, Ring, Status
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.exact import solve_laps
from ringgroom_solver.programs import highs
from ringgroom_solver.programs.checked import CheckedHighs, HighsError
from tests.support.problems import run_alone

TRIANGLE = Problem(
    Ring("ABC", Architecture.CLOCKWISE), [Demand(ends, *ends) for ends in ("AC", "BA", "CB")]
)


def one_column():
    return highs.new_program([1], 1, ([0], [0], [1]), [1], [1])


def use_highs_with_three_threads():
    theirs = highspy.Highs()
    theirs.setOptionValue("output_flag", False)
    theirs.setOptionValue("threads", 3)
    theirs.addVar(0, 1)
    return theirs.run()


def test_a_solve_works_after_other_code_has_sized_the_pool_and_leaves_it_so():
    def solve_between_other_uses():
        assert use_highs_with_three_threads() == highspy.HighsStatus.kOk
        summary = run_alone(solve_laps, TRIANGLE, work_limit=5).summary
        assert use_highs_with_three_threads() == highspy.HighsStatus.kOk
        return summary

    with ThreadPoolExecutor(1) as fresh_thread:  # HiGHS keeps a pool for each calling thread
        summary = fresh_thread.submit(solve_between_other_uses).result()
    assert (summary.status, summary.adms) == (Status.OPTIMAL, 6)


def test_a_refused_call_is_an_error():
    with pytest.raises(HighsError, match=r"refused setOptionValue\(no_such_option\)"):
        one_column().setOptionValue("no_such_option", 1)
    with pytest.raises(HighsError, match="refused changeColsCost"):
        one_column().changeColsCost(1, np.array([7], np.int32), np.ones(1))


def test_an_error_on_the_mip_thread_reaches_the_caller():
    program = one_column()
    program.changeColsIntegrality(1, np.zeros(1, np.int32), np.ones(1, np.uint8))
    square = np.array([0, 1], np.int32), np.zeros(1, np.int32), np.ones(1)
    program.passHessian(1, 1, highspy.HessianFormat.kTriangular, *square)  # it has no integer QP
    run = Run(Incumbent(TRIANGLE, None, None), Options(work_limit=5), lambda: False)
    with pytest.raises(HighsError, match="could not run"):
        list(highs.follow_mip(program, run))


def test_every_call_that_changes_a_program_is_checked():
    used = {
        node.attr
        for path in Path(ringgroom_solver.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute)
    }
    verbs = "add", "change", "clear", "delete", "pass", "set"
    changes = {name for name in used & set(dir(highspy.Highs)) if name.startswith(verbs)}
    assert "passModel" in changes
    assert changes - {"clear"} <= set(vars(CheckedHighs))  # lists and sets have `clear` too
