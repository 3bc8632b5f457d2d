import math
import threading

import numpy as np
import pytest

from ringgroom_solver import Options
from ringgroom_solver.engine import Incumbent, Run
from ringgroom_solver.programs import highs
from tests.support.problems import tiny_problem


def new_run(cancelled=lambda: False, **options):
    return Run(Incumbent(tiny_problem(0), None, None), Options(**options), cancelled)


def covering(size, *, is_integer, upper=1):
    """A random covering program, which at a few hundred rows no MIP finishes."""
    rng = np.random.default_rng(0)
    rows, columns = np.nonzero(rng.random((size, size)) < 15 / size)
    entries = rows, columns, np.ones(len(rows))
    limits = np.ones(size), np.full(size, highs.INFINITY)
    program = highs.new_program(np.ones(size), upper, entries, *limits)
    if is_integer:
        program.changeColsIntegrality(size, np.arange(size, dtype=np.int32), np.ones(size, "u1"))
    return program


@pytest.mark.parametrize("is_integer", [False, True])
def test_a_work_limit_stops_a_solve_at_the_same_point_every_time(is_integer):
    def stop():
        program, run = covering(250, is_integer=is_integer), new_run(work_limit=0.001)
        assert highs.optimize(program, run) == highs.Outcome.kInterrupt
        return run.elapsed, program.getInfo().simplex_iteration_count

    assert stop() == stop()


def test_a_followed_mip_takes_the_same_steps_under_a_work_limit():
    def steps():
        mip = highs.follow_mip(covering(150, is_integer=True), new_run(work_limit=0.06))
        return [(bound, None if values is None else values.sum()) for bound, values in mip]

    first = steps()
    assert len(first) > 3
    assert first == steps()


def test_a_followed_mip_ends_with_its_optimum_and_no_bound_passes_it():
    *earlier, last = highs.follow_mip(covering(40, is_integer=True), new_run(work_limit=100))
    assert last.values.sum() == pytest.approx(last.bound)
    assert all(step.bound <= last.bound + 1e-6 for step in earlier)


def test_an_infeasible_mip_has_an_infinite_bound():
    *_, last = highs.follow_mip(covering(40, is_integer=True, upper=0), new_run(work_limit=100))
    assert last == (math.inf, None)


def test_a_cancelled_mip_takes_no_more_steps_and_its_thread_ends():
    cancelled = threading.Event()
    mip = highs.follow_mip(
        covering(250, is_integer=True), new_run(cancelled.is_set, work_limit=1e9)
    )
    next(mip)
    cancelled.set()
    assert list(mip) == []
    for thread in threading.enumerate():
        if thread.name == "mip":
            thread.join()


@pytest.mark.parametrize(
    ("bound", "proved"), [(3, 3), (3 + 1e-6, 3), (3.01, 4), (400_000.01, 400_000), (-2.5, -2)]
)
def test_rounding_up_never_trusts_the_last_digits(bound, proved):
    assert highs.round_up(bound) == proved
