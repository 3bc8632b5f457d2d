"""Reading single fields, and gathering the faults of a whole message."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_solver import Architecture, Fault, InvalidInputError, Route
from ringgroom_solver.model import Kind

ARCHITECTURES: Mapping[int, Architecture] = {
    pb.Architecture.Value(f"ARCHITECTURE_{one.name}"): one for one in Architecture
}
ROUTES: Mapping[int, Route | None] = {
    pb.ROUTE_UNSPECIFIED: None,
    pb.ROUTE_CLOCKWISE: Route.CLOCKWISE,
    pb.ROUTE_COUNTERCLOCKWISE: Route.COUNTERCLOCKWISE,
}
_MAX_SECONDS = 315_576_000_000  # the range of a Duration: 10,000 years
_NANOS = 10**9

_Value = TypeVar("_Value")


@contextmanager
def gather(faults: list[Fault], parent: str = "") -> Iterator[None]:
    """Add the faults that the block raises to `faults`, as fields of `parent`, and go on."""
    try:
        yield
    except InvalidInputError as error:
        for field, message in error.faults:
            faults.append(Fault(".".join(filter(None, (parent, field))), message))


def unknown_enum(field: str, number: int, known: Mapping[int, _Value]) -> Fault:
    return Fault(field, f"{number} is not a value of this enum; use {min(known)} to {max(known)}")


def length_faults(message: Message, limit: int, *names: str, parent: str = "") -> Iterator[Fault]:
    """The repeated fields that are too long to be read."""
    for name in names:
        if (count := len(getattr(message, name))) > limit:
            field = f"{parent}.{name}" if parent else name
            yield Fault(field, Kind.TOO_MANY(count=count, things="items", limit=limit))


def read_architecture(ring: pb.Ring) -> Architecture:
    """The most permissive one stands in for one that is missing or unknown."""
    return ARCHITECTURES.get(ring.architecture, Architecture.BLSR4)


def read_time_limit(duration: Duration) -> float:
    """Seconds. Raises `InvalidInputError` for the field `time_limit`."""
    if not (0 <= duration.seconds <= _MAX_SECONDS and 0 <= duration.nanos < _NANOS):
        message = (
            f"{duration.seconds} s and {duration.nanos} ns is no time limit; "
            f"use 0 to {_MAX_SECONDS:,} seconds and 0 to {_NANOS - 1:,} nanos"
        )
        raise InvalidInputError([Fault("time_limit", message)])
    return duration.seconds + duration.nanos / _NANOS
