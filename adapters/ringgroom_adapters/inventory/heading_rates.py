"""The rate that a table's title, or its sheet's name, gives to rows that have none."""

from collections.abc import Sequence

from ringgroom_adapters.inventory.export import Export, HeadingRate
from ringgroom_adapters.inventory.formats import circuit_table
from ringgroom_adapters.inventory.headings import Heading, is_line_rate, parse_heading
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_solver.model import quote


def title_rate(export: Export) -> Rate | None:
    """That of the nearest title that names one."""
    rates = (parse_heading(title).rate for title in reversed(export.titles))
    return None if export.unit else next(filter(None, rates), None)


def name_rates(exports: Sequence[Export], rates: Sequence[Rate | None], source: str) -> None:
    """Among tables that are told apart by rate, the rate can only be the circuits'."""
    for export, rate in zip(exports, rates, strict=True):
        if rate and not (export.heading_rate and export.heading_rate.is_sure):
            export.heading_rate = HeadingRate(rate, source, is_sure=True)


def guess_rate(export: Export) -> None:
    """The title or the sheet of a lone table may name its circuits' rate, the line's or neither."""
    titles = export.titles[::-1] if export.format == circuit_table.FORMAT else []
    texts = [*(("its title", title) for title in titles), ("its sheet's name", export.sheet)]
    named = [(source, text, parse_heading(text)) for source, text in texts]
    rates = {heading.rate for _, _, heading in named if heading.rate}
    is_alone = sum(not is_line_rate(rate) for rate in rates) <= 1
    for source, text, heading in sorted(named, key=lambda each: _may_be_line(each[2])):
        if export.heading_rate or export.unit or not heading.rate:
            continue
        if heading.counts_rate and is_alone:
            export.heading_rate = HeadingRate(heading.rate, source, is_sure=False)
        elif not is_line_rate(heading.rate):
            export.size_doubt = export.size_doubt or doubt(heading.rate, f"{source} {quote(text)}")


def _may_be_line(heading: Heading) -> bool:
    return heading.rate is not None and is_line_rate(heading.rate)


def doubt(rate: Rate, source: str) -> str:
    return (
        f"{source} names {rate.name}; give --default-rate {rate.name} if that is the rate of its "
        "circuits, or take one slot a circuit with --column rate="
    )
