"""The ways in which a call can fail."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple, cast

import grpc
from google.protobuf.any_pb2 import Any
from google.protobuf.duration_pb2 import Duration
from google.protobuf.empty_pb2 import Empty
from google.protobuf.message import DecodeError
from google.protobuf.unknown_fields import UnknownFieldSet


class Violation(NamedTuple):
    """A faulty field of a request, such as `problem.demands[3].source`."""

    field: str
    description: str


class ClientError(Exception):
    """A call failed.

    Attributes:
        code: The gRPC status.
        violations: With INVALID_ARGUMENT, the faulty fields.
        retry_after: The seconds after which the server advised another try, if it did.
        request_id: The call's id in the server's log. Empty if the server gave none.
    """

    def __init__(
        self,
        code: grpc.StatusCode,
        message: str,
        violations: Iterable[Violation] = (),
        retry_after: float | None = None,
        request_id: str = "",
    ) -> None:
        super().__init__(code, message)
        self.code = code
        self.violations = tuple(violations)
        self.retry_after = retry_after
        self.request_id = request_id
        self._message = message

    def __str__(self) -> str:
        return self._message


class RejectedError(ClientError):
    """A session's request is invalid or cannot fit. Nothing changed. `reason` says why."""

    def __init__(self, reason: str) -> None:
        super().__init__(grpc.StatusCode.FAILED_PRECONDITION, reason)
        self.args = (reason,)
        self.reason = reason


def from_rpc_error(error: grpc.RpcError) -> ClientError:
    trailers = dict(iter(cast(Iterable[tuple[str, str | bytes]], error.trailing_metadata() or ())))
    message = error.details() or error.code().name
    failure = ClientError(error.code(), message, request_id=str(trailers.get("x-request-id", "")))
    if isinstance(status := trailers.get("grpc-status-details-bin"), bytes):
        with suppress(DecodeError, ValueError):
            _add_details(failure, status)
    return failure


def _add_details(failure: ClientError, status: bytes) -> None:
    """Reads a google.rpc.Status by its field numbers, to need no package beyond protobuf."""
    if _text(status, 2) != str(failure):
        return  # a proxy rewrote the status, so the details are not about this failure
    for detail in map(Any.FromString, _values(status, 3)):
        for item in _values(detail.value, 1):
            match detail.TypeName():
                case "google.rpc.BadRequest":
                    failure.violations += (Violation(_text(item, 1), _text(item, 2)),)
                case "google.rpc.RetryInfo":
                    failure.retry_after = Duration.FromString(item).ToMilliseconds() / 1000


def _values(message: bytes, number: int) -> list[bytes]:
    unknown = UnknownFieldSet(Empty.FromString(message))
    fields = (unknown[index] for index in range(len(unknown)))
    return [it.data for it in fields if it.field_number == number and isinstance(it.data, bytes)]


def _text(message: bytes, number: int) -> str:
    return b"".join(_values(message, number)).decode()
