"""Reads a rate from its name, in any usual spelling, or from a bit rate."""

import re
from decimal import Decimal

from ringgroom_adapters.rates.catalog import (
    ETHERNET_GROUPS,
    NAME_OF_KBPS,
    NAMED,
    STS1,
    VC4,
    Family,
    Rate,
    RateError,
    container,
)
from ringgroom_adapters.rates.numbers import format_kbps, plain, readings, unit_kbps
from ringgroom_solver.model import quote

_MAX_LENGTH = 64
_MAX_STS1S = 768
_LINE_STS1S = (1, 3, 12, 24, 48, 192, 768)
_LINE_OF_ROUND_FIGURE = {"10GbE": "OC-192", "40GbE": "OC-768", "100GbE": "OTU4"}

_SEPARATORS = re.compile(r"[\s_()\-\u2010-\u2015\u2212]+")
_BIT_RATE = re.compile(r"([\d.,][\d.,'\u2019\s]*(?:e[+-]?\d+)?)\s*([a-z/ ]*)", re.I)
_TWO_NAMES = re.compile(r"([^/()]+)(?:/([^/()]+)|\(([^()]+)\))")
_CHANNELS = re.compile(
    r"(?:(?P<before>\d{1,4})[x×*])?"
    r"(?:(?P<name>ds0|e0)s?|(?P<kbps>64|56)(?:k(?:b(?:its?)?(?:/s|ps)?)?)?)"
    r"(?(before)|(?:[x×*](?P<after>\d{1,4}))?)"
)
_SERIES = re.compile(r"(oc|sts|stm|vc4|au4)0*(\d{1,3})c?")
_GROUP = re.compile(r"(vt1\.?5|vt2|vc1[12]|vc[34]|sts1|sts3c)(\d{1,3})v")
_ETHERNET_WORDS = (
    (re.compile(r"^gigabit|(?<=\d)gigabit"), "g"),
    (re.compile(r"eth(ernet)?"), "e"),
    (re.compile(r"^1000base[a-z]{1,2}"), "gbe"),
    (re.compile(r"^100base[a-z]{1,2}"), "fe"),
    (re.compile(r"gbase[a-z]{1,2}\d?"), "gbe"),
    (re.compile(r"(?<=e)lan(phy)?$"), ""),
)


def parse_rate(text: str, unit: Decimal | None = None) -> Rate:
    """The rate that `text` names. `unit` is the kbit/s that a bare number counts."""
    text = text.strip()
    if len(text) <= _MAX_LENGTH:
        key = _SEPARATORS.sub("", text.lower())
        if rate := _named(key) or _channels(key) or _named_twice(text):
            return rate
        if (match := _BIT_RATE.fullmatch(text)) and (values := readings(match[1].strip())):
            if not match[2] and unit is None:
                raise RateError(f"{quote(text)} has no unit; add one, such as kbit/s or Mbit/s")
            if size := unit_kbps(match[2]) if match[2] else unit:
                return _of_kbps(_meant(text, values, size))
    raise RateError(
        f"{quote(text)} is not a known rate; write a name such as DS3, STS-3c, VC-4, GbE or ODU0, "
        "or a bit rate such as 200 Mbit/s"
    )


def find_rate(text: str) -> Rate | None:
    """The rate that `text` names, if it names one."""
    try:
        return parse_rate(text)
    except RateError:
        return None


def parse_line_rate(text: str) -> Rate:
    """The line that `text` names: OC-N, STM-N or OTUk."""
    rate = find_rate(text) or Rate("")
    if rate.name in _LINE_OF_ROUND_FIGURE and "e" not in text.lower():
        return parse_rate(_LINE_OF_ROUND_FIGURE[rate.name])
    if rate.family is Family.OTN and rate.odu != "ODU0":
        return rate
    whole_signal = rate.name.startswith(("OC", "STS", "STM")) and rate.members == 1
    if whole_signal and rate.width // STS1 in _LINE_STS1S:
        return rate
    raise RateError(
        f"{quote(text)} is not a line rate; use OC-1 to OC-768, STM-0 to STM-256 or OTU1 to OTU4"
    )


