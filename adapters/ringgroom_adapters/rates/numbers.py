"""Numbers as people and spreadsheets write them, and units of bit rate."""

import re
from decimal import Decimal

_PLAIN = re.compile(r"(\d{1,18}([.,]\d{0,20})?|[.,]\d{1,20})(e[+-]?\d{1,2})?", re.I | re.A)
_GROUPED = re.compile(
    r"([1-9]\d{0,2}([.,' \u2019\xa0\u202f])\d{3}(?:\2\d{3}){0,4})(?:(?!\2)[.,](\d{1,20}))?", re.A
)
_UNIT = re.compile(r"([kmgt]?)(?:b(?:its?)?(?:/s|ps|/sec|persec)?|(?<=m)eg|(?<=g)ig)?")
_KBPS = {"": Decimal("0.001"), "k": Decimal(1), "m": Decimal(10**3), "g": Decimal(10**6)}
_KBPS["t"] = Decimal(10**9)


def readings(text: str) -> list[Decimal]:
    """Every value that `text` may stand for: two for 1,544 or 1.544, the smaller first."""
    text = text.removeprefix("+")
    found = []
    if _PLAIN.fullmatch(text):
        found.append(Decimal(text.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(text):
        whole, separator, fraction = grouped.groups("0")
        found.append(Decimal(f"{whole.replace(separator, '')}.{fraction}"))
    return found


def unit_kbps(text: str) -> Decimal | None:
    """The kbit/s in a unit such as Mbps, Gbit/s, G or MBITPERSEC. None if it is no unit."""
    match = _UNIT.fullmatch(text.lower().replace(" ", ""))
    return _KBPS[match[1]] if match and match[0] else None


def plain(value: Decimal) -> str:
    """`value` with no exponent and no trailing zeros."""
    return f"{value.normalize():f}"


def format_kbps(kbps: Decimal) -> str:
    """A bit rate in the largest unit that reads back with no doubt about its decimal point."""
    for unit, size in (("Gbit/s", _KBPS["g"]), ("Mbit/s", _KBPS["m"]), ("kbit/s", _KBPS["k"])):
        if kbps >= size and len(readings(number := plain(kbps / size))) == 1:
            return f"{number} {unit}"
    return f"{plain(kbps * 1000)} bit/s"
