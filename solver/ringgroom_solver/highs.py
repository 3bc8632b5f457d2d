"""HiGHS, set up to obey a run's limits."""

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ringgroom_solver.run import Run

INFINITY = highspy.kHighsInf
Outcome = highspy.HighsModelStatus

_WORK_PER_PIVOT_AND_ROW = 1e-7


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
    program = highspy.Highs()
    program.setOptionValue("output_flag", False)
    program.setOptionValue("threads", 1)
    program.setOptionValue("mip_rel_gap", 0.0)
    program.passModel(lp)
    return program


def optimize(program: highspy.Highs, run: Run) -> Outcome:
    """Solve an LP or a MIP, or get as far as the run allows."""

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        event.interrupt(run.should_stop())

    callbacks = (program.cbSimplexInterrupt, program.cbMipInterrupt)
    # HiGHS holds its limit against the time of all of a program's solves together.
    program.setOptionValue("time_limit", program.getRunTime() + run.real_seconds_left)
    for callback in callbacks:
        callback.subscribe(interrupt)
    try:
        program.run()
    finally:
        for callback in callbacks:
            callback.unsubscribe(interrupt)
    pivots = max(program.getInfo().simplex_iteration_count, 1)
    run.charge(pivots * program.getNumRow() * _WORK_PER_PIVOT_AND_ROW)
    return program.getModelStatus()
