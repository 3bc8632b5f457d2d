"""Gives renamed sites their new names, so that their circuits stay the same circuits."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import listed
from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.nodes import NodeIndex
from ringgroom_adapters.plurals import counted
from ringgroom_solver import Fault
from ringgroom_solver.model import quote


def renamer(renamed: Mapping[str, str]) -> Callable[[str], str]:
    """An end under its new name. Old names are matched as nodes are, with or without a port."""
    old_names = NodeIndex(list(renamed))
    return cache(lambda end: renamed[old] if end and (old := old_names.find(end)) else end)


def node_finder(nodes: Sequence[str], renamed: Mapping[str, str]) -> Callable[[str], str | None]:
    index, rename = NodeIndex(nodes), renamer(renamed)
    return cache(lambda end: index.find(rename(end)))


def rename_ends(rows: Iterable[Row], renamed: Mapping[str, str]) -> list[str]:
    """Returns notes."""
    if not renamed:
        return []
    rename, changed = renamer(renamed), 0
    for row in rows:
        ends = rename(row.source), rename(row.target)
        changed += ends != (row.source, row.target)
        row.source, row.target = ends
    return [f"Renamed an end of {counted(changed, 'row')} (--rename)."] if changed else []


def rename_faults(renamed: Mapping[str, str], nodes: Sequence[str]) -> Iterator[Fault]:
    index = NodeIndex(nodes)
    for old, new in sorted(renamed.items()):
        if not index.find(new):
            message = f"{quote(old)} becomes {quote(new)}, which is none of {listed(nodes)}"
            yield Fault("options.renamed_nodes", f"{message}; write OLD=NEW")


def rename_plan(plan: pb.Plan, renamed: Mapping[str, str], nodes: Sequence[str]) -> None:
    """Rename the nodes of a saved plan, to their spelling in `nodes`."""
    index, rename = NodeIndex(nodes), renamer(renamed)

    @cache
    def node(name: str) -> str:
        return name if (new := rename(name)) == name else index.find(new) or new

    for assignment in plan.assignments:
        for leg in assignment.legs:
            leg.source, leg.target = node(leg.source), node(leg.target)
    if plan.ring.nodes:
        plan.ring.nodes[:] = list(map(node, plan.ring.nodes))


def renamed_id(demand_id: str, source: str, target: str, renamed: Mapping[str, str]) -> str:
    """An id that an import made up from the old names of these ends, as it would be made now."""
    sources, targets = (
        [end, *(old for old, new in renamed.items() if new.casefold() == end.casefold())]
        for end in (source, target)
    )
    for stem in (f"{start}-{end}" for start in sources for end in targets):
        if f"{demand_id} ".casefold().startswith(f"{stem} ".casefold()):
            return f"{source}-{target}{demand_id[len(stem) :]}"
    return demand_id
