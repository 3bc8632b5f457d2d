"""What sets a request apart from the plain problem, so that no method overlooks it.

The plain problem is a new ring of like wavelengths, with whole circuits in aligned blocks of slots.
"""

from collections.abc import Callable
from enum import Enum

from ringgroom_solver.core import SCATTERED
from ringgroom_solver.model.baseline import Baseline
from ringgroom_solver.model.cost import Objective
from ringgroom_solver.model.problem import Problem


class Feature(Enum):
    """Each value completes "it needs ...", for a method that does not support the feature."""

    SPLITTING = "splitting turned off"
    ADM_LIMIT = "no limit on the ADMs of a wavelength"
    MOVE_LIMITS = "no pins and no move budget"
    EQUIPMENT_LIMITS = "no ADMs to retire, and no limit on new ones"
    RESERVATIONS = "no reservations"
    VT_GROUPS = "a ring without both VT1.5s and VT2s"
    LINES = "one line for all wavelengths"
    PRICES = "an objective other than cost"
    SCATTER = "circuits that do not scatter"
    RENUMBERING = "slots that keep their numbers round the ring"


IS_PRESENT: dict[Feature, Callable[[Problem, Baseline | None], bool]] = {
    Feature.SPLITTING: lambda problem, _: problem.allow_splitting,
    Feature.ADM_LIMIT: lambda problem, _: problem.ring.most_adms < len(problem.ring.nodes),
    Feature.MOVE_LIMITS: lambda _, baseline: baseline is not None and baseline.limits_moves,
    Feature.EQUIPMENT_LIMITS: lambda _, baseline: (
        baseline is not None
        and (bool(baseline.retire) or {baseline.max_new_adms, baseline.usual_adm_limit} != {None})
    ),
    Feature.RESERVATIONS: lambda problem, _: bool(problem.ring.reservations),
    Feature.VT_GROUPS: lambda problem, _: problem.vt_groups,
    Feature.LINES: lambda problem, _: len(problem.lines) > 1,
    Feature.PRICES: lambda problem, _: problem.objective is Objective.COST,
    Feature.SCATTER: lambda problem, _: SCATTERED in problem.circuits.layout,
    Feature.RENUMBERING: lambda problem, _: problem.renumbers_slots,
}

# These only rule plans out, so a bound that ignores them still holds. A problem's
# `slots_per_wavelength` are those of its largest line.
RESTRICTIONS = (
    Feature.ADM_LIMIT,
    Feature.MOVE_LIMITS,
    Feature.EQUIPMENT_LIMITS,
    Feature.RESERVATIONS,
    Feature.VT_GROUPS,
    Feature.LINES,
)
# These free circuits from the positions of slots, so a bound that counts only loads still holds.
FREE_POSITIONS = (Feature.SCATTER, Feature.RENUMBERING)


def features_of(problem: Problem, baseline: Baseline | None = None) -> list[Feature]:
    return [feature for feature, is_present in IS_PRESENT.items() if is_present(problem, baseline)]
