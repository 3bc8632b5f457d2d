"""Where the ADMs are, and how the traffic would flow between them if it could be divided at will.

Every pair of nodes that shares a wavelength has all its traffic on the ring, even if that
overloads a span. The *shortfall* is the traffic of the other pairs, plus a share of each
wavelength's worst overload. Sites with no shortfall are very nearly a plan.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Floats, Ints, Masks
from ringgroom_solver.core.compiled import holds_tables
from ringgroom_solver.search.state import Records, record

MOST_WAVELENGTHS = 64
MOST_TOGGLES, MOST_CHANGES = 32, 4096  # in one move: ADMs opened or closed, and flows changed
REMEMBERED = 2**15  # refusals

TALLY = record(
    random=np.uint64,
    nodes=np.int64,
    spans=np.int64,  # a UPSR's are all alike, so it has one
    adm_limit=np.int64,
    cost=np.int64,
    most_cost=np.int64,
    unserved=np.float64,
    overload=np.float64,
    tolerance=np.float64,  # a shortfall that counts as none
    urgency_step=np.float64,
    overload_urgency=np.float64,  # what a slot of overload weighs, beyond the least
    overload_step=np.float64,
    next_review=np.int64,  # an effort
    overloaded=np.uint64,  # wavelengths
    touched=np.uint64,  # those whose loads the move under way has changed
    changes=np.int64,
    toggles=np.int64,
    effort=np.int64,
    swap_share=np.float64,  # of the moves
)
WAVELENGTH = record(
    nodes=np.uint64,
    line=np.int64,
    adm_weight=np.int64,
    lit_weight=np.int64,
    slots=np.float64,
    overload=np.float64,
)
CHANGE = record(
    wavelength=np.int64, start=np.int64, end=np.int64, flow=np.float64, waiting=np.float64
)
REFUSAL = record(key=np.int64, overload=np.float64)  # the least that such sites might come to


@holds_tables
class Sites(NamedTuple):
    tally: Records  # one TALLY
    wavelengths: Records  # WAVELENGTH
    has_adm: Masks  # by node: a bit for each wavelength
    waiting: Floats  # by start and end: the slots that have no wavelength
    pair_demand: Floats  # all the slots between the two, either way
    urgency: Floats  # what the pair adds to the shortfall if unserved: that, or more
    may_turn: Flags
    first_span: Ints
    length: Ints
    flow: Floats  # by wavelength, start and end
    excess: Floats  # by wavelength and span: the load less the slots
    toll: Floats  # by wavelength: the running sum of its spans' overloads, from 0
    earlier_excess: Floats
    changes: Records  # CHANGE: the flows before the move under way
    toggles: Ints  # the wavelength and the node of each ADM that it has opened or closed
    refusals: Records  # REFUSAL, at the low bits of its key
