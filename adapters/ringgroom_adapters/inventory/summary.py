"""Says what an import understood, so that a wrong reading is seen at once."""

from collections import Counter
from functools import cache

from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.quantities import Size, nominal_kbps
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates.catalog import Rate

_BUSIEST = 5
_MOST_RATES = 20


def summarise(sizes: dict[Row, Size]) -> list[str]:
    """The circuits and bandwidth of each rate, and at the busiest nodes."""
    # Rows share a few sizes, and an identity is far quicker to look up than a size.
    distinct = dict(zip(map(id, sizes.values()), sizes.values(), strict=True))
    alike = Counter(
        [
            (row.source, row.target, id(size))
            for row, size in sizes.items()
            if not (row.filtered or row.unusable)
        ]
    )
    circuits: Counter[str] = Counter()
    ending: Counter[str] = Counter()
    kbps: dict[str, float] = {}
    kbps_at: dict[str, float] = {}
    kind_of = cache(_kind)
    for (source, target, key), rows in alike.items():
        size = distinct[key]
        (kind, each), number = kind_of(size.rate, size.slots), rows * size.circuits
        circuits[kind] += number
        kbps[kind] = kbps.get(kind, 0) + number * each
        for node in (source, target):
            ending[node] += number
            kbps_at[node] = kbps_at.get(node, 0) + number * each
    if not circuits:
        return []
    ranked = sorted(circuits, key=lambda kind: (-kbps[kind], -circuits[kind], kind))
    rates = [f"{circuits[kind]:,} {kind}{_in_brackets(kbps[kind])}" for kind in ranked]
    rates[_MOST_RATES:] = ["and more"] if rates[_MOST_RATES:] else []
    busiest = sorted(ending, key=lambda node: (-kbps_at[node], -ending[node], node))[:_BUSIEST]
    nodes = (f"{n} {counted(ending[n], 'circuit')}{_in_brackets(kbps_at[n])}" for n in busiest)
    total = f"{counted(circuits.total(), 'circuit')}{_in_brackets(sum(kbps.values()))}"
    return [f"Understood {total}: {', '.join(rates)}.", f"Busiest nodes: {', '.join(nodes)}."]


def _kind(rate: Rate | None, slots: int) -> tuple[str, float]:
    """What to call circuits of a size, and the kbit/s of each if it is known."""
    if rate is None:
        return f"of {counted(slots or 1, 'slot')}", 0
    return f"of {rate.name}" if rate.name[0].isdigit() else rate.name, nominal_kbps(rate)


def _in_brackets(kbps: float) -> str:
    for unit, size in (("Tbit/s", 1e9), ("Gbit/s", 1e6), ("Mbit/s", 1e3), ("kbit/s", 1)):
        if kbps >= size:
            return f" ({float(f'{kbps / size:.3g}'):g} {unit})"
    return ""
