"""What the exports of NetBox and Nautobot have in common: terminations to join to circuits."""

from collections.abc import Iterator, Sequence

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import Export, Row
from ringgroom_adapters.plurals import counted
from ringgroom_solver import Fault
from ringgroom_solver.model import quote, raise_faults

CIRCUITS, TERMINATIONS = "circuits", "terminations"

_KINDS = {
    "providernetwork": "a provider network",
    "region": "a region",
    "sitegroup": "a site group",
    "location": "a location, whose site is in the terminations CSV (All Data)",
}

_MOST_NAMED = 50

_Ends = dict[str, Row]  # a circuit's terminations, by side


def not_a_site(name: str, kind: str) -> str:
    """What an end of a kind such as dcim.region is. Empty for a site."""
    if kind == "dcim.site":
        return ""
    what = _KINDS.get(fold(kind).rpartition(".")[2])
    return f"{quote(name)} is {what}" if what and name else ""


def speed(kbps: str) -> str:
    """A speed as a rate. NetBox writes 0 for none."""
    if kbps in ("", "0"):
        return ""
    return kbps if kbps[-1].isalpha() else f"{kbps} kbit/s"


def termination(row: Row) -> Row:
    """Check a row that is one end of a circuit."""
    side, row.side = row.side, fold(row.side)
    if row.live and not row.id:
        row.unusable = "names no circuit"
    elif row.live and row.side not in ("a", "z"):
        row.unusable = f"its side is {quote(side)}; a termination's side is A or Z"
    return row


def join_terminations(exports: Sequence[Export]) -> list[str]:
    """Give circuits the ends in the terminations, or else make circuits of them. Returns notes."""
    terminations = _pair_up([row for row in _rows(exports, TERMINATIONS) if row.live])
    if not terminations:
        return []
    if any(export.part == CIRCUITS for export in exports):
        disagreements = list(_complete(_rows(exports, CIRCUITS), terminations))
        if more := len(disagreements[_MOST_NAMED:]):
            disagreements[_MOST_NAMED:] = [f"The exports disagree on {counted(more, 'more end')}."]
        return disagreements
    for ends in terminations:
        first, *others = ends.values()
        _take_ends(first, ends, alone=True)
        for row in others:
            row.filtered = "the second end of a circuit"
    return [
        "Terminations have no status, type or commit rate, so decommissioned circuits are "
        "included. Add the circuits export to get them."
    ]


def check_pages(exports: Sequence[Export], skip_unusable: bool) -> list[str]:
    """Missing pages fail the import, as unusable rows do. Returns notes."""
    gaps = [gap for kind in (CIRCUITS, TERMINATIONS) if (gap := _missing_pages(exports, kind))]
    if not skip_unusable:
        remedy = "give every page as a FILE, or import only these with --skip-unusable"
        raise_faults(Fault("files", f"pages are missing: {gap}; {remedy}") for gap in gaps)
    return [f"Pages are missing: {gap}." for gap in gaps]


def _missing_pages(exports: Sequence[Export], kind: str) -> str:
    parts = [export for export in exports if export.part == kind]
    if promised := max((part.promised_rows for part in parts), default=0):
        held = len({(row.key, row.id, row.side) for row in _rows(exports, kind)})
        gap = f"the files hold {held:,} of {promised:,} {parts[0].format}"
        return gap if held < promised else ""
    if parts and all(part.awaits_page for part in parts):  # paging by cursor gives no count
        return f"the files lack the last page of {parts[0].format}"
    return ""


def _rows(exports: Sequence[Export], kind: str) -> list[Row]:
    return [row for export in exports if export.part == kind for row in export.rows]


def _pair_up(rows: list[Row]) -> list[_Ends]:
    circuits: dict[tuple[str, str], _Ends] = {}
    for row in rows:
        ends = circuits.setdefault((row.id, fold(row.owner)), {})
        first = ends.setdefault(row.side, row)
        if first is row:
            continue
        if first.source == row.source:
            row.filtered = "a repeat"
        else:
            row.unusable = f"{first.where} gives this side of {quote(row.id)} another end"
    return list(circuits.values())


def _complete(circuits: list[Row], terminations: list[_Ends]) -> Iterator[str]:
    """Yields a note on each end that the two exports disagree on."""
    # Exports differ in whether they tell a circuit's provider, its key, or neither.
    index: dict[tuple[str, ...], list[_Ends]] = {}
    for ends in terminations:
        for row in ends.values():
            row.filtered = "a termination of a circuit that is not in the circuits export"
        for identity in ((row.id, row.provider), (row.id, "", row.key), (row.id,)):
            index.setdefault(identity, []).append(ends)
    for circuit in circuits:
        identities: list[tuple[str, ...]] = [(circuit.id, circuit.provider), (circuit.id, "")]
        if not circuit.provider:
            identities = [(circuit.id,)]
        if circuit.key:
            identities.insert(0, (circuit.id, "", circuit.key))
        found = next((index[identity] for identity in identities if identity in index), [])
        if len(found) < 2 and fold(circuit.status) != "decommissioned":
            yield from _disagreements(circuit, found[0] if found else {})
        if len(found) == 1:
            _take_ends(circuit, found[0], alone=False)
            for row in found[0].values():
                row.filtered = "a termination, joined to its circuit"


def _disagreements(circuit: Row, ends: _Ends) -> Iterator[str]:
    for side, name in (("a", circuit.source), ("z", circuit.target)):
        end = ends.get(side)
        if not name or (end and fold(name) in (fold(end.source), fold(end.point))):
            continue
        other = f"put it at {quote(end.source)}, which was taken" if end else "give it none"
        yield (
            f"The exports disagree on {quote(circuit.id)}: its {side.upper()} end is {quote(name)} "
            f"in {circuit.where}, but the terminations {other}. Export both again."
        )


def _take_ends(circuit: Row, ends: _Ends, alone: bool) -> None:
    source = ends["a"].source if "a" in ends else "" if alone else circuit.source
    target = ends["z"].source if "z" in ends else "" if alone else circuit.target
    circuit.source, circuit.target = source, target
    circuit.not_a_site = next((row.not_a_site for row in ends.values() if row.not_a_site), "")
    speeds = (ends[side].rate for side in sorted(ends))
    circuit.rate = circuit.rate or next(filter(None, speeds), "")
