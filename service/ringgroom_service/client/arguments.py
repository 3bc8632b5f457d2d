"""Checks a caller's arguments, before anything is sent or any state changes."""

import math
import re
import time
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from google.protobuf.message import Message

from ringgroom.v1 import planner_pb2 as pb

Metadata: TypeAlias = Mapping[str, str | bytes] | Iterable[tuple[str, str | bytes]]
Headers: TypeAlias = tuple[tuple[str, str | bytes], ...]

_HEADER_NAME = re.compile(r"[0-9a-z_.-]+")
_FOR_EVER = 1e8  # seconds: three years. Much later deadlines overflow in gRPC, and so pass at once
_MAX_UINT32 = 2**32 - 1

_Message = TypeVar("_Message", bound=Message)
_Request = TypeVar("_Request", pb.SolveRequest, pb.StreamSolveRequest, pb.ConsolidateRequest)


def as_message(name: str, value: object, kind: type[_Message]) -> _Message:
    """A dictionary of its fields will do, as it does in protobuf's own constructors."""
    if isinstance(value, kind):
        return value
    if isinstance(value, dict):
        return kind(**value)
    raise _wrong_type(name, value, f"a {kind.__name__} message")


def planning_request(
    kind: type[_Request], problem: object, options: object, baseline: object
) -> _Request:
    return kind(
        problem=_optional("problem", problem, pb.Problem),
        options=_optional("options", options, pb.Options),
        baseline=_optional("baseline", baseline, pb.Baseline),
    )


def consolidate_request(
    problem: object, options: object, baseline: object, moves_per_window: int, max_windows: int
) -> pb.ConsolidateRequest:
    request = planning_request(pb.ConsolidateRequest, problem, options, baseline)
    request.moves_per_window = _count("moves_per_window", moves_per_window)
    request.max_windows = _count("max_windows", max_windows)
    return request


def check_plan_request(problem: object, plan: object) -> pb.CheckPlanRequest:
    return pb.CheckPlanRequest(
        problem=_optional("problem", problem, pb.Problem), plan=_optional("plan", plan, pb.Plan)
    )


def require_callable(name: str, value: object) -> None:
    if not callable(value):
        raise _wrong_type(name, value, "a function")


def as_interceptors(interceptors: Iterable[object], kinds: Any, module: str) -> list[Any]:
    listed = list(interceptors)
    for one in listed:
        if not isinstance(one, kinds):
            raise _wrong_type("each interceptor", one, f"a client interceptor of `{module}`")
    return listed


def as_seconds(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise _wrong_type(name, value, "a number of seconds")
    if math.isnan(value):
        raise ValueError(f"{name} must be a number of seconds, not NaN")
    return float(value)


def deadline_after(timeout: object) -> float | None:
    """By `time.monotonic`. None if there is none."""
    if timeout is None or (seconds := as_seconds("timeout", timeout)) > _FOR_EVER:
        return None
    return time.monotonic() + max(0.0, seconds)


def time_until(deadline: float | None) -> float | None:
    return None if deadline is None else max(0.0, deadline - time.monotonic())


def as_headers(metadata: Metadata | None) -> Headers:
    """No error quotes a value, which may be a secret."""
    pairs = metadata.items() if isinstance(metadata, Mapping) else metadata or ()
    return tuple(map(_header, pairs))


def _header(pair: object) -> tuple[str, str | bytes]:
    match pair:
        case (str(name), str() | bytes() as value):
            name = name.lower()
        case _:
            raise TypeError("metadata must be a mapping, or pairs, of names and strings")
    if not _HEADER_NAME.fullmatch(name):
        raise ValueError(f"metadata: the name {name!r} may have only letters, digits, _, . and -")
    if name.endswith("-bin"):
        return name, value.encode() if isinstance(value, str) else value
    if not (isinstance(value, str) and value.isascii() and value.isprintable()):
        raise ValueError(f"metadata: {name} must be printable ASCII, or have a name ending in -bin")
    return name, value


def _optional(name: str, value: object, kind: type[_Message]) -> _Message | None:
    return None if value is None else as_message(name, value, kind)


def _count(name: str, value: int) -> int:
    if not hasattr(value, "__index__"):
        raise _wrong_type(name, value, "a whole number")
    if not 0 <= value <= _MAX_UINT32:
        raise ValueError(f"{name} is {value}; use 0 to {_MAX_UINT32:,}")
    return value


def _wrong_type(name: str, value: object, wanted: str) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")
