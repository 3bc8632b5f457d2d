"""Says what an import understood, so that a wrong reading is seen at once."""

from collections import Counter

from ringgroom_adapters.inventory.export import Row
from ringgroom_adapters.inventory.quantities import Size, nominal_kbps
from ringgroom_adapters.plurals import counted

_BUSIEST = 5
_MOST_RATES = 20


def summarise(sizes: dict[Row, Size]) -> list[str]:
    """The circuits and bandwidth of each rate, and at the busiest nodes."""
    alike = Counter([(row.source, row.target, size) for row, size in sizes.items() if row.live])
    circuits: Counter[str] = Counter()
    ending: Counter[str] = Counter()
    kbps: dict[str, float] = {}
    kbps_at: dict[str, float] = {}
    kinds = {size: _kind(size) for size in {size for _, _, size in alike}}
    for (source, target, size), rows in alike.items():
        (kind, each), number = kinds[size], rows * size.circuits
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


def _kind(size: Size) -> tuple[str, float]:
    if size.rate is None:
        return f"of {counted(size.slots or 1, 'slot')}", 0
    return f"{'of ' if size.rate.name[0].isdigit() else ''}{size.rate.name}", nominal_kbps(
        size.rate
    )


def _in_brackets(kbps: float) -> str:
    for unit, size in (("Tbit/s", 1e9), ("Gbit/s", 1e6), ("Mbit/s", 1e3), ("kbit/s", 1)):
        if kbps >= size:
            return f" ({float(f'{kbps / size:.3g}'):g} {unit})"
    return ""
