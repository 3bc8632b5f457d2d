"""Which way round the ring a circuit goes."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built.records import MissingSettingError, PlaceError, Record
from ringgroom_adapters.inventory.cells import fold
from ringgroom_solver.model import quote

SIDES = ("east", "west")

_WORDS = {
    word: meaning
    for meaning, words in {
        "clockwise": "clockwise cw routeclockwise uhrzeigersinn imuhrzeigersinn",
        "counterclockwise": "counterclockwise anticlockwise ccw acw routecounterclockwise "
        "gegenuhrzeigersinn gegendenuhrzeigersinn",
        "east": "east e eastbound eb ost",
        "west": "west w westbound wb",
    }.items()
    for word in words.split()
}
_HOPS = re.compile(r" ?(?:-*>|[→,;|]| [-/] ) ?")


@lru_cache(maxsize=4096)
def _meaning(text: str) -> str:
    return _WORDS.get("".join(filter(str.isalnum, fold(text))), "")


def is_direction(text: str) -> bool:
    return len(text) < 30 and bool(_meaning(text))


class Compass:
    """Reads directions on one ring.

    `clockwise_side` is one of `SIDES`, or empty. `is_oriented` says that the user gave the order of
    the nodes: a ring that was found in links may be the mirror image of the carrier's.
    """

    def __init__(
        self,
        ring: pb.Ring,
        find_node: Callable[[str], str | None],
        clockwise_side: str,
        is_oriented: bool,
    ) -> None:
        self._nodes, self._architecture = list(ring.nodes), ring.architecture
        self._position = {node: index for index, node in enumerate(self._nodes)}
        self._find_node = find_node
        self._clockwise_side, self._is_oriented = clockwise_side, is_oriented

    def route(self, record: Record, lists_only_between: bool) -> pb.Route.ValueType:
        """`lists_only_between` says that the file's Via is left empty between neighbours."""
        if not (record.source and record.target) or record.source == record.target:
            raise PlaceError("has a leg that does not join two nodes of the ring; correct it")
        if self._architecture == pb.ARCHITECTURE_UPSR:
            return pb.ROUTE_UNSPECIFIED
        words = filter(None, (record.cells.get("direction"), record.row.route))
        ways = {self._is_clockwise(word) for word in words}
        via = record.cells.get("via", "")
        if via and fold(via) != "direct":
            ways.add(self._leaves_clockwise(record, via))
        elif not ways and (lists_only_between or fold(via) == "direct"):
            ways = self._ways_to_neighbour(record.source, record.target)
        if self._architecture == pb.ARCHITECTURE_CLOCKWISE:
            if False in ways:
                raise PlaceError("goes counterclockwise on a clockwise ring; check --architecture")
            return pb.ROUTE_CLOCKWISE
        if not ways:
            raise PlaceError("has no direction; write CW or CCW, or the first node on its way")
        if len(ways) > 1:
            raise PlaceError("has a direction and a Via or Route that disagree; correct one")
        return pb.ROUTE_CLOCKWISE if ways.pop() else pb.ROUTE_COUNTERCLOCKWISE

    def leaves_neighbours_out(self, records: Sequence[Record]) -> bool:
        """Whether some of the records have a Via, and none gives the far end as that."""
        vias = [(one, via) for one in records if (via := one.cells.get("via"))]
        return bool(vias) and not any(one.target in self._hops(via) for one, via in vias)

    def spans(self, record: Record) -> list[int]:
        """The spans that a record with a route holds, each by the node before it, clockwise."""
        count = len(self._nodes)
        if record.route == pb.ROUTE_UNSPECIFIED:
            return [0]  # on a UPSR all hold every span, so one stands for them
        start, end = self._position[record.source], self._position[record.target]
        if record.route == pb.ROUTE_COUNTERCLOCKWISE:
            start, end = end, start
        return [(start + step) % count for step in range((end - start) % count)]

    def span_name(self, span: int) -> str:
        if self._architecture == pb.ARCHITECTURE_UPSR:
            return "round the ring"
        return f"between {self._nodes[span]} and {self._nodes[(span + 1) % len(self._nodes)]}"

    def _is_clockwise(self, word: str) -> bool:
        meaning = _meaning(word) if is_direction(word) else ""
        if not meaning:
            raise PlaceError(f"has the direction {quote(word)}; write CW or CCW")
        if not self._is_oriented:
            raise MissingSettingError(
                "gives directions, but links do not say which way round is clockwise; "
                "name the nodes in clockwise order with --nodes"
            )
        if meaning not in SIDES:
            return meaning == "clockwise"
        if not self._clockwise_side:
            raise MissingSettingError(
                "gives directions as East and West; say which of them follows the order of "
                "--nodes, with --clockwise east or --clockwise west"
            )
        return meaning == self._clockwise_side

    def _leaves_clockwise(self, record: Record, via: str) -> bool:
        hops = self._hops(via)
        if None in hops:
            raise PlaceError(f"goes via {quote(via)}, which is not a node of the ring")
        way = [hop for hop in hops[hops[0] == record.source :] if hop]
        fitting = [
            step == 1
            for step in (1, -1)
            if way and self._walk(record.source, record.target, step)[: len(way)] == way
        ]
        if len(fitting) != 1:
            raise PlaceError(
                f"goes via {quote(via)}, which does not tell its way from {quote(record.source)}; "
                "name the first node on the way, or write CW or CCW in a Direction column"
            )
        return fitting[0]

    def _hops(self, via: str) -> list[str | None]:
        """The node that a cell names, or the nodes of its list. None stands for an unknown one."""
        splits = (_HOPS.split(via), re.split("[-/]", via), [via], via.split())
        for names in sorted(splits, key=len, reverse=True):
            if len(names) <= len(self._nodes) and all(nodes := list(map(self._find_node, names))):
                return nodes
        return [None]

    def _ways_to_neighbour(self, source: str, target: str) -> set[bool]:
        ways = {step == 1 for step in (1, -1) if self._walk(source, target, step) == [target]}
        return ways if len(ways) == 1 else set()

    def _walk(self, source: str, target: str, step: int) -> list[str]:
        start, count = self._position[source], len(self._nodes)
        length = (self._position[target] - start) * step % count
        return [self._nodes[(start + step * hop) % count] for hop in range(1, length + 1)]
