"""What the words of a column's heading, a title or a sheet's name say about traffic."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.quantities import find_plural
from ringgroom_adapters.rates.catalog import Rate
from ringgroom_adapters.rates.names import find_rate


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_QUANTITIES = _set("qty qnty qte quant quantity quantities anz anzahl menge cantidad quantité")
_TALLIES = _set("# n nb nbr no nos nr num number numbers count counts cnt amount nombre")
_CIRCUITS = _set(
    "circuit circuits ckt ckts service services demand demands line lines link links trunks "
    "channels connections units trails paths lightpaths clients signals tributaries"
)
_FILLERS = _set("of x in the de requested required reqd needed traffic list matrix inventory")
_QUALIFIERS = _set(
    "total new spare working protected unprotected planned forecast extra additional ordered"
)
_AFTER_A_POSITION = _set("# no nr num number index position pos")
_CONTAINERS = ("STS", "VC", "VT")
_LINE_WORDS = _set("ring rings line system backbone blsr upsr sncp spring network")
_OTHER_DATA = _set(
    "% $ € £ age availability azimuth cable cables card charge code cost costs date day days db "
    "dbm delay distance distances duration eur fee fiber fibers fibre fibres floor gbp hop hops "
    "id idx index item key km lat latency latitude length lengths lng lon longitude loss margin "
    "metric mi mile miles month months mrc ms nrc order percent phone port postcode power price "
    "prices prio priority rack rank ref reference rent revenue row seq shelf sla span spans "
    "tariff term ticket time usd utilisation utilization version vlan vlans year years zip "
    "kosten preis länge datum channel wavelength lambda slot timeslot ts position frequency"
)
_TOTALS = _set(
    "total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme ergebnis "
    "gesamtergebnis totale totaal totaux \u03c3"
)
_WITH_TOTALS = _set("grand sub sous général general row column col out all per node site for")

_WORD = re.compile(r"[^\W_]+(?:\.\d+)?(?:/s\b|'s\b)?|[#%$€£]")
_RUN_TOGETHER = re.compile(r"(quantity|qty|count|number|num|nb|anzahl)?(?:of)?(.+?)(qty|count)?")
_LONGEST = 300
_LONGEST_RATE = 4  # words, as in VC 4 4 c


class Heading(NamedTuple):
    """A heading as the first rate that it names, and its other words."""

    words: tuple[str, ...]
    rate: Rate | None = None
    last_word: str = ""  # if it follows the rate
    is_plural: bool = False

    @property
    def counts_rate(self) -> bool:
        """Such as DS3, E1s, No. of OC-3s or Quantity_GE."""
        return self.rate is not None and self.is_bare_quantity

    @property
    def is_other_data(self) -> bool:
        return not _OTHER_DATA.isdisjoint(self.words) and _QUANTITIES.isdisjoint(self.words)

    @property
    def is_quantity(self) -> bool:
        """Such as Qty 2027 or Number of links, but not Number of spans or Link number."""
        words = {word for word in self.words if not word.isdecimal()} - _FILLERS - _QUALIFIERS
        if not _QUANTITIES.isdisjoint(words):
            return _OTHER_DATA.isdisjoint(words)
        if self.is_a_number or not words <= _TALLIES | _CIRCUITS:
            return False
        return any(word in ("count", "cnt", "n") or word[-1] == "s" for word in words)

    @property
    def is_a_number(self) -> bool:
        """Such as STS-1 # or Link no., which give a number to each and do not count them."""
        last = self.last_word if self.rate else "".join(self.words[-1:])
        return last in _AFTER_A_POSITION and not self.is_plural

    @property
    def is_bare_quantity(self) -> bool:
        """Such as Qty or Number of circuits, which say nothing of what they count."""
        return set(self.words) <= _QUANTITIES | _TALLIES | _CIRCUITS | _FILLERS

    @property
    def is_container(self) -> bool:
        return self.rate is not None and self.rate.name.startswith(_CONTAINERS)

    @property
    def may_be_position(self) -> bool:
        """Such as VC4 or STS-1 #: containers are numbered as well as counted."""
        return self.is_a_number or (self.is_container and not (self.words or self.is_plural))


@lru_cache(maxsize=4096)
def _parse(text: str) -> Heading:
    words = [part for word in _WORD.findall(text) for part in _separated(word)]
    for start in range(len(words)):
        for end in range(min(start + _LONGEST_RATE, len(words)), start, -1):
            if not (rate := _rate_of(words[start:end])):
                continue
            around = words[max(start - 1, 0) : end + 1]
            if not _LINE_WORDS.isdisjoint(around) and is_line_rate(rate):
                break
            is_plural = not find_rate(" ".join(words[start:end])) or "s" in words[end:]
            after = _without_synonym([word for word in words[end:] if word != "s"], rate)
            return Heading((*words[:start], *after), rate, "".join(after[-1:]), is_plural)
    return Heading(tuple(words))


def parse_heading(text: str) -> Heading:
    """The rate of a line, as in "OC-48 ring", is passed over."""
    text = fold(text[:_LONGEST])
    if text[-1:].isalnum() and (rate := find_rate(text)) and not rate.kbps:
        return Heading((), rate)
    return _parse(text)


def _separated(word: str) -> list[str]:
    """QuantityE1 as two words."""
    parts = _RUN_TOGETHER.fullmatch(word)
    return list(filter(None, parts.groups())) if parts and find_plural(parts[2]) else [word]


def _without_synonym(words: list[str], rate: Rate) -> list[str]:
    """As after the OC-3 of OC-3/STM-1."""
    size = rate.width, rate.members, rate.odu
    for length in range(min(_LONGEST_RATE, len(words)), 0, -1):
        other = _rate_of(words[:length])
        if other and (other.width, other.members, other.odu) == size:
            return words[length:]
    return words


def _rate_of(words: list[str]) -> Rate | None:
    if any(a[-1].isdigit() and b.isdigit() for a, b in pairwise(words)):
        return None  # STS-1 2 is not an STS-12
    rate = find_plural(" ".join(words))
    # A year and a letter make a bit rate too.
    return rate if rate and (not rate.kbps or (rate.kbps < 2048 and rate.kbps % 64 == 0)) else None


def is_line_rate(rate: Rate) -> bool:
    """Whether a line may run at this rate, as well as a circuit."""
    return rate.name.startswith(("OC", "STM", "OTU", "10G", "40G", "100G"))


def is_total(text: str) -> bool:
    """Such as Total, Grand total or Sub-total:."""
    words = set(_WORD.findall(fold(text[:_LONGEST])))
    return not _TOTALS.isdisjoint(words) and words <= _TOTALS | _WITH_TOTALS | _FILLERS | _CIRCUITS


def is_subtotal(text: str) -> bool:
    """Such as Avon Total or Subtotal for Avon. A site may have such a name too."""
    words = [word for word in _WORD.findall(fold(text[:_LONGEST])) if word not in _WITH_TOTALS]
    return bool(words) and (
        words[0] in _TOTALS or words[-1] in _TOTALS or words[1:][-1:] == ["count"]
    )
