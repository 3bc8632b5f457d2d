"""First fit in three orders (Lee and Chung, section 4).

Each lightpath in turn takes the lowest wavelength that is free along it.
"""

import numpy as np

from ringgroom_solver.core import Ints, Masks
from ringgroom_solver.engine import Run
from ringgroom_solver.published.arcs import lightpath_masks
from ringgroom_solver.published.colouring import first_fit, longest_first
from ringgroom_solver.published.reporting import offer_colouring


def first_fit_longest(run: Run) -> None:
    offer_colouring(run, longest_first(lightpath_masks(run.problem)))


def first_fit_shortest(run: Run) -> None:
    masks = lightpath_masks(run.problem)
    offer_colouring(run, first_fit(masks, np.bitwise_count(masks).astype(np.int64)))


def first_fit_degree(run: Run) -> None:
    """Those that overlap the most others go first."""
    masks = lightpath_masks(run.problem)
    offer_colouring(run, first_fit(masks, -_degrees(masks)))


def _degrees(masks: Masks) -> Ints:
    kinds, kind, copies = np.unique(masks, return_inverse=True, return_counts=True)
    return np.array([copies @ (kinds & mask != 0) - 1 for mask in kinds], np.int64)[kind]
