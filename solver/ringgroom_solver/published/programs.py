"""Small steps with a HiGHS program that several methods take."""

import highspy
import numpy as np

from ringgroom_solver.arrays import Floats


def solution(program: highspy.Highs) -> Floats:
    return np.array(program.getSolution().col_value)


def require_integers(program: highspy.Highs) -> None:
    columns = np.arange(program.getNumCol(), dtype=np.int32)
    program.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
