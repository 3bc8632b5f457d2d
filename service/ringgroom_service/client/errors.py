"""The ways in which a call can fail."""

from collections.abc import Iterable
from typing import NamedTuple, cast

import grpc
from google.rpc import error_details_pb2
from grpc_status import rpc_status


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
    bad_request, retry_info = error_details_pb2.BadRequest(), error_details_pb2.RetryInfo()
    try:
        status = rpc_status.from_call(cast(grpc.Call, error))
    except ValueError:  # a proxy rewrote the status, so the details are not about this failure
        status = None
    retry_after = None
    for detail in status.details if status else ():
        detail.Unpack(bad_request)
        if detail.Unpack(retry_info):
            retry_after = retry_info.retry_delay.ToMilliseconds() / 1000
    violations = (Violation(one.field, one.description) for one in bad_request.field_violations)
    trailers = cast(Iterable[tuple[str, str]], error.trailing_metadata() or ())
    message, request_id = error.details() or error.code().name, dict(trailers).get("x-request-id")
    return ClientError(error.code(), message, violations, retry_after, request_id or "")
