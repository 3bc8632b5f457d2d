"""What the options and the ring say of the sizes that rows leave open."""

from collections import Counter
from decimal import Decimal
from functools import cache

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import Export, HeadingRate
from ringgroom_adapters.inventory.heading_rates import doubt
from ringgroom_adapters.inventory.headings import is_line_rate
from ringgroom_adapters.inventory.quantities import nominal_kbps
from ringgroom_adapters.protobuf.granularity import divide
from ringgroom_adapters.rates.catalog import COLUMN, NAMED, Family, Rate, RateError
from ringgroom_adapters.rates.names import find_rate, parse_rate
from ringgroom_adapters.rates.numbers import unit_kbps
from ringgroom_adapters.rates.slots import default_slot
from ringgroom_solver.model import quote


def parse_unit(text: str) -> Decimal | Rate | None:
    """kbit/s for a unit of bit rate, a rate whose circuits are counted, or None for one slot."""
    if fold(text) in ("circuits", "circuit", "slots", "slot"):
        return None
    try:
        return unit_kbps(text) or parse_rate(text)
    except RateError:
        raise RateError(
            f"{quote(text)} is not a unit; use one such as kbit/s or Mbit/s, a rate such as STS-1, "
            'or "circuits"'
        ) from None


class Assumptions:
    def __init__(self, problem: pb.Problem, options: inventory_pb2.ImportOptions) -> None:
        self.unit = options.unit
        self.unit_kbps = unit_kbps(options.unit)
        self.unit_rate = None if self.unit_kbps else find_rate(options.unit)
        self.default_rate = parse_rate(options.default_rate) if options.default_rate else None
        self.has_no_rates = "rate" in options.columns and not options.columns["rate"]
        division = divide(problem, ())[0]
        slot, self._line = division.slot or default_slot(Family.SONET), division.line
        self.slot = NAMED["vt1.5"] if slot == COLUMN else slot  # no circuit is of one column
        self.assumed: Counter[str] = Counter()  # how many rows each assumption was made for
        self.heading_rate = cache(self._heading_rate_of)

    def _heading_rate_of(self, export: Export) -> HeadingRate | None:
        """A lone sheet called OC-48 is more likely named for its ring than for its circuits."""
        named = export.heading_rate
        if named is None or self.has_no_rates:
            return None
        if named.is_sure or named.is_of_circuits or not is_line_rate(named.rate):
            return named
        if self._line is None:
            export.size_doubt = export.size_doubt or doubt(named.rate, named.source)
            return None
        return named if nominal_kbps(named.rate) < nominal_kbps(self._line) * 0.9 else None
