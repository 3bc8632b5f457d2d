"""The parts of a problem. `Problem` validates them together, so as to report every fault."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from ringgroom_solver.core import MAX_WAVELENGTH, Flags, Ints, Masks, arc_masks
from ringgroom_solver.model.equipment import Reservation
from ringgroom_solver.model.errors import member


class Architecture(Enum):
    """How a ring routes and protects its circuits."""

    CLOCKWISE = "clockwise"
    UPSR = "upsr"
    BLSR2 = "blsr2"
    BLSR4 = "blsr4"

    @property
    def is_blsr(self) -> bool:
        """Internal: whether circuits may take either arc."""
        return self in (Architecture.BLSR2, Architecture.BLSR4)


class Route(Enum):
    """The way round from a source to its target."""

    CLOCKWISE = "clockwise"
    COUNTERCLOCKWISE = "counterclockwise"


@dataclass(frozen=True)
class Ring:
    """Nodes in clockwise order. Span i joins node i to the next. `None` means no limit."""

    nodes: Sequence[str]
    architecture: Architecture
    max_wavelengths: int | None = None
    max_adms_per_wavelength: int | None = None
    reservations: Sequence[Reservation] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", tuple(self.nodes))
        object.__setattr__(self, "reservations", tuple(self.reservations))
        architecture = member(Architecture, self.architecture, "architecture")
        object.__setattr__(self, "architecture", architecture)

    @cached_property
    def position(self) -> dict[str, int]:
        """Internal: each node's index, by name."""
        return {node: index for index, node in enumerate(self.nodes)}

    @property
    def most_adms(self) -> int:
        """Internal: the most ADMs that a wavelength can have."""
        return min(self.max_adms_per_wavelength or len(self.nodes), len(self.nodes))

    @property
    def last_wavelength(self) -> int:
        """Internal: the highest number, from 1, that a wavelength can have."""
        return min(self.max_wavelengths or MAX_WAVELENGTH, MAX_WAVELENGTH)

    def held_masks(self, start: Ints, end: Ints) -> Masks:
        """Internal: the spans of each arc. A UPSR counts as one span, which every leg holds."""
        masks = arc_masks(start, end, len(self.nodes))
        return np.ones_like(masks) if self.architecture is Architecture.UPSR else masks

    def spans_held(self, start: Ints, end: Ints) -> Flags:
        """Internal: `held_masks`, with a column for each span."""
        spans = np.arange(1 if self.architecture is Architecture.UPSR else len(self.nodes))
        held: Flags = (self.held_masks(start, end)[:, None] >> spans.astype(np.uint64)) & 1 == 1
        return held

    def span_name(self, span: int) -> str:
        """Internal: how messages name a span."""
        return f"{self.nodes[span]}-{self.nodes[(span + 1) % len(self.nodes)]}"


@dataclass(frozen=True, slots=True)
class Demand:
    """`count` circuits of `slots` slots each. On a BLSR, `route` fixes their arc.

    The circuits of a `pinned` demand never move from where a baseline has them. With `scatter`,
    a circuit may hold any slots of its wavelength, and not only an aligned block.
    """

    id: str
    source: str
    target: str
    count: int = 1
    slots: int = 1
    route: Route | None = None
    pinned: bool = False
    scatter: bool = False
