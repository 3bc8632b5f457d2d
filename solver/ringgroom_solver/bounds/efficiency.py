"""The efficiency bound: an ADM serves only so many distinct arcs.

From Wan, Liu and Frieder, "Grooming of Arbitrary Traffic in SONET/WDM Rings". It counts distinct
arcs, being false for repeated ones, and it fails with splitting.
"""

import math
from fractions import Fraction

import numpy as np

from ringgroom_solver.bounds.traffic import Traffic


def efficiency(granularity: int) -> Fraction:
    """E(g): the most distinct arcs for each ADM of a wavelength of `granularity` slots.

    >>> efficiency(1), efficiency(2), efficiency(16)
    (Fraction(1, 1), Fraction(3, 2), Fraction(31, 6))
    """
    longest = (math.isqrt(8 * granularity + 1) - 1) // 2
    return Fraction(granularity, longest + 1) + Fraction(longest, 2)


def upsr_efficiency(granularity: int) -> Fraction:
    """The same for a UPSR, where k ADMs serve at most min(g, k(k - 1)/2) distinct pairs."""
    filled = (math.isqrt(8 * granularity + 1) + 1) // 2
    return max(Fraction(filled - 1, 2), Fraction(granularity, filled + 1))


def adms_for_arcs(traffic: Traffic, smallest_size: int) -> int:
    """The distinct arcs, over the most that an ADM can serve."""
    is_fixed = traffic.fixed > 0
    arcs = np.count_nonzero(traffic.between) + np.count_nonzero(is_fixed & is_fixed.T)
    best = upsr_efficiency if traffic.is_upsr else efficiency
    return math.ceil(int(arcs) // 2 / best(traffic.capacity // smallest_size))
