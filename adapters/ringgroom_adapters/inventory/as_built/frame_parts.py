"""The parts of a SONET or SDH frame that a circuit's position names.

What a bare number means depends on the circuit: 2-3 is two VC-4s of a VC-4-2v, and the third VC-3
of the second VC-4 for a VC-3.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ringgroom_adapters.inventory.as_built.notations import Token
from ringgroom_adapters.inventory.as_built.records import MissingSettingError, PlaceError
from ringgroom_adapters.rates.addresses import Frame, Stretch
from ringgroom_adapters.rates.catalog import STS1, VC4, VT2, VT15, VT_GROUP, Family

NUMBERINGS = ("interleaved", "sequential")

_DEPTH = {"vc4": 0, "sts": 0, "k": 1, "l": 2, "m": 3}
_GROUPS = STS1 // VT_GROUP
_NAMES = {
    Family.SONET: {"sts": "STS", "vc4": "STS-3c", "k": "STS-1", "l": "VT group", "m": "VT"},
    Family.SDH: {"sts": "STS", "vc4": "VC-4", "k": "K", "l": "L", "m": "M"},
}

_Address = dict[str, int]  # a number for each level that is given


@dataclass(frozen=True)
class AddressReader:
    """Reads the positions of circuits `extent` columns wide, in containers `unit` columns wide.

    `numbering` is one of `NUMBERINGS`, or empty. `is_tl1` says that STS-5-7 is a card and an STS.
    """

    frame: Frame
    extent: int
    unit: int
    numbering: str
    is_tl1: bool

    def stretches(self, tokens: Sequence[Token]) -> list[Stretch]:
        """A token deeper than the one before it adds to that address. Any other starts the next."""
        addresses: list[_Address] = []
        for token in tokens:
            for part in self._parts(token, addresses[-1] if addresses else {}):
                top = min(map(_DEPTH.__getitem__, part))
                above = addresses[-1] if addresses else {}
                if above and all(_DEPTH[level] < top for level in above):
                    above |= part
                else:
                    addresses.append({k: n for k, n in above.items() if _DEPTH[k] < top} | part)
        return [self._stretch(address) for address in addresses]

    def _parts(self, token: Token, before: _Address) -> Iterator[_Address]:
        numbers = list(token.numbers)
        while len(numbers) > 1 and not numbers[-1]:  # 3-0-0 is a VC-3's K-L-M
            numbers.pop()
        is_tl1 = token.may_be_tl1 and self.unit >= STS1 and (len(numbers) > 2 or self.is_tl1)
        if is_tl1 and "~" not in token.marks:
            numbers = numbers[-1:]
        path = self._path(token.level)
        level = token.level or self._unlabelled(path, len(numbers), before)
        if len(numbers) == 2 and (token.marks == "~" or (token.marks, level) == ("-", path[-1])):
            if not 0 <= numbers[1] - numbers[0] < 768:
                raise PlaceError(f"has the range {numbers[0]}-{numbers[1]}; write it rising")
            yield from ({level: number} for number in range(numbers[0], numbers[1] + 1))
            return
        whole = ["sts", "l", "m"] if path[0] == "sts" else ["vc4", "k", "l", "m"]
        if level not in whole or "~" in token.marks[: len(numbers) - 1]:
            raise PlaceError(f"has a position that is not one on an {self._family.value} line")
        if level == "m" and (len(numbers) > 2 or not token.level):  # TL1 puts a card and port first
            levels = whole[-len(numbers) :]
            numbers = numbers[-len(levels) :]
        elif len(numbers) == 2 and level == path[0] and path[-1] == "m":
            levels = [level, "m"]  # then one number counts all of its tributaries
        else:
            levels = whole[whole.index(level) :][: len(numbers)]
        if len(levels) != len(numbers):
            raise PlaceError("has too many numbers in its position")
        yield dict(zip(levels, numbers, strict=True))

    def _path(self, label: str) -> list[str]:
        """The levels of a whole address of one of the circuit's containers."""
        is_sonet = label == "sts" or (self._family is Family.SONET and label not in ("vc4", "k"))
        path = ["sts"] if is_sonet else ["vc4", "k"][: 1 + (self.unit < VC4)]
        return [*path, *["l", "m"][: (self.unit < STS1) + (self.unit < VT_GROUP)]]

    def _unlabelled(self, path: list[str], count: int, before: _Address) -> str:
        """The level of the first of `count` numbers that have no label."""
        if count == 1 or (before and count <= 2):
            return path[-1]
        return path[-count] if 2 < count <= len(path) else path[0]

    def _stretch(self, address: _Address) -> Stretch:
        if "m" in address and "l" not in address:
            address = address | self._counted(address)
        start, width = 0, self.frame.width
        steps = [("sts", STS1)] if "sts" in address else [("vc4", VC4), ("k", STS1)]
        steps += [("l", VT_GROUP), ("m", self._tributary)]
        last = max(map(_DEPTH.__getitem__, address))
        for level, step in (one for one in steps if _DEPTH[one[0]] <= last):
            name = _NAMES[self._family][level]
            if level not in address and not 0 < width <= step:
                raise PlaceError(self._missing(level))
            number = address.get(level, 1)
            if number < 1 or (_DEPTH[level] and number > width // step):
                most = f" to {width // step}" if _DEPTH[level] else ""
                raise PlaceError(f"is at {name} {number}, which counts from 1{most}")
            start, width = start + (number - 1) * step, min(step, width or step)
        if width > self.extent:
            deeper = (level for level, _ in steps if _DEPTH[level] > last)
            raise PlaceError(self._missing(next(deeper, "m")))
        return Stretch(start, width)

    def _counted(self, address: _Address) -> _Address:
        """K, L and M of a tributary that is given as one number, such as 1 to 63."""
        has_k = self._family is Family.SDH and not address.keys() & {"k", "sts"}
        radix = {"k": VC4 // STS1} if has_k else {}
        radix |= {"l": _GROUPS, "m": VT_GROUP // self._tributary}
        count = radix.get("k", 1) * radix["l"] * radix["m"]
        if not address.keys() & {"sts", "vc4"} and not 0 < self.frame.width <= VC4:
            raise PlaceError(self._missing("vc4"))
        if not 1 <= address["m"] <= count:
            raise PlaceError(f"is at tributary {address['m']}, which counts from 1 to {count}")
        if not self.numbering:
            second = ("2-1-1", "1-1-2") if has_k else ("VTG-2/VT-1", "VTG-1/VT-2")
            raise MissingSettingError(
                f"numbers tributaries from 1 to {count}, which is done in two ways; give "
                f"--tributary-numbering interleaved if number 2 is {second[0]}, or "
                f"--tributary-numbering sequential if it is {second[1]}"
            )
        rest, digits = address["m"] - 1, {}
        for level in radix if self.numbering == "interleaved" else reversed(radix):
            rest, digit = divmod(rest, radix[level])
            digits[level] = digit + 1
        return digits

    def _missing(self, level: str) -> str:
        names = _NAMES[self._family]
        if self._family is Family.SONET:
            name, example = names["sts" if level == "vc4" else level], "STS-3/VTG-2/VT-4"
        else:
            name, example = names[level], f"VC-4 2, {'K 1' if self.unit == STS1 else 'K-L-M 1-5-3'}"
        return f"has no {name} in its position; write it as in {example}"

    @property
    def _family(self) -> Family:
        return self.frame.family or Family.SONET

    @property
    def _tributary(self) -> int:
        return VT2 if VT2 in (self.unit, self.frame.slot_width) else VT15
