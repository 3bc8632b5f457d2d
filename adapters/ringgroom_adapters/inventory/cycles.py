"""Finds the ring in a network's links."""

import csv
import io
import shlex
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import combinations, islice, pairwise

from ringgroom_adapters.inventory.cells import clean, fold, listed
from ringgroom_adapters.inventory.export import FileError, Links
from ringgroom_adapters.inventory.limits import MAX_LINKS, check_limit
from ringgroom_solver.core import MAX_NAME_LENGTH, MAX_NODES
from ringgroom_solver.model import quote

# A mesh has exponentially many cycles, and each may take a pass over the links to find.
_MOST_CYCLES = 2_000
_MOST_LINK_VISITS = 100_000
_LISTED = 3
_MOST_COMPARED = 60
_ALIKE = 0.7


def find_ring(links: Links, ends: Collection[str]) -> list[str]:
    """The only cycle in `links`. Of several, the error lists those that reach the most `ends`."""
    check_limit(len(links.pairs), MAX_LINKS, "links")
    pairs = [(a, z) for a, z in links.pairs if a and z and a != z]
    if not pairs:
        raise FileError("has no links, each with a node at both ends; add them, or give --nodes")
    cycles, complete = _cycles(pairs)
    if not cycles:
        raise FileError(_why_no_ring(pairs, links))
    if len(cycles) == 1:
        if len(cycles[0]) > MAX_NODES:
            raise FileError(f"the ring has {len(cycles[0]):,} nodes; the limit is {MAX_NODES}")
        return _names(_oriented(cycles[0], pairs), links)
    wanted = set(map(fold, ends))
    useful = {key for pair in pairs for key in pair if fold(links.labels.get(key, key)) in wanted}
    fitting = [cycle for cycle in cycles if len(cycle) <= MAX_NODES]
    fitting.sort(key=lambda cycle: (-len(useful.intersection(cycle)), -len(cycle), sorted(cycle)))
    choices = " or ".join(
        nodes_flag(_names(_oriented(cycle, pairs), links)) for cycle in fitting[:_LISTED]
    )
    raise FileError(
        f"the links hold {'' if complete else 'at least '}{len(cycles):,} rings; "
        f"choose one with --nodes{', such as ' if choices else ''}{choices}"
    )


def nodes_flag(nodes: Sequence[str]) -> str:
    """The flag that names these nodes, ready to paste into a shell."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(node[:MAX_NAME_LENGTH] for node in nodes)
    return f"--nodes {shlex.quote(line.getvalue())}"


def _why_no_ring(pairs: list[tuple[str, str]], links: Links) -> str:
    """Names the loose ends, and first any two that look like one name spelled in two ways."""
    neighbours = Counter(key for pair in set(map(frozenset, pairs)) for key in pair)
    keys = dict.fromkeys(key for pair in pairs for key in pair)
    loose = [links.labels.get(key) or clean(key) for key in keys if neighbours[key] == 1]
    twins = max(combinations(loose[:_MOST_COMPARED], 2), key=_likeness)
    remedy = "add the missing link, or give --nodes"
    if _likeness(twins) >= _ALIKE:
        remedy = f"if {' and '.join(map(quote, twins))} are one node, spell it one way, or {remedy}"
    return f"the links form no ring, and their loose ends are {listed(loose)}; {remedy}"


def _likeness(names: tuple[str, str]) -> float:
    a, z = (fold(name[:MAX_NAME_LENGTH]) for name in names)
    return SequenceMatcher(None, a, z).ratio()


def _cycles(pairs: list[tuple[str, str]]) -> tuple[list[list[str]], bool]:
    """Some of the cycles, and whether they are all."""
    import networkx as nx

    # Numbers, unlike strings, are visited in the same order by every run.
    keys = list(dict.fromkeys(key for pair in pairs for key in pair))
    if len(keys) == 2 and len(pairs) > 1:
        return [keys], True
    number = {key: index for index, key in enumerate(keys)}
    core = nx.k_core(nx.Graph([(number[a], number[z]) for a, z in pairs]), 2)
    most = min(_MOST_CYCLES, _MOST_LINK_VISITS // (core.number_of_edges() + 1))
    cycles = [[keys[node] for node in cycle] for cycle in islice(nx.simple_cycles(core), most)]
    return cycles, len(cycles) < most


def _oriented(cycle: list[str], pairs: list[tuple[str, str]]) -> list[str]:
    """The cycle from its first node in the file, the way round that most of its links run."""
    steps = set(pairwise([*cycle, cycle[0]]))
    votes = sum(((a, z) in steps) - ((z, a) in steps) for a, z in pairs)
    members = set(cycle)
    start = cycle.index(next(key for pair in pairs for key in pair if key in members))
    forward = cycle[start:] + cycle[:start]
    backward = [forward[0], *reversed(forward[1:])]
    return forward if votes > 0 else backward if votes < 0 else min(forward, backward)


def _names(cycle: list[str], links: Links) -> list[str]:
    """The nodes' labels, with the key added to any that the ring has twice."""
    labels = [links.labels.get(key) or clean(key) for key in cycle]
    uses = Counter(labels)
    return [
        label if uses[label] == 1 else f"{label} ({clean(key)})"
        for key, label in zip(cycle, labels, strict=True)
    ]
