"""Networks with no demands: GML, GraphML and a plain list of links."""

import re
from xml.etree.ElementTree import Element

from ringgroom_adapters.inventory.cells import clean
from ringgroom_adapters.inventory.documents import check_brackets
from ringgroom_adapters.inventory.export import Export, FileError, Links, Row, Table
from ringgroom_adapters.inventory.limits import MAX_GML_BYTES, check_limit
from ringgroom_solver.model import quote

_GML_START = re.compile(r"^[ \t]*graph\s*\[", re.M)
_EDGE_KEY = re.compile(r'("[^"]*")|\bkey(?=\s)')


def is_gml(text: str) -> bool:
    return bool(_GML_START.search(text[:2000]))


def read_gml(text: str) -> Export:
    import networkx as nx

    check_limit(len(text), MAX_GML_BYTES, "bytes of GML")
    check_brackets(text)
    # networkx refuses parallel links unless told to expect them, and then if their keys repeat.
    text = _GML_START.sub("graph [ multigraph 1 directed 1 ", text, count=1)
    text = _EDGE_KEY.sub(lambda match: match[1] or "link_key", text)
    try:
        graph = nx.parse_gml(text, label="id")
    except Exception as error:  # its parser lets many kinds of error out of a damaged file
        raise FileError(f"is not valid GML ({quote(str(error))}); correct it") from None
    labels = {
        str(node): clean(str(about.get("label", about.get("name", node))))
        for node, about in graph.nodes(data=True)
    }
    return Export("GML", links=Links([(str(a), str(z)) for a, z in graph.edges()], labels))


def read_graphml(root: Element) -> Export:
    keys = {
        key.get("attr.name", "").lower(): key.get("id")
        for key in root.iterfind("key")
        if key.get("for", "all") in ("node", "all")
    }
    label_key = keys.get("label") or keys.get("name")
    labels = {}
    for node in root.iter("node"):
        texts = [data.text for data in node.iterfind("data") if data.get("key") == label_key]
        labels[node.get("id", "")] = clean(next(filter(None, texts), ""))
    pairs = [(edge.get("source", ""), edge.get("target", "")) for edge in root.iter("edge")]
    return Export("GraphML", links=Links(pairs, labels))


def read_link_list(table: Table) -> Export:
    """Two names a row, with no header. Anything after them, such as a length, is ignored."""
    names = [(line, list(filter(None, map(clean, cells)))) for line, cells in table.rows]
    names = [(line, cells) for line, cells in names if cells and not cells[0].startswith("#")]
    if all(len(cells) == 1 for _, cells in names):
        names = [(line, cells[0].split()) for line, cells in names]
    rows = [Row(line, source=cells[0], target=cells[1]) for line, cells in names if len(cells) > 1]
    return Export("list of links", rows)
