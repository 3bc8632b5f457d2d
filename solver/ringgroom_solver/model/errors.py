"""The ways in which input can be wrong."""

import math
from collections.abc import Iterable, Mapping
from enum import Enum
from itertools import islice
from numbers import Integral
from typing import NamedTuple, TypeVar

from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import Message, Wording

MAX_FAULTS = 1000

_Choice = TypeVar("_Choice", bound=Enum)


class Fault(NamedTuple):
    """One thing wrong with the input: where it is, and what to do about it."""

    field: str
    message: str

    @property
    def kind(self) -> Wording | None:
        return self.message.kind if isinstance(self.message, Message) else None

    @property
    def values(self) -> Mapping[str, object]:
        return self.message.values if isinstance(self.message, Message) else {}

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InvalidInputError(ValueError):
    """The input cannot be used. `faults` says everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InvalidPlanError(InvalidInputError):
    """A plan breaks the rules of its problem."""


def raise_faults(
    faults: Iterable[Fault], error: type[InvalidInputError] = InvalidInputError
) -> None:
    """Raise if there are any faults. Stops looking after MAX_FAULTS, so that refusal is quick."""
    found = list(islice(faults, MAX_FAULTS + 1))
    if len(found) > MAX_FAULTS:
        found[-1] = Fault("", Kind.MORE_FAULTS(limit=MAX_FAULTS))
    if found:
        raise error(found)


def bad_value(field: str, value: object, allowed: str) -> Fault:
    return Fault(field, Kind.BAD_VALUE(value=value, allowed=allowed))


def member(choices: type[_Choice], value: object, field: str) -> _Choice:
    try:
        return choices(value)
    except ValueError:
        allowed = " or ".join(str(one.value) for one in choices)
        raise InvalidInputError([bad_value(field, value, allowed)]) from None


def is_whole(number: object, least: int = 0, most: float = math.inf) -> bool:
    return isinstance(number, (int, Integral)) and least <= int(number) <= most
