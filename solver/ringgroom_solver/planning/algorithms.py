"""The methods that a caller can ask for by name. See docs/published-methods.md."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from pkgutil import resolve_name

from ringgroom_solver.core import MAX_NAME_LENGTH
from ringgroom_solver.engine import Method
from ringgroom_solver.model import Baseline, Fault, InvalidInputError, Kind, Problem
from ringgroom_solver.published.scopes import (
    FEW_SEGMENTS,
    FEWEST_ADMS,
    FEWEST_WAVELENGTHS,
    GROOMING,
    SPLITTING,
    Scope,
)


@dataclass(frozen=True)
class Algorithm:
    """A published method: its source, the problems it applies to, and what it guarantees."""

    name: str
    source: str
    _scope: Scope = field(repr=False)
    guarantee: str

    @property
    def scope(self) -> str:
        """The problems that it applies to, in words."""
        return self._scope.description

    def applies_to(self, problem: Problem) -> bool:
        return self._scope.unmet(problem) is None


_LIU = "Liu, Li, Wan and Frieder"
_WAN = "Wan, Liu and Frieder"
_YUAN = "Yuan and Fulay"
_LEE = "Lee and Chung"
_GERSTEL = "Gerstel, Lin and Sasaki"

ALGORITHMS: tuple[Algorithm, ...] = (
    Algorithm(
        "assign-first",
        f"{_GERSTEL}, as corrected by {_LIU}",
        FEWEST_ADMS,
        "at most the optimum plus twice the lightest span's load",
    ),
    Algorithm("iterative-merging", _LIU, FEWEST_ADMS, "at most 7/4 of the optimum"),
    Algorithm("iterative-matching", _LIU, FEWEST_ADMS, "at most 5/3 of the optimum"),
    Algorithm("weighted-iterative-matching", _WAN, FEWEST_ADMS, "at most 7/4 of the optimum"),
    Algorithm("euler-decomposition", _LIU, FEWEST_ADMS.up_to(10_000), "at most 7/4 of the optimum"),
    Algorithm("closed-segment-first", _WAN, FEWEST_ADMS, "at most 3/2 of the optimum"),
    Algorithm(
        "randomized-rounding",
        _LIU,
        FEWEST_ADMS,
        "(3+e)/(1+e), about 1.54, of the optimum, in expectation",
    ),
    Algorithm("least-interference", _YUAN, FEWEST_ADMS, "none"),
    Algorithm("pairwise-ilp", _YUAN, FEWEST_ADMS.up_to(1_000).needing(FEW_SEGMENTS), "exact"),
    Algorithm(
        "cut-first",
        f"{_GERSTEL} (reconstructed)",
        SPLITTING,
        "at most the optimum plus twice the lightest span's load",
    ),
    Algorithm(
        "split-rounding",
        "Calinescu and Wan (reconstructed)",
        SPLITTING.up_to(10_000),
        "none: the paper proves 5/4 for its own method",
    ),
    Algorithm(
        "two-phase",
        _WAN,
        GROOMING.up_to(1_000),
        "at granularity 2, the best grooming of its primitive rings",
    ),
    Algorithm("first-fit-longest", _LEE, FEWEST_WAVELENGTHS, "none"),
    Algorithm("first-fit-shortest", _LEE, FEWEST_WAVELENGTHS, "none"),
    Algorithm("first-fit-degree", _LEE, FEWEST_WAVELENGTHS, "none"),
    Algorithm("dsatur", f"Brelaz, as run by {_LEE}", FEWEST_WAVELENGTHS.up_to(2_000), "exact"),
    Algorithm("branch-and-price", _LEE, FEWEST_WAVELENGTHS.up_to(1_000), "exact"),
)


def find_algorithm(name: str, problem: Problem, baseline: Baseline | None) -> Algorithm:
    """The algorithm of that name. Raises `InvalidInputError` if it cannot serve this request."""
    known = {algorithm.name: algorithm for algorithm in ALGORITHMS}
    if name not in known:
        nearest = get_close_matches(name[:MAX_NAME_LENGTH].casefold(), known, n=1)
        why = "is not an algorithm" + "".join(f" (the nearest name is {one})" for one in nearest)
    elif baseline is not None:
        why = "cannot start from a baseline"
    elif need := known[name]._scope.unmet(problem):
        why = f"does not apply to this problem: it needs {need}"
    else:
        return known[name]
    usable = [one.name for one in ALGORITHMS if baseline is None and one.applies_to(problem)]
    others = f", or use one that applies: {', '.join(usable)}" if usable else "; no other applies"
    message = Kind.UNUSABLE_ALGORITHM(name=name, why=why, others=others)
    raise InvalidInputError([Fault("algorithm", message)])


def load(algorithm: Algorithm) -> Method[[]]:
    """Import a method only now, so that listing loads no heavy library.

    `some-name` is the function `some_name` in the module of that name.
    """
    name = algorithm.name.replace("-", "_")
    module = "first_fit" if name.startswith("first_fit") else name
    function = resolve_name(f"ringgroom_solver.published.{module}:{name}")
    return Method(algorithm._scope.features, function)
