"""Matches the ends of circuits to the nodes of the ring."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.plurals import counted
from ringgroom_solver.core import MAX_NAME_LENGTH
from ringgroom_solver.model import quote, unknown_node

# A place, a state, a building, and perhaps one piece of equipment in it.
_CLLI = re.compile(r"([a-z][a-z ]{3}[a-z]{2}(?:[a-z]{2}|\d\d))(?:[a-z0-9]{3})?")
# What may follow a node's name. "Leeds North" and "Leeds-2" are not ports of Leeds.
_AFTER_NODE = re.compile(r"(?= ?[/:\\]|[- ](?:shelf|slot|port)[ -]?\d|-\d+-\w)")
_PORT = re.compile(r" ?/ ?(?:s|sh|shelf|slot|p|port)[ -]?\d|/\d+/\d", re.I)
_PLACEHOLDERS = frozenset(["n/a", "#n/a", "null", "none", "nan", "tbd", "unknown", "?", "#ref!"])
_MOST_SUGGESTIONS = 200  # finding the nearest name is slow


class NodeIndex:
    def __init__(self, nodes: Sequence[str]) -> None:
        self._exact = set(nodes)
        self._by_name = _unique((_key(node), node) for node in nodes)
        self._by_building = _unique(
            (clli[1], node) for node in nodes if (clli := _CLLI.fullmatch(fold(node)))
        )

    def find(self, end: str) -> str | None:
        """The node of that name, else the longest that the end starts with, else its building."""
        if end in self._exact:
            return end
        name = _key(end)
        cuts = [match.start() for match in _AFTER_NODE.finditer(name, 0, MAX_NAME_LENGTH + 10)]
        starts = [name, *(name[:cut] for cut in reversed(cuts))]
        for start in starts:
            if start in self._by_name:
                return self._by_name[start]
        for start in starts:
            if (clli := _CLLI.fullmatch(start)) and clli[1] in self._by_building:
                return self._by_building[clli[1]]
        return None


def node_names(ends: Iterable[str]) -> dict[str, str]:
    """The node that each end names, when no ring is known: its commonest spelling, less a port."""
    uses = Counter(ends)
    bare = {end: _PORT.split(end, maxsplit=1)[0] for end in uses if fold(end) not in _PLACEHOLDERS}
    # A word of eleven letters looks like a CLLI, so trust the shape only if all have it.
    if all(_CLLI.fullmatch(name.lower()) for name in bare.values()) and any(
        not name.isalpha() for name in bare.values()
    ):
        bare = {end: name[:8].upper() for end, name in bare.items()}
    spellings: dict[str, str] = {}
    for end in sorted(uses, key=lambda end: (-uses[end], end.endswith("."), end.isupper(), end)):
        if bare.get(end):
            spellings.setdefault(_key(bare[end]), bare[end])
    return {end: spellings[_key(name)] for end, name in bare.items() if name}


def match_ends(rows: Sequence[Row], nodes: Sequence[str]) -> list[str]:
    """Replace each row's ends by nodes, or mark it unusable. Returns notes."""
    index = NodeIndex(nodes)
    ends = dict.fromkeys(end for row in rows for end in (row.source, row.target))
    found = {end: node for end in ends if end and (node := index.find(end))}
    unknown = _describe_unknown([end for end in ends if end and end not in found], nodes)
    for row in rows:
        source, target = found.get(row.source), found.get(row.target)
        if source and target and source != target:
            row.source, row.target = source, target
        elif source and target:
            row.unusable = f"both ends are at {quote(source)}, so it does not use the ring"
        elif not (row.source and row.target):
            row.unusable = _missing_ends(row)
        elif row.not_a_site:
            row.unusable = f"{row.not_a_site}; it is not a node of the ring"
        else:
            row.unusable = unknown[row.target if source else row.source]
    if inexact := [end for end, node in found.items() if fold(end) != fold(node)]:
        example = f"{quote(inexact[0])} to {quote(found[inexact[0]])}"
        return [f"Matched {counted(len(inexact), 'end')} by the start of the name, as {example}."]
    return []


def _missing_ends(row: Row) -> str:
    circuit = f"{quote(row.id)} " if row.id else ""
    missing = "Z end (target)" if row.source else "A end (source)" if row.target else "ends"
    return f"{circuit}has no {missing}"


def _describe_unknown(ends: list[str], nodes: Sequence[str]) -> dict[str, str]:
    return {
        end: unknown_node(end, nodes if row < _MOST_SUGGESTIONS else ())
        for row, end in enumerate(ends)
    }


def _key(name: str) -> str:
    return fold(name).rstrip(".")


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The pairs whose key occurs once."""
    listed = list(pairs)
    uses = Counter(key for key, _ in listed)
    return {key: node for key, node in listed if uses[key] == 1}
