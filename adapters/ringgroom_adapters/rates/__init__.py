"""Rate names and bit rates, turned into slots. docs/importing.md has the rules."""

from ringgroom_adapters.rates.sizing import Granularity, Sizing, resolve_sizes
from ringgroom_adapters.rates.slots import slots_within

__all__ = ["Granularity", "Sizing", "resolve_sizes", "slots_within"]
