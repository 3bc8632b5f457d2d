"""From paths over hops to legs. A circuit keeps its wavelength and slot for as long as it can."""

import numpy as np

from ringgroom_solver.core import ONE, Ints, Legs, Masks
from ringgroom_solver.core.compiled import inlined, kernel, subroutine
from ringgroom_solver.search.splitting.network import next_adm
from ringgroom_solver.search.state import Records


def legs_along(paths: Records, node_sets: Masks, slots: int) -> Legs | None:
    """Their circuits are rows of `paths`. Largest first, all fit if each size divides the next."""
    rows = np.zeros((int(np.bitwise_count(paths["stops"]).sum()), len(Legs._fields)), np.int64)
    count = give_slots(paths, node_sets, np.zeros((len(node_sets), slots), np.uint64), rows)
    return Legs(*rows[:count].T.copy()) if count else None


@kernel
def give_slots(paths: Records, node_sets: Masks, busy: Masks, rows: Ints) -> int:
    """Returns the number of legs, or 0. A bit of `busy` stands for the hop from that node."""
    count = 0
    for row, path in enumerate(paths):
        node, stops = path.start, path.stops | ONE << np.uint64(path.end)
        while node != path.end:
            taken, end, wavelength, slot = _longest_leg(
                node_sets, busy, stops, node, path.end, path.size
            )
            if not taken:
                return 0
            for held in range(slot, slot + path.size):
                busy[wavelength, held] |= taken
            for column, value in enumerate((row, node, end, wavelength, slot)):
                rows[count, column] = value
            node, count = end, count + 1
    return count


@subroutine
def _longest_leg(
    node_sets: Masks, busy: Masks, stops: np.uint64, start: int, last: int, size: int
) -> tuple[np.uint64, int, int, int]:
    """Its hops, its end, its wavelength and its slot."""
    best, most = (np.uint64(0), start, 0, 0), 0
    for wavelength, node_set in enumerate(node_sets):
        if not _has_hop(node_set, stops, start):
            continue
        for slot in range(0, busy.shape[1] - size + 1, size):
            blocked, taken, node, hops = np.uint64(0), np.uint64(0), start, 0
            for held in range(slot, slot + size):
                blocked |= busy[wavelength, held]
            while node != last and _has_hop(node_set, stops, node):
                if blocked >> np.uint64(node) & ONE:
                    break
                taken, node, hops = taken | ONE << np.uint64(node), next_adm(stops, node), hops + 1
            if hops > most:
                best, most = (taken, node, wavelength, slot), hops
            if node == last:
                return best
            if hops and not _has_hop(node_set, stops, node):
                break
    return best


@inlined
def _has_hop(node_set: np.uint64, stops: np.uint64, start: int) -> bool:
    return bool(node_set >> np.uint64(start) & ONE) and next_adm(node_set, start) == next_adm(
        stops, start
    )
