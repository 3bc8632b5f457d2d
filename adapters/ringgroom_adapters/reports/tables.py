"""The tables that stand beside the work order: steps, windows, cards, wavelengths and the bill."""

from collections.abc import Iterable, Iterator
from itertools import chain

from ringgroom_adapters.reports import wording
from ringgroom_adapters.reports.cards import REUSE, CardJob, CardWork
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.report import Report
from ringgroom_adapters.reports.rows import Cell, Row, Table, with_carried
from ringgroom_adapters.reports.wavelengths import WavelengthFacts
from ringgroom_adapters.reports.windows import Step, Window
from ringgroom_solver import Adm, Status

_STEP_HEADER = (
    *("Step", "Action", "Circuit ID", "Circuit", "Ends", "From", "To"),
    *("Changes ADMs", "Rate", "From address", "To address", "From channel", "To channel"),
)
_WAVELENGTH_HEADER = ("Wavelength", "Wavelength name", "ITU channel", "Line", "Line rate")


def steps(report: Report, changes: Changes, window: Window) -> Table:
    """A window of a programme also has the cards to fit first, and those to take out last."""
    rows: Iterable[Row] = map(_step_row, window.steps)
    if report.windows:
        first, last = changes.cards[window.number]
        rows = chain(_card_rows(first, "To"), rows, _card_rows(last, "From"))
    return with_carried(report, Table(_STEP_HEADER, rows), id_column=2)


def windows(report: Report, changes: Changes) -> Table:
    """A reused ADM is one that an earlier window freed."""
    header = (
        *("Window", "Moves", "Port moves", "Freed", "Installed", "Reused"),
        *("ADMs", "Wavelengths", "Cost", "Bound", "Gap"),
    )
    rows = (_window_row(one, changes.cards[one.number]) for one in changes.windows)
    table = Table(header, rows).without_empty("Reused")
    return table if report.problem.lines else table.without("Cost")


def adms_by_node(report: Report) -> Table:
    lists = {"ADMs": report.layout.adms_by_node}
    lists |= report.changes.adm_lists if report.changes else {}
    header = ["Node"]
    for heading in lists:
        header += [heading, f"{heading}: wavelengths"]
    rows = []
    for node in dict.fromkeys(node for by_node in lists.values() for node in by_node):
        row: list[Cell] = [node]
        for by_node in lists.values():
            numbers = by_node.get(node, [])
            row += [len(numbers), report.layout.wavelengths.listed(numbers)]
        rows.append(row)
    return Table(header, rows)


def cards_recovered(report: Report, changes: Changes) -> Table:
    """A row for each installed card that the plan does without, by site."""
    last_freed = {adm: number for number, cards in changes.cards.items() for adm in cards.last}
    rows = (
        (
            node,
            *_wavelength_cells(changes.before.wavelengths[number]),
            last_freed[Adm(node, number)],
        )
        for node, numbers in changes.adm_lists["ADMs freed"].items()
        for number in numbers
    )
    table = Table(("Node", *_WAVELENGTH_HEADER, "Window"), rows)
    return table if report.windows else table.without("Window")


def wavelengths(report: Report) -> Table:
    header = ("ADMs", "Circuits", "Working slots", "Busiest span", "Reserved slots", "ADMs at")
    rows = (
        (
            *_wavelength_cells(use.facts),
            *(len(use.adms), use.circuits, use.facts.capacity, max(use.span_loads)),
            reserved_slots(use.facts),
            ", ".join(report.nodes[position] for position in use.adms),
        )
        for use in report.layout.uses.values()
    )
    return Table((*_WAVELENGTH_HEADER, *header), rows)


def reserved_slots(facts: WavelengthFacts) -> str:
    return "all" if facts.is_reserved else wording.as_ranges(facts.reserved)


def bill_of_materials(report: Report) -> Table:
    """By site and line, then for all sites, and with prices the total cost."""
    bill = report.bill
    rows: list[Row] = [*bill.by_site, *bill.totals]
    if report.problem.lines:
        rows.append(("Total", *[None] * 6, bill.cost))
    table = Table(("Site", "Item", "Line", "Rate", "Quantity", "New", "Freed", "Cost"), rows)
    table = table if report.changes else table.without("New", "Freed")
    return (table if report.problem.lines else table.without("Line", "Cost")).without_empty("Rate")


def _step_row(step: Step) -> Row:
    before, after = step.before, step.after
    return (
        *(step.number, step.action, step.demand_id, step.circuit, step.ends),
        *(before.words, after.words, "yes" if step.changes_adms else "no", step.rate),
        *(before.address, after.address, before.channels, after.channels),
    )


def _window_row(window: Window, cards: CardWork) -> Row:
    summary, migration = window.summary, window.migration
    reused = sum(cards.first[adm].action == REUSE for adm in migration.adms_to_install)
    return (
        *(window.number, summary.moves, window.port_moves),
        *(len(migration.adms_freed), len(migration.adms_to_install) - reused, reused),
        *(summary.adms, summary.wavelengths, summary.cost, summary.lower_bound),
        "optimal" if summary.status is Status.OPTIMAL else wording.percent(summary.gap),
    )


def _card_rows(jobs: dict[Adm, CardJob], side: str) -> Iterator[Row]:
    for (node, _), (action, facts) in jobs.items():
        cells = {"Action": action, "Ends": node, "Rate": facts.line_name or facts.line_rate}
        cells |= {side: facts.title, f"{side} channel": facts.channel_number}
        yield [cells.get(heading) for heading in _STEP_HEADER]


def _wavelength_cells(facts: WavelengthFacts) -> Row:
    channel = facts.channel.number if facts.channel else None
    return facts.number, facts.name, channel, facts.line_name, facts.line_rate
