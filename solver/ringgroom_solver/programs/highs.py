"""HiGHS, set up to obey a run's limits."""

import math
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ringgroom_solver.core import Floats
from ringgroom_solver.engine import Run
from ringgroom_solver.programs.checked import CheckedHighs

INFINITY = highspy.kHighsInf
Outcome = highspy.HighsModelStatus

_WORK_PER_SOLVE = 2e-4
_WORK_PER_PIVOT_AND_ROW = 4e-8
_WORK_PER_BARRIER_STEP_AND_ENTRY = 6e-7
_WORK_PER_MIP_STEP_AND_ENTRY = 2.5e-6
_STEPS_TO_SET_UP_A_MIP = 4  # presolve reports none
_PIVOTS_PER_CALLBACK = 100
_POLL_SECONDS = 0.02


class MipStep(NamedTuple):
    """News from a MIP: a lower bound, infinite if there is no solution, and any better solution."""

    bound: float
    values: Floats | None = None


def new_program(
    costs: ArrayLike,
    upper: ArrayLike,
    entries: tuple[ArrayLike, ArrayLike, ArrayLike],
    row_lower: ArrayLike,
    row_upper: ArrayLike,
) -> highspy.Highs:
    """A quiet, one-thread LP: minimize costs · x with 0 ≤ x ≤ upper and each row within limits.

    `entries` holds the row, the column and the value of each nonzero, none of them twice.
    """
    rows, columns, values = map(np.asarray, entries)
    order = np.argsort(columns, kind="stable")
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = np.size(costs), np.size(row_lower)
    lp.col_cost_ = np.asarray(costs, float)
    lp.col_lower_ = np.zeros(lp.num_col_)
    lp.col_upper_ = np.broadcast_to(upper, lp.num_col_).astype(float)
    lp.row_lower_ = np.asarray(row_lower, float)
    lp.row_upper_ = np.asarray(row_upper, float)
    lp.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(lp.num_col_ + 1))
    lp.a_matrix_.index_ = rows[order].astype(np.int32)
    lp.a_matrix_.value_ = values[order].astype(float)
    program = CheckedHighs()  # type: ignore[no-untyped-call]
    program.setOptionValue("output_flag", False)
    program.setOptionValue("threads", 1)
    program.setOptionValue("mip_rel_gap", 0.0)
    program.passModel(lp)
    return program


def round_up(bound: float) -> int:
    """The least whole number that a bound proves, allowing for HiGHS's tolerances."""
    return math.ceil(bound - 1e-5 - 1e-7 * abs(bound))


def optimize(program: highspy.Highs, run: Run) -> Outcome:
    """Solve an LP or a MIP, or get as far as the run allows. HiGHS runs without the GIL.

    An LP asks whether to stop every 100 pivots. A MIP can go seconds without asking, which
    `follow_mip` does not wait for.
    """
    pivot_work, entries = program.getNumRow() * _WORK_PER_PIVOT_AND_ROW, program.getNumNz()
    pivots_charged = 0

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        event.interrupt(run.should_stop())

    def after_pivots(event: highspy.HighsCallbackEvent) -> None:
        nonlocal pivots_charged
        if event.data_out.simplex_iteration_count > 0:
            pivots_charged += _PIVOTS_PER_CALLBACK
            run.charge(_PIVOTS_PER_CALLBACK * pivot_work)
        interrupt(event)

    def after_mip_step(event: highspy.HighsCallbackEvent) -> None:
        run.charge(entries * _WORK_PER_MIP_STEP_AND_ENTRY)
        interrupt(event)

    _limit_time(program, run)
    with (
        _calling(program.cbSimplexInterrupt, after_pivots),
        _calling(program.cbMipInterrupt, after_mip_step),
        _calling(program.cbIpmInterrupt, interrupt),
    ):
        program.run()
    info = program.getInfo()
    run.charge(_WORK_PER_SOLVE + max(info.simplex_iteration_count - pivots_charged, 0) * pivot_work)
    run.charge(max(info.ipm_iteration_count, 0) * entries * _WORK_PER_BARRIER_STEP_AND_ENTRY)
    return program.getModelStatus()


def follow_mip(program: highspy.Highs, run: Run) -> Generator[MipStep, None, None]:
    """Solve a MIP, yielding its progress, until it is solved or the run stops.

    HiGHS works on a thread of its own, which is left to wind down once the caller has had enough,
    so `program` must not be used again. The steps and the work charged are the same every time.
    """
    steps: queue.SimpleQueue[MipStep | Exception | None] = queue.SimpleQueue()
    abandoned = threading.Event()
    work = program.getNumNz() * _WORK_PER_MIP_STEP_AND_ENTRY
    run.charge(_STEPS_TO_SET_UP_A_MIP * work)
    if run.should_stop():
        return
    _limit_time(program, run)
    threading.Thread(target=_solve_mip, args=(program, steps.put, abandoned), name="mip").start()
    try:
        while not run.should_stop():
            try:
                step = steps.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if step is None:
                return
            if isinstance(step, Exception):
                raise step
            yield step
            run.charge(work)
    finally:
        abandoned.set()


def _solve_mip(
    program: highspy.Highs,
    tell: Callable[[MipStep | Exception | None], None],
    abandoned: threading.Event,
) -> None:
    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        tell(MipStep(event.data_out.mip_dual_bound))
        event.interrupt(abandoned.is_set())

    def improve(event: highspy.HighsCallbackEvent) -> None:
        # The bound that comes with a solution may be that of a heuristic's narrower problem.
        tell(MipStep(-math.inf, np.array(event.data_out.mip_solution)))

    try:
        with (
            _calling(program.cbMipInterrupt, interrupt),
            _calling(program.cbMipImprovingSolution, improve),
        ):
            program.run()
        if program.getModelStatus() == Outcome.kInfeasible:
            tell(MipStep(math.inf))
        elif program.getModelStatus() == Outcome.kOptimal:
            tell(MipStep(program.getObjectiveValue(), np.array(program.getSolution().col_value)))
    except Exception as error:  # raised again on the caller's thread
        tell(error)
    finally:
        tell(None)


def _limit_time(program: highspy.Highs, run: Run) -> None:
    # HiGHS holds its limit against the time of all of a program's solves together.
    program.setOptionValue("time_limit", program.getRunTime() + run.real_seconds_left)


@contextmanager
def _calling(
    hook: highspy.HighsCallback, callback: Callable[[highspy.HighsCallbackEvent], None]
) -> Iterator[None]:
    hook.subscribe(callback)
    try:
        yield
    finally:
        hook.unsubscribe(callback)
