"""Random numbers for compiled code, from the top half of a 64-bit linear congruential generator."""

from typing import Protocol

import numpy as np

from ringgroom_solver.core.compiled import count_bits, inlined, subroutine, trailing_zeros
from ringgroom_solver.search.state import Records

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_HALF = np.uint64(32)


class Seeded(Protocol):
    @property
    def tally(self) -> Records:
        """One record, with the generator's state as `random`."""


@inlined
def random_below(state: Seeded, limit: int) -> int:
    tally = state.tally[0]
    tally.random = tally.random * _MULTIPLIER + _INCREMENT
    return (int(np.int64(tally.random >> _HALF)) * limit) >> 32


@inlined
def random_fraction(state: Seeded) -> float:
    return (random_below(state, 1 << 30) + 0.5) / (1 << 30)


@subroutine
def random_bit(state: Seeded, bits: np.uint64) -> int:
    """The position of one that is set."""
    for _ in range(random_below(state, count_bits(bits))):
        bits &= bits - np.uint64(1)
    return trailing_zeros(bits)
