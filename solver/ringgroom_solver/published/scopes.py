"""Which problems the published methods apply to. Checking one loads no heavy library."""

from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np

from ringgroom_solver.model import Architecture, Feature, Objective, Problem, features_of

_MOST_SEGMENTS = 100_000


class Need(NamedTuple):
    """One condition on a problem. The words complete "it needs ..."."""

    words: str
    is_met: Callable[[Problem], bool]


class Scope(NamedTuple):
    description: str
    needs: tuple[Need, ...]
    features: tuple[Feature, ...] = ()

    def unmet(self, problem: Problem) -> str | None:
        """The first need that the problem does not meet."""
        unmet = (need.words for need in self.needs if not need.is_met(problem))
        unsupported = (one.value for one in features_of(problem) if one not in self.features)
        return next(chain(unmet, unsupported), None)

    def needing(self, need: Need) -> "Scope":
        return Scope(f"{self.description}; {need.words}", (*self.needs, need), self.features)

    def up_to(self, circuits: int) -> "Scope":
        words = f"at most {circuits:,} circuits"
        return self.needing(Need(words, lambda problem: len(problem.circuits.size) <= circuits))


def granularity(problem: Problem) -> int:
    """How many of the smallest circuits can share a span of a wavelength."""
    slots = problem.slots_per_wavelength
    return slots // int(problem.types.size.min()) if len(problem.types.size) else slots


def _possible_segments(problem: Problem) -> float:
    """How many segments the lightpaths could form, once the circles of two are set aside."""
    types, nodes = problem.types, len(problem.ring.nodes)
    arcs = np.zeros((nodes, nodes))
    np.add.at(arcs, (types.start, types.end), types.number)
    arcs -= np.minimum(arcs, arcs.T)
    node = np.arange(nodes)[:, None]
    ways = np.ones((nodes, nodes + 1))  # by the segment's start and length
    for length in range(1, nodes + 1):
        last_arc = arcs[(node + np.arange(length)) % nodes, (node + length) % nodes]
        ways[:, length] = (ways[:, :length] * last_arc).sum(axis=1)
    return float(ways[:, 1:].sum())


def _objective(objective: Objective) -> Need:
    return Need(f"the objective {objective.value}", lambda problem: problem.objective is objective)


_SPLIT = Need("splitting turned on", lambda problem: problem.allow_splitting)
_LIGHTPATHS = (
    Need(
        "a clockwise ring or a BLSR",
        lambda problem: problem.ring.architecture is not Architecture.UPSR,
    ),
    Need("circuits that each fill a wavelength", lambda problem: granularity(problem) == 1),
    Need("a route on every demand of a BLSR", lambda problem: not problem.types.either_arc.any()),
)

FEW_SEGMENTS = Need(
    f"at most {_MOST_SEGMENTS:,} possible segments",
    lambda problem: _possible_segments(problem) <= _MOST_SEGMENTS,
)
FEWEST_ADMS = Scope(
    "fewest ADMs for lightpaths with fixed routes",
    (*_LIGHTPATHS, _objective(Objective.ADMS)),
)
SPLITTING = Scope(
    "fewest ADMs for lightpaths with fixed routes, with splitting",
    (*_LIGHTPATHS, _objective(Objective.ADMS), _SPLIT),
    (Feature.SPLITTING,),
)
FEWEST_WAVELENGTHS = Scope(
    "fewest wavelengths for lightpaths with fixed routes",
    (*_LIGHTPATHS, _objective(Objective.WAVELENGTHS)),
)
GROOMING = Scope(
    "grooming of circuits of one size",
    (
        Need("room for two circuits on a wavelength", lambda problem: granularity(problem) > 1),
        Need("circuits of one size", lambda problem: len(set(problem.types.size.tolist())) <= 1),
    ),
)
