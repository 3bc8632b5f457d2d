"""A plan in the making, as the arrays that the compiled loops work on.

Each (wavelength, slot) keeps a bit mask of its busy spans, so a placed leg is valid by
construction. A reserved slot is busy on all of them. A leg with no place waits in the *pool*.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom_solver.core import Floats, Ints, Masks
from ringgroom_solver.core.compiled import holds_tables

# Values of a place's wavelength that are not wavelengths.
WAITING = -1
UNUSED = -2  # a spare row of a circuit that may be split
NEW = -3  # the home of a circuit that is not in service
LOST = -4  # the home of a circuit whose rows cannot hold it, so that it has always moved

NONE = -1
NO_SCORE = 2**63 - 1
MOST_CANDIDATES = 64
MOST_LIFTED = 512  # rows, or more if legs have strands

BUNDLE, CLOSE_ADM, MOVE_ADM, RESPLIT, SEND_HOME, CHANGE_LINE = COMPOUND_MOVES = range(6)

Records = NDArray[Any]


def record(**fields: type[np.generic]) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


PLACE = record(start=np.int64, end=np.int64, wavelength=np.int64, slot=np.int64)

LEG = record(
    size=np.int64,
    shape=np.int64,  # the same for legs of one size and layout, and larger for those harder to fit
    layout=np.int64,
    width=np.int64,  # the slots of this row
    strands=np.int64,  # the adjacent rows of this leg, which move as one
    lead=np.int64,  # the first of them, which alone has a weight and a burden
    weight=np.int64,  # what it adds to the traffic of its ADMs
    burden=np.float64,  # what it costs in the pool, in units of the pool's price
    first_row=np.int64,  # a circuit's legs are adjacent rows, in clockwise order
    rows=np.int64,
    rows_away=np.int64,  # in a circuit's first row: how many of its rows are not at home
    next_in_slot=np.int64,
    pool_index=np.int64,
    either_arc=np.bool_,
    is_fixed=np.bool_,
    is_lifted=np.bool_,
    is_unsaved=np.bool_,
)

_LINE_FIELDS: dict[str, type[np.generic]] = {
    "slots": np.int64,
    "capacity": np.int64,  # the most load
    # What each of these adds to the first measure:
    "adm_weight": np.int64,
    "new_adm_weight": np.int64,
    "lit_weight": np.int64,
    # and to the energy:
    "adm_scale": np.float64,  # times `adm_energy`
    "new_adm_price": np.float64,
    "lit_price": np.float64,
}
LINE = record(**_LINE_FIELDS)

WAVELENGTH = record(
    load=np.int64,  # slots × spans held
    full_spans=np.uint64,  # spans known to have no free slot; only construction keeps this
    adms=np.int64,
    adm_limit=np.int64,
    installed=np.uint64,  # nodes
    barred=np.uint64,
    line=np.int64,
    **_LINE_FIELDS,  # copied from its line, which spares the hot loops a look-up
    may_change_line=np.bool_,
)

TALLY = record(
    random=np.uint64,
    nodes=np.int64,
    slots=np.int64,  # of the largest line
    wavelengths_held=np.int64,  # in the arrays, in use or not
    wavelength_limit=np.int64,  # how many of them may be in use at once
    new_adm_limit=np.int64,
    move_limit=np.int64,
    first_measure=np.int64,
    adms=np.int64,
    new_adms=np.int64,
    wavelengths=np.int64,
    moves=np.int64,
    adm_changes=np.int64,  # circuits in service that are off their wavelength
    waiting=np.int64,
    lifted=np.int64,
    unsaved=np.int64,
    effort=np.int64,  # elementary steps, from which work is charged
    energy=np.float64,  # the change since the move began
    energy_limit=np.float64,
    pool_price=np.float64,
    highest_pool_price=np.float64,
    move_price=np.float64,
    load_price=np.float64,
    adm_change_price=np.float64,
    guest=np.int64,  # a node whose legs may open an ADM in this move, or NONE
    host=np.int64,  # and the wavelength where they may
    other_guest=np.int64,
    other_host=np.int64,
    relined=np.int64,  # the wavelength whose line this move has changed, or NONE
    earlier_line=np.int64,
    opens_adms=np.bool_,  # whether an ejected leg may open ADMs to find a place
    wavelengths_second=np.bool_,
)


@holds_tables
class State(NamedTuple):
    tally: Records  # one TALLY
    legs: Records  # LEG by row
    places: Records  # PLACE by row: where the leg is,
    homes: Records  # where the baseline has it,
    earlier: Records  # where it was before the move under way,
    best: Records  # and where it is in the best plan seen
    best_score: Ints  # the fields of a `Score`
    wavelengths: Records  # WAVELENGTH
    lines: Records  # LINE
    busy: Masks  # by wavelength and slot
    first_in_slot: NDArray[np.int32]  # by wavelength and slot: 1 + a row that starts there, or 0
    traffic: NDArray[np.int32]  # by wavelength and node: the weight of the legs that end there
    has_adm: Masks  # by node: a bit for each wavelength
    arc_spans: Masks  # by start and end
    arc_length: Ints
    adm_energy: Floats  # by traffic
    widths: Ints  # the distinct widths
    pool: Ints  # rows
    lifted: Ints  # rows that the move under way has touched
    unsaved: Ints  # rows that may differ from `best`
    candidates: Ints  # scratch, for wavelengths
    move_mix: Floats  # by compound move: the running sum of their shares
