"""Arrays of circuits and legs, and masks of spans. Nothing here knows what a problem is."""

from ringgroom_solver.core.arrays import (
    Flags,
    Floats,
    Ints,
    Masks,
    distinct,
    occurrence,
    pair_equals,
    run_starts,
)
from ringgroom_solver.core.circuits import Circuits, CircuitTypes, group_by_type, type_keys
from ringgroom_solver.core.legs import Legs, changed_circuits
from ringgroom_solver.core.limits import MAX_CIRCUITS, MAX_NAME_LENGTH, MAX_NODES, MAX_SLOTS
from ringgroom_solver.core.spans import arc_masks, peak_loads
