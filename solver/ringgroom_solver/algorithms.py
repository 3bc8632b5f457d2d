"""The methods that a caller can ask for by name."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import cast

from ringgroom_solver.baseline import Baseline
from ringgroom_solver.errors import Fault, InvalidInputError
from ringgroom_solver.problem import Problem
from ringgroom_solver.run import Method
from ringgroom_solver.validation import quote


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """A published method: its source, the problems it applies to, and what it guarantees."""

    name: str
    source: str
    scope: str
    guarantee: str
    applies_to: Callable[[Problem], bool] = field(repr=False)
    entry_point: str = field(repr=False)  # by name, so that listing loads no heavy library


ALGORITHMS: tuple[Algorithm, ...] = ()


def find_algorithm(name: str, problem: Problem, baseline: Baseline | None) -> Algorithm:
    """The algorithm of that name. Raises `InvalidInputError` if it cannot serve this request."""
    usable = {one.name: one for one in ALGORITHMS if baseline is None and one.applies_to(problem)}
    if name in usable:
        return usable[name]
    message = f"{quote(name)} cannot solve this; leave it empty or use: {', '.join(usable)}"
    raise InvalidInputError([Fault("algorithm", message)])


def load(algorithm: Algorithm) -> Method:
    return cast(Method, resolve_name(algorithm.entry_point))
