"""The layout of one wavelength on a grid with a column for each span."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ringgroom_adapters.reports.usage import LegRow, WavelengthUse
from ringgroom_adapters.reports.wording import runs

_ROW_HEIGHT = 17


class LoadRun(NamedTuple):
    """Spans `first` to `stop` - 1, which all have `load` slots in use."""

    first: int
    stop: int
    load: int


class Band(NamedTuple):
    """A row of the slot map: adjacent slots that no leg starts or ends among."""

    first_slot: int
    last_slot: int

    @property
    def height(self) -> int:
        return _ROW_HEIGHT + round(3 * math.log2(self.last_slot - self.first_slot + 1))


class Bar(NamedTuple):
    """A leg, or a run of its slots on one side of the first node. Ranges are of bands and spans."""

    leg: LegRow
    first_band: int
    stop_band: int
    first_span: int
    stop_span: int


class SlotFigure(NamedTuple):
    bands: list[Band]
    bars: list[Bar]
    reserved: list[range]  # of bands


def load_runs(use: WavelengthUse) -> Iterator[LoadRun]:
    """The stretches that carry anything. A load changes only at an ADM."""
    for first, stop in pairwise(sorted({0, *use.adms, use.node_count})):
        if load := use.span_loads[first]:
            yield LoadRun(first, stop, load)


def draw_slots(use: WavelengthUse) -> SlotFigure:
    """Its size follows the number of legs, however many slots the line has."""
    held = [(leg, run) for leg in use.legs for run in runs(leg.slots)]
    reserved = list(runs(use.facts.reserved))
    edges = {1, use.facts.capacity + 1}
    for run in (*reserved, *(run for _, run in held)):
        edges.update((run.start, run.stop))
    band_at = {slot: band for band, slot in enumerate(sorted(edges))}
    return SlotFigure(
        [Band(first, stop - 1) for first, stop in pairwise(band_at)],
        [
            Bar(leg, band_at[run.start], band_at[run.stop], *stretch)
            for leg, run in held
            for stretch in _drawn_stretches(use, leg)
        ],
        [range(band_at[run.start], band_at[run.stop]) for run in reserved],
    )


def _drawn_stretches(use: WavelengthUse, leg: LegRow) -> Iterable[tuple[int, int]]:
    """On a UPSR every bar would fill its row, so there it only joins the leg's two nodes."""
    if use.holds_every_span:
        return [(min(leg.start, leg.end), max(leg.start, leg.end))]
    return use.stretches(leg)
