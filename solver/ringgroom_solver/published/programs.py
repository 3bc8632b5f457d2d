"""Small steps with a HiGHS program that several methods take."""

from collections.abc import Iterator

import highspy
import numpy as np

from ringgroom_solver.core import Floats
from ringgroom_solver.engine import Run
from ringgroom_solver.programs import highs

TOLERANCE = 1e-6


def solution(program: highspy.Highs) -> Floats:
    return np.array(program.getSolution().col_value)


def follow_integers(program: highspy.Highs, run: Run) -> Iterator[highs.MipStep]:
    """Solve an LP again with every variable whole. This is the last use of the program."""
    columns = np.arange(program.getNumCol(), dtype=np.int32)
    program.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    program.clearSolver()  # or HiGHS would first try to repair the LP's solution
    return highs.follow_mip(program, run)
