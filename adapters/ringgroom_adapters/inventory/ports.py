"""Tells a node's name from the port that may follow it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from string import digits

from ringgroom_adapters.inventory.cells import fold
from ringgroom_solver.core import MAX_NAME_LENGTH

_PARTS = r"(?:shelf|subrack|slot|card|port)"
# What may follow a node's name. "Leeds North" and "Leeds-2" are not ports of Leeds.
_AFTER_NODE = re.compile(
    rf"(?= ?[/:\\]|(?:[-_.]| \(?){_PARTS}[ _-]?\d|-\d+-\w|_\d+_\w|\.\d+\.\d|[ _-][a-z]*-?\d+/\d"
    r"| \d+-\w+-\d|#\d|(?:[-_]| \(?)(?:p|s\d+p|eth|ge|gi|xe|trib)-?\d)",
    re.I,
)
# What can only be a port.
_PORT = re.compile(
    rf" ?/ ?(?:s|sh|p)[ -]?\d|(?: ?[/:]|[-_.]| \(?) ?{_PARTS}[ _-]?\d"
    r"|(?:/| ?: ?| )(?:[a-z]+-)?\d+/\d|-\d+-[a-z]\w*\d-\d",
    re.I,
)
_LIST = re.compile(r" ?[,;+&|] ?| and ", re.I)
_BEFORE_NAME = re.compile(r"[,;+&|/] ?| ")


def without_port(end: str) -> str:
    return _PORT.split(end, maxsplit=1)[0]


def possible_nodes(end: str) -> list[str]:
    """The end, and then each start of it that a port may follow, the longest first."""
    cuts = [match.start() for match in _AFTER_NODE.finditer(end, 0, MAX_NAME_LENGTH + 10)]
    return [end, *(end[:cut] for cut in reversed(cuts))]


def list_items(end: str) -> list[str]:
    return [item for item in _LIST.split(end[: 10 * MAX_NAME_LENGTH]) if item]


def later_names(rest: str) -> Iterator[tuple[str, bool]]:
    """What may be more nodes in the `rest` of an end, each with whether it surely is a node."""
    for item in list_items(rest)[0 if _LIST.match(rest) else 1 :]:
        name = without_port(item)
        yield item, name != item and sum(map(str.isalpha, name)) > 2
    for match in _BEFORE_NAME.finditer(rest, 0, 10 * MAX_NAME_LENGTH):
        # A port's description may name the far end, but it does so without a port.
        item = rest[match.end() :]
        if item[:3].isalpha() and (match[0] != " " or len(possible_nodes(item)) > 1):
            yield item, False


def numbered_alike(pairs: Collection[tuple[str, str]]) -> list[str]:
    """Names such as Avon-1 and Avon-2, if several sites have them and no circuit joins the two."""
    stems = {name: fold(name.rstrip(digits)) for pair in pairs for name in pair}
    uses = Counter(stems.values())
    shared_stems = sum(number > 1 for number in uses.values())
    if shared_stems < 2 or any(stems[a] == stems[z] for a, z in pairs):
        return []
    return sorted(name for name, stem in stems.items() if uses[stem] > 1)


def likely_nodes(pairs: Collection[tuple[str, str]]) -> list[str]:
    """The nodes, if several names look like ports of one and no circuit joins two such."""
    stems = {}
    for name in {name for pair in pairs for name in pair}:
        starts = (
            start for start in possible_nodes(name) if any(map(str.isdigit, name[len(start) :]))
        )
        stems[name] = min(filter(None, starts), key=len, default=name)
    names = defaultdict(set)
    for name, stem in stems.items():
        names[fold(stem)].add(name)
    joins_two = any(a != z and fold(stems[a]) == fold(stems[z]) for a, z in pairs)
    if len(names) == len(stems) or joins_two:
        return []
    return sorted((stems[min(group)] for group in names.values()), key=fold)