def _named(key: str) -> Rate | None:
    if key in NAMED:
        return NAMED[key]
    if group := _GROUP.fullmatch(key):
        member, members = _named(group[1]), int(group[2])
        if member and 1 <= members <= 256:
            return container(f"{member.name}-{members}v", member.family, member.width, members)
    if series := _SERIES.fullmatch(key):
        return _in_series(series[1], int(series[2]))
    return _ethernet(key)


def _channels(key: str) -> Rate | None:
    """A DS0 or E0, or one circuit of several such channels: 12x64k."""
    match = _CHANNELS.fullmatch(key)
    if not match or not (match["before"] or match["after"] or match["name"]):
        return None
    number = int(match["before"] or match["after"] or 1)
    return _of_kbps(Decimal(number * int(match["kbps"] or 64))) if number else None


def _named_twice(text: str) -> Rate | None:
    """The first of two names for one size, as in OC-3/STM-1 or DS3 (45M)."""
    if not (names := _TWO_NAMES.fullmatch(text)):
        return None
    first, second = find_rate(names[1]), find_rate(names[2] or names[3])
    if first and first == second:
        return first
    if first and second and first.width * first.members == second.width * second.members > 0:
        return first
    return None


def _in_series(prefix: str, number: int) -> Rate | None:
    if prefix in ("oc", "sts"):
        if number != 1 and (number % 3 or not 0 < number <= _MAX_STS1S):
            return None
        suffix = "c" if prefix == "sts" and number > 1 else ""
        return container(f"{prefix.upper()}-{number}{suffix}", Family.SONET, number * STS1)
    if prefix == "stm":
        known = number in (0, 1, 4, 16, 64, 256)
        return container(f"STM-{number}", Family.SDH, number * VC4 or STS1) if known else None
    known = 2 <= number <= 256
    return container(f"VC-4-{number}c", Family.SDH, number * VC4) if known else None


def _ethernet(key: str) -> Rate | None:
    bare = key.removesuffix("vcat").removesuffix("ccat")
    for words, short in _ETHERNET_WORDS:
        bare = words.sub(short, bare)
    rate = NAMED.get(bare)
    if rate is None or rate.family is not None:
        return None
    if not key.endswith("vcat"):
        return rate
    if rate.name not in ETHERNET_GROUPS:
        return None
    width, members = ETHERNET_GROUPS[rate.name]
    return rate._replace(name=f"{rate.name}-VCAT", width=width, members=members)


def _meant(text: str, values: list[Decimal], unit: Decimal) -> Decimal:
    """The kbit/s meant by a number whose separator may mark decimals or thousands."""
    if len(values) == 1:
        return values[0] * unit
    small, large = (value * unit for value in values)
    if "." in text and unit > 1:
        if small in NAME_OF_KBPS or large not in NAME_OF_KBPS:
            return small
    elif (small in NAME_OF_KBPS) != (large in NAME_OF_KBPS):
        return small if small in NAME_OF_KBPS else large
    elif small < 1000 and unit <= 1:  # nobody sizes a circuit to a fraction of a kbit/s
        return large
    raise RateError(
        f"{quote(text)} may mean {format_kbps(small)} or {format_kbps(large)}; "
        f"write it with no separator, as in {plain(large)} kbit/s"
    )


def _of_kbps(kbps: Decimal) -> Rate:
    if kbps in NAME_OF_KBPS:
        return parse_rate(NAME_OF_KBPS[kbps])
    if not Decimal("0.001") <= kbps <= 10**12:
        raise RateError(f"a circuit cannot run at {plain(kbps)} kbit/s; give its real rate")
    return Rate(format_kbps(kbps), kbps=kbps)
