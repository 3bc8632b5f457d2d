"""A memory of the sites whose flows did not settle.

Few moves are kept, so the annealing comes to the same sites again and again, and nearly all of
its time would go on spreading their traffic once more.
"""

import numpy as np

from ringgroom_solver.core.compiled import inlined, subroutine
from ringgroom_solver.search.chance import random_fraction
from ringgroom_solver.search.siting.state import REMEMBERED, Sites

_SECOND_LOOK = 0.02  # the chance, since an overload is only an estimate
_SCRAMBLERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)  # SplitMix64's


@subroutine
def fingerprint(sites: Sites) -> int:
    """Not negative, and the same for sites that differ only in the order of their wavelengths."""
    total = np.uint64(0)
    for known in sites.wavelengths:
        bits = known.nodes + np.uint64(known.line) * _SCRAMBLERS[0]
        for scrambler in _SCRAMBLERS:
            bits = (bits ^ bits >> np.uint64(30)) * scrambler
        total += bits ^ bits >> np.uint64(31)
    return int(np.int64(total >> np.uint64(1)))


@inlined
def is_refused(sites: Sites, key: int, most_overload: float) -> bool:
    refusal = sites.refusals[key % REMEMBERED]
    is_known = refusal.key == key and refusal.overload > most_overload
    return bool(is_known and random_fraction(sites) > _SECOND_LOOK)


@inlined
def remember(sites: Sites, key: int, overload: float) -> None:
    refusal = sites.refusals[key % REMEMBERED]
    refusal.key, refusal.overload = key, overload
