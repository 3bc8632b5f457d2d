"""The bill of materials: ADMs by site and line, and wavelengths by line."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.layout import Layout
from ringgroom_solver import Line

ALL_SITES = "All sites"


class Item(NamedTuple):
    """A row of the bill. `new` of the plan's `quantity` must be bought, and `freed` come back."""

    site: str
    item: str
    line: str
    rate: str
    quantity: int
    new: int
    freed: int
    cost: int


class Bill(NamedTuple):
    by_site: list[Item]
    totals: list[Item]  # for each line, its ADMs and then its wavelengths

    @property
    def cost(self) -> int:
        return sum(item.cost for item in self.totals)


class _Kind(NamedTuple):
    line: Line | None
    rate: str

    def item(self, site: str, item: str, counts: Counter[str]) -> Item:
        line, quantity, new = self.line, counts["quantity"], counts["new"]
        if line is None:
            cost = 0
        elif item == "ADM":
            cost = quantity * line.adm_price + new * line.new_adm_price
        else:
            cost = quantity * line.wavelength_price
        name = line.name if line else ""
        return Item(site, item, name, self.rate, quantity, new, counts["freed"], cost)


def bill_of(plan: Layout, changes: Changes | None = None) -> Bill:
    """Without changes, everything is new. With prices, the total is the plan's cost."""
    lit = {use.facts.number for use in plan.lit}
    was_lit = {use.facts.number for use in changes.before.lit} if changes else set()
    columns = [
        ("quantity", plan, plan.adms, lit),
        ("new", plan, changes.to_install if changes else plan.adms, lit - was_lit),
    ]
    if changes:
        columns.append(("freed", changes.before, changes.freed, was_lit - lit))
    at_sites: dict[str, dict[_Kind, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    in_all: dict[str, dict[_Kind, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for column, layout, adms, wavelengths in columns:
        for node, number in adms:
            at_sites[node][_kind(layout, number)][column] += 1
            in_all["ADM"][_kind(layout, number)][column] += 1
        for number in wavelengths:
            in_all["Wavelength"][_kind(layout, number)][column] += 1
    sites = (changes.before if changes else plan).adms_by_node
    return Bill(
        [one for site in sites for one in _items(site, "ADM", at_sites[site])],
        [one for item in ("ADM", "Wavelength") for one in _items(ALL_SITES, item, in_all[item])],
    )


def cost_as_it_stands(layout: Layout) -> int:
    """What the ring in service costs at the lines' prices, with nothing to buy."""
    adm_lines = (layout.wavelengths[adm.wavelength].line for adm in layout.adms)
    lines = (use.facts.line for use in layout.lit)
    adms = sum(line.adm_price for line in adm_lines if line)
    return adms + sum(line.wavelength_price for line in lines if line)


def _kind(layout: Layout, number: int) -> _Kind:
    facts = layout.wavelengths[number]
    return _Kind(facts.line, facts.line_rate)


def _items(site: str, item: str, counts: dict[_Kind, Counter[str]]) -> Iterable[Item]:
    """The slowest line first."""
    kinds = sorted(
        counts, key=lambda k: (k.line.slots_per_wavelength, k.line.name) if k.line else ()
    )
    return (kind.item(site, item, counts[kind]) for kind in kinds)
