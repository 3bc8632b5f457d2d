"""Decides where the ring's nodes come from, when the user has not named them."""

from collections.abc import Sequence

from ringgroom_adapters.inventory.cells import fold, listed
from ringgroom_adapters.inventory.cycles import find_ring, nodes_flag
from ringgroom_adapters.inventory.export import Export, FileError, Links, Row
from ringgroom_adapters.inventory.nodes import node_names
from ringgroom_adapters.inventory.ports import likely_nodes, numbered_alike
from ringgroom_adapters.inventory.selection import span_rows
from ringgroom_adapters.plurals import counted
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.core import MAX_NODES


def find_nodes(
    exports: Sequence[Export], topology: Export | None, span_type: str, needs_order: bool
) -> tuple[list[str], str]:
    """The nodes, and a note on how they were found."""
    rows = [row for export in exports for row in export.rows]
    circuits = [row for row in rows if row.live and row.source and row.target]
    ends = [end for row in circuits if not row.not_a_site for end in (row.source, row.target)]
    names = node_names(ends)
    nodes = sorted(set(names.values()), key=fold)
    if topology and topology.links:
        return _ring_in(topology.links, topology, nodes)
    if span_type:
        spans = span_rows(topology.rows if topology else rows, span_type)
        return _ring_in(_links_of(spans), spans[0].export, nodes)
    if topology:
        return _ring_in(_links_of([row for row in topology.rows if row.live]), topology, nodes)
    if not needs_order:
        joined = {(names.get(row.source), names.get(row.target)) for row in circuits}
        pairs = [(a, z) for a, z in joined if a and z]
        _refuse_ports(pairs, nodes)
        if 2 <= len(nodes) <= MAX_NODES:
            note = f"A UPSR needs no order, so the nodes are the ends: {nodes_flag(nodes)}"
            if alike := numbered_alike(pairs):
                note = f"Each of {listed(alike)} was taken for a node, and not a port. {note}"
            return nodes, note
    networks = [(export.links, export) for export in exports if export.links]
    if len(networks) == 1:
        return _ring_in(*networks[0], nodes)
    raise InvalidInputError([Fault("settings.ring.nodes", _ask(nodes, rows, len(networks)))])


def _refuse_ports(pairs: list[tuple[str, str]], names: list[str]) -> None:
    if likely := likely_nodes(pairs):
        message = (
            f"the ends {listed(name for name in names if name not in likely)} look like ports; "
            f"name the nodes, as in {nodes_flag(likely[:MAX_NODES])}"
        )
        raise InvalidInputError([Fault("settings.ring.nodes", message)])


def _links_of(rows: list[Row]) -> Links:
    names = node_names(end for row in rows for end in (row.source, row.target))
    return Links([(names.get(row.source, ""), names.get(row.target, "")) for row in rows])


def _ring_in(links: Links, export: Export, ends: list[str]) -> tuple[list[str], str]:
    try:
        nodes = find_ring(links, ends)
    except FileError as error:
        raise InvalidInputError([export.fault(str(error))]) from None
    return nodes, f"Found the ring in {export.name}. Clockwise, it is {nodes_flag(nodes)}"


def _ask(nodes: list[str], rows: list[Row], networks: int) -> str:
    if networks:
        return "several files have links; name the nodes, or give the ring's file as --topology"
    message = (
        "the files do not give the ring; name its nodes in clockwise order, or give its links "
        "with --topology FILE or --span-type TYPE"
    )
    if 2 <= len(nodes) <= MAX_NODES:
        message += ", or use --architecture upsr, which needs no order"
    if nodes:
        message += f". The circuits join {counted(len(nodes), 'site')}: {listed(nodes, 20)}"
    elif rows:
        message += ". No circuit in service has a site at both ends"
    else:
        message += ". They hold no circuits either"
    if types := dict.fromkeys(row.type for row in rows if row.type):
        message += f". The types are {listed(types)}"
    return message
