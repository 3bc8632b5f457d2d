"""What sets a request apart from the plain problem, so that no method overlooks it.

The plain problem is a new ring of like wavelengths, with whole circuits in aligned blocks of slots.
"""

from collections.abc import Callable
from enum import Enum

from ringgroom_solver.model.baseline import Baseline
from ringgroom_solver.model.problem import Problem


class Feature(Enum):
    """Each value completes "it needs ...", for a method that does not support the feature."""

    SPLITTING = "splitting turned off"
    ADM_LIMIT = "no limit on the ADMs of a wavelength"
    MOVE_LIMITS = "no pins and no move budget"


IS_PRESENT: dict[Feature, Callable[[Problem, Baseline | None], bool]] = {
    Feature.SPLITTING: lambda problem, _: problem.allow_splitting,
    Feature.ADM_LIMIT: lambda problem, _: problem.ring.most_adms < len(problem.ring.nodes),
    Feature.MOVE_LIMITS: lambda _, baseline: baseline is not None and baseline.limits_moves,
}

# These only rule plans out, so a bound that ignores them still holds.
RESTRICTIONS = (Feature.ADM_LIMIT, Feature.MOVE_LIMITS)


def features_of(problem: Problem, baseline: Baseline | None = None) -> list[Feature]:
    return [feature for feature, is_present in IS_PRESENT.items() if is_present(problem, baseline)]
