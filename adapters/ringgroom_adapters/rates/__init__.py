"""Rate names and bit rates, turned into slots. docs/importing.md has the rules."""

from ringgroom_adapters.rates.division import Granularity, LineSize
from ringgroom_adapters.rates.sizing import Sizer, Sizing
from ringgroom_adapters.rates.slots import slots_within

__all__ = ["Granularity", "LineSize", "Sizer", "Sizing", "slots_within"]
