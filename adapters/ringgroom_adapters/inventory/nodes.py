"""Matches the ends of circuits to the nodes of the ring."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from ringgroom_adapters.inventory.cells import fold, is_error
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.ports import later_names, list_items, possible_nodes, without_port
from ringgroom_adapters.plurals import counted
from ringgroom_solver.model import quote, unknown_node

# A place, a state, a building, and perhaps one piece of equipment in it.
_CLLI = re.compile(r"([a-z][a-z ]{3}[a-z]{2}(?:[a-z]{2}|\d\d))(?:[a-z0-9]{3})?")
_PLACEHOLDERS = frozenset(["n/a", "null", "none", "nan", "tbd", "tba", "unknown", "?"])
_LIKE_PLACEHOLDERS = ("NAN", "Nan", "NA")  # programs write nothing as NaN or nan
_MAY_LIST = re.compile(r"[,;+&| ]|/[^\W\d]{3}")
_MOST_SUGGESTIONS = 200  # finding the nearest name is slow


class NodeIndex:
    def __init__(self, nodes: Sequence[str]) -> None:
        self._exact = set(nodes)
        self.key = cache(_key)
        self._by_name = _unique((_key(node), node) for node in nodes)
        self._by_building = _unique(
            (clli[1], node) for node in nodes if (clli := _CLLI.fullmatch(fold(node)))
        )

    def find(self, end: str) -> str | None:
        """The node of that name, else the longest that the end starts with, else its building."""
        if end in self._exact:
            return end
        starts = possible_nodes(self.key(end))
        for start in starts:
            if start in self._by_name:
                return self._by_name[start]
        for start in starts:
            if (clli := _CLLI.fullmatch(start)) and clli[1] in self._by_building:
                return self._by_building[clli[1]]
        return None

    def names_several(self, end: str, first: str | None) -> bool:
        """Whether an end lists other nodes besides the `first`, as a broadcast's drops do."""
        if first is None:
            return len({self.find(item) for item in list_items(end.replace("/", ","))} - {None}) > 1
        rest = self.key(end).removeprefix(self.key(first))
        return bool(_MAY_LIST.search(rest)) and any(
            (node := self.find(name)) != first and (is_sure or (node and not name.isdigit()))
            for name, is_sure in later_names(rest)
        )


def node_names(ends: Iterable[str]) -> dict[str, str]:
    """The node that each end names, when no ring is known: its commonest spelling, less a port."""
    uses = Counter(ends)
    bare = {end: without_port(end) for end in uses if not _is_placeholder(end)}
    known = set(map(_key, bare.values()))
    bare = {
        end: name
        for end, name in bare.items()
        if len(known & set(map(_key, list_items(name.replace("/", ","))))) < 2
    }
    # A word of eleven letters looks like a CLLI, so trust the shape only if all have it.
    are_cllis = all(_CLLI.fullmatch(name.lower()) for name in bare.values())
    if are_cllis and not all(name.isalpha() for name in bare.values()):
        bare = {end: name[:8].upper() for end, name in bare.items()}
    spellings: dict[str, str] = {}
    for end in sorted(uses, key=lambda end: (-uses[end], end.endswith("."), end.isupper(), end)):
        if bare.get(end):
            spellings.setdefault(_key(bare[end]), bare[end])
    return {end: spellings[_key(name)] for end, name in bare.items() if name}


def other_nodes(rows: Sequence[Row], nodes: Sequence[str]) -> list[str]:
    """The nodes that the circuits join, besides these."""
    index = NodeIndex(nodes)
    circuits = (row for row in rows if row.source and row.target and not row.not_a_site)
    ends = dict.fromkeys(end for row in circuits for end in (row.source, row.target))
    return sorted(set(node_names(end for end in ends if not index.find(end)).values()), key=fold)


def match_ends(rows: Sequence[Row], nodes: Sequence[str], are_given: bool) -> list[str]:
    """Replace each row's ends by nodes, or mark it unusable. Returns notes."""
    index = NodeIndex(nodes)
    ends = dict.fromkeys(end for row in rows for end in (row.source, row.target))
    found = {end: node for end in ends if end and (node := index.find(end))}
    several = [
        end for end in ends if found.get(end) != end and index.names_several(end, found.get(end))
    ]
    unknown = _describe_unknown([end for end in ends if end and end not in found], nodes)
    for end in several:
        found.pop(end, None)
        unknown[end] = f"{quote(end)} names several nodes; give a circuit one row for each drop"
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
    notes = [
        f"Took {quote(node)} for a site; give --nodes if it stands for none."
        for node in _LIKE_PLACEHOLDERS
        if node in nodes and not are_given
    ]
    if inexact := [end for end, node in found.items() if index.key(end) != index.key(node)]:
        example = f"{quote(inexact[0])} to {quote(found[inexact[0]])}"
        notes.append(
            f"Matched {counted(len(inexact), 'end')} by the start of the name, as {example}."
        )
    return notes


def _is_placeholder(end: str) -> bool:
    return is_error(end) or (fold(end) in _PLACEHOLDERS and end not in _LIKE_PLACEHOLDERS)


def _missing_ends(row: Row) -> str:
    circuit = f"{quote(row.id)} " if row.id else ""
    missing = "Z end (target)" if row.source else "A end (source)" if row.target else "ends"
    advice = "" if row.source or row.target else row.export.ends_advice
    return f"{circuit}has no {missing}{advice and '; '}{advice}"


def _describe_unknown(ends: list[str], nodes: Sequence[str]) -> dict[str, str]:
    return {
        end: f"{quote(end)} stands for no site; fill it in, or name it in --nodes if it is one"
        if _is_placeholder(end)
        else unknown_node(end, nodes if row < _MOST_SUGGESTIONS else ())
        for row, end in enumerate(ends)
    }


def _key(name: str) -> str:
    return fold(name).rstrip(".")


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The pairs whose key occurs once."""
    listed = list(pairs)
    uses = Counter(key for key, _ in listed)
    return {key: node for key, node in listed if uses[key] == 1}
