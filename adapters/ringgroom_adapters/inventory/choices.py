"""The options that bear on how a table is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ringgroom_adapters.inventory.cells import fold


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)  # by role
    counted: Mapping[str, str] = field(default_factory=dict)  # the rate that each heading counts
    ignored: frozenset[str] = frozenset()  # headings, folded
    node_names: Sequence[str] = ()
    default_rate: str = ""
    for_links: bool = False
    carried: frozenset[str] = frozenset()  # headings that go to the reports, folded

    @cached_property
    def nodes(self) -> frozenset[str]:
        return frozenset(map(fold, self.node_names))

    def ignores(self, heading: str) -> bool:
        return bool(self.ignored) and fold(heading) in self.ignored

    def sets_apart(self, heading: str) -> bool:
        """Whether the user has said that a column has no role, whatever its name."""
        return self.ignores(heading) or (bool(self.counted) and fold(heading) in self.counted)
