"""Reads the ends and the rate out of a Telcordia facility id (CLFI)."""

import re
from typing import NamedTuple

# designation / facility type / [channel /] A end / Z end
_CLFI = re.compile(
    r"\w{1,5} ?([/.]) ?(\w{1,6}) ?\1(?: ?[\d-]{0,9} ?\1)?"
    r" ?([a-z][\w -]{1,10}) ?\1 ?([a-z][\w -]{1,10})",
    re.I,
)
# Letters after a T or E carrier give its framing and line code.
_FACILITY = re.compile(r"([te][13])[a-z]*|(oc|stm|sts?)0*(\d+)[a-z]*|(10ge|ge)(?:1[a-z]?)?", re.I)


class Clfi(NamedTuple):
    source: str
    target: str
    rate: str  # empty for a facility type that is not known


def parse_clfi(text: str) -> Clfi | None:
    """Such as 101/T3/TAMPFLXAHZZ/MIAMFLGRK01."""
    match = _CLFI.fullmatch(text)
    if match is None:
        return None
    rate = ""
    if facility := _FACILITY.fullmatch(match[2].upper()):
        carrier, series, number, ethernet = facility.groups()
        rate = carrier or ethernet or f"{'STS' if series == 'ST' else series}-{number}"
    return Clfi(match[3].strip(), match[4], rate)
