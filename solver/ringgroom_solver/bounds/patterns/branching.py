"""Branching on counts that are whole in every plan: a node's ADMs, and wavelengths by size."""

import dataclasses
import math

import numpy as np

from ringgroom_solver.bounds.patterns.generation import Case
from ringgroom_solver.bounds.patterns.rows import Rows

_LEAST_FRACTION = 0.01


def divide(case: Case, model: Rows) -> list[Case]:
    """Two cases that hold all of this one's plans and not its LP solution, or none."""
    limits = case.limits
    totals = np.clip(case.totals, limits.least, limits.most)
    fraction = np.abs(totals - totals.round())
    fraction[: model.bundle_rows] = 0.0
    # Rounding a small count changes a plan more than rounding a large one.
    row = int(np.argmax(fraction / np.sqrt(np.maximum(totals, 1.0))))
    if fraction[row] < _LEAST_FRACTION:
        return []
    least, most = limits.least.copy(), limits.most.copy()
    least[row], most[row] = math.ceil(totals[row]), math.floor(totals[row])
    return [
        dataclasses.replace(case, limits=narrower, repairs=math.inf)
        for narrower in (limits._replace(least=least), limits._replace(most=most))
    ]
