"""Numbers and sizes of circuits, as cells write them."""

import re
from decimal import Decimal
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.rates.catalog import (
    NAME_OF_KBPS,
    ODU0_KBPS,
    PAYLOAD_KBPS,
    STS1,
    Rate,
    RateError,
)
from ringgroom_adapters.rates.names import find_rate, parse_rate
from ringgroom_adapters.rates.numbers import plain, readings
from ringgroom_solver.core import MAX_CIRCUITS
from ringgroom_solver.model import quote

_LONGEST = 80
_TIMES = (
    re.compile(r"(?P<number>\d{1,9}) ?[x×*] ?(?P<rate>.+)"),
    re.compile(r"(?P<rate>.+?) ?[x×*] ?(?P<number>\d{1,9})"),
)
_BESIDE = re.compile(r"(?P<number>\d{1,9})(?: |[ -]?(?=[a-z]))(?P<rate>.+)")
_OTHER_ETHERNETS = re.compile(r"(?:5|25|50|200|400|800) ?g")  # 25GE is not 25 GbEs
_EXPONENT_OR_CARRIER = re.compile(r"\d+e[34]")
# A signal's own rate is listed before its roundings.
_KBPS = {name: float(kbps) for kbps, name in reversed(NAME_OF_KBPS.items())}
_KBPS_OF_WIDTH = {
    parse_rate(name).width: _KBPS[name] for name in _KBPS if name.startswith(("V", "STS"))
}


class Size(NamedTuple):
    circuits: int
    rate: Rate | None = None
    slots: int = 0  # 0 if the row gives none


class Multiple(NamedTuple):
    circuits: int
    rate: Rate


def nominal_kbps(rate: Rate) -> float:
    """The rate of a signal, or the payload of a container."""
    if rate.name.startswith("STM"):
        return rate.width // STS1 * _KBPS["OC-1"]
    if known := float(rate.kbps) or _KBPS.get(rate.name.removesuffix("-VCAT")):
        return known
    if not rate.width:
        return _KBPS.get(rate.odu, ODU0_KBPS)
    return rate.members * _KBPS_OF_WIDTH.get(rate.width, rate.width / STS1 * PAYLOAD_KBPS[STS1])


def find_plural(text: str) -> Rate | None:
    """The rate of DS3, DS3s or DS3's."""
    return find_rate(text) or find_rate(text.removesuffix("s").removesuffix("'"))


def parse_multiple(text: str) -> Multiple | None:
    """Such as 3 x DS3, DS3*3, 3 DS3s or 4E1. 4x64k is one circuit, and so is 10GE."""
    if len(text) > _LONGEST or text.isdecimal():
        return None
    text = fold(text)
    match = _TIMES[0].fullmatch(text) or _TIMES[1].fullmatch(text)
    if not (match or _OTHER_ETHERNETS.match(text) or find_rate(text)):
        match = _BESIDE.fullmatch(text)
    rate = find_plural(match["rate"]) if match else None
    return Multiple(int(match["number"]), rate) if match and rate and not rate.kbps else None


def _is_exponent_or_carrier(text: str) -> bool:
    """Such as 2e3, which may be 2,000 or two E3s."""
    return bool(_EXPONENT_OR_CARRIER.fullmatch(text))


def parse_quantity(text: str, what: str) -> Multiple | None:
    """The circuits of a cell that counts them and names their rate. None for a bare number."""
    if _is_exponent_or_carrier(text):
        raise RateError(
            f"{what} may mean {plain(Decimal(text))} or {text.upper().replace('E', ' x E')}; "
            "write one of those"
        )
    return parse_multiple(text)


def parse_size(text: str, unit: Decimal | Rate | None) -> Size:
    """The circuits in a cell of rates. `unit` is what a bare number counts."""
    if isinstance(unit, Decimal) and readings(text):
        multiple = beside_bit_rates(text, f"the rate {quote(text)}")
    else:
        multiple = parse_quantity(text, f"the rate {quote(text)}")
    if multiple:
        return Size(multiple.circuits, multiple.rate)
    if isinstance(unit, Rate):
        if readings(text):
            return Size(whole_number(text, "number of circuits"), unit)
        unit = None
    if unit is None and readings(text):
        raise RateError(
            f"the rate {quote(text)} has no unit; give one such as --unit Mbit/s, or "
            "--column slots=NAME if the column counts slots"
        )
    return Size(1, parse_rate(text if text.isascii() else fold(text), unit))


def beside_bit_rates(text: str, what: str) -> Multiple | None:
    """Among bit rates 1e3 is a thousand, and 1E3 is in doubt. Nobody writes 40 as 4E1."""
    if _is_exponent_or_carrier(text.lower()):
        return None if text.islower() else parse_quantity(text.lower(), what)
    return parse_multiple(text)


def parse_count(text: str) -> tuple[int, Rate | None]:
    return parse_quantity(text, f"the count {quote(text)}") or (whole_number(text, "count"), None)


def is_quantity(text: str) -> bool:
    """Whether a cell holds a number, or a number of circuits."""
    if text.isdecimal() or len(text) > _LONGEST:
        return len(text) <= _LONGEST
    return any(map(str.isdigit, text)) and bool(readings(fold(text)) or parse_multiple(text))


def whole_number(text: str, what: str) -> int:
    values = readings(fold(text))
    if len(values) == 2 and "." in text:
        raise RateError(
            f"the {what} {quote(text)} may mean {plain(values[0])} or {plain(values[1])}; "
            "write it with no separator"
        )
    if not values or values[-1] != values[-1].to_integral_value():
        raise RateError(f"the {what} {quote(text)} is not a whole number of 0 or more")
    return within_limit(int(values[-1]))


def amount(text: str, what: str) -> Decimal:
    values = readings(fold(text))
    if len(values) == 1:
        return values[0]
    if not values:
        raise RateError(f"{what} is not a number of 0 or more")
    raise RateError(
        f"{what} may mean {plain(values[0])} or {plain(values[1])}; "
        "write it with no thousands separator, or with more or fewer than three decimals"
    )


def within_limit(number: int) -> int:
    if number > MAX_CIRCUITS:
        raise RateError(
            f"asks for {number:,}, and the limit is {MAX_CIRCUITS:,} circuits; "
            "check the number and its --unit"
        )
    return number
