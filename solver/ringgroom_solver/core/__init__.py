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
from ringgroom_solver.core.circuits import (
    Circuits,
    CircuitTypes,
    group_by_type,
    shape_keys,
    type_keys,
)
from ringgroom_solver.core.legs import LegRow, Legs, changed_circuits
from ringgroom_solver.core.limits import (
    MAX_CIRCUITS,
    MAX_COST,
    MAX_LINES,
    MAX_LISTED_ADMS,
    MAX_NAME_LENGTH,
    MAX_NODES,
    MAX_RESERVED_SLOTS,
    MAX_SCATTERED_SLOTS,
    MAX_SLOTS,
    MAX_WAVELENGTH,
    MAX_WINDOWS,
)
from ringgroom_solver.core.slots import (
    BLOCK,
    GROUP_SLOTS,
    INTERLEAVED,
    LAYOUTS,
    SCATTERED,
    VT2_SLOTS,
    VT15_SLOTS,
    Shape,
    busy_spans,
)
from ringgroom_solver.core.spans import ONE, arc_masks, node_masks, peak_loads
