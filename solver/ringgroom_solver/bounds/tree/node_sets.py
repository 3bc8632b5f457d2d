"""The sets of nodes that a best plan's wavelengths may be taken to have."""

import numpy as np

from ringgroom_solver.bounds.patterns.rows import LineRows
from ringgroom_solver.core import Ints


def useful_sets(line: LineRows, most_circuits: int | None, connected: bool) -> Ints:
    """As bit masks, smallest first. Every node ends a circuit that stays within the set.

    If wavelengths are plentiful and free, one whose circuits fall into separate groups of nodes
    can be divided at no cost, so only `connected` sets are needed. If ADMs are free, only the
    largest are. `most_circuits` is what a wavelength can carry, if that is known.
    """
    nodes, most_adms = len(line.rows.nodes), len(line.bundles.cost) - 1
    masks: Ints = np.arange(1, 1 << nodes)
    sizes = np.bitwise_count(masks)
    if not line.offer.adm:
        return masks[np.flatnonzero(sizes == most_adms)]
    if most_circuits is not None:
        most_adms = min(most_adms, most_circuits + 1 if connected else 2 * most_circuits)
    masks = masks[np.argsort(sizes, kind="stable")[: np.count_nonzero(sizes <= most_adms)]]

    partners_of_set = np.zeros(1, np.int64)
    for partners in (line.bundles.bundle >= 0).any(axis=0) @ (1 << np.arange(nodes)):
        partners_of_set = np.append(partners_of_set, partners_of_set | partners)
    masks = masks[np.flatnonzero(partners_of_set[masks] & masks == masks)]
    if connected:
        reached = masks & -masks
        for _ in range(most_adms - 1):
            reached |= partners_of_set[reached] & masks
        masks = masks[np.flatnonzero(reached == masks)]
    return masks
