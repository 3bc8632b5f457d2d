"""The statuses with which the server ends a call, and their details."""

from collections.abc import Sequence

import grpc
from google.protobuf.message import Message
from google.rpc import error_details_pb2, status_pb2

_RETRY_AFTER_MS = 1000

# Default clients may drop a status whose metadata passes 8 KiB. The message is there twice, once
# percent-encoded, and the details may be in base64.
_MESSAGE_BYTES = 350
_VIOLATION_BYTES = 1000
_VIOLATIONS_BYTES = 4300
_FRAMING_BYTES = 9  # the tags and lengths of a violation and its two fields


class CallError(Exception):
    """Ends the call with this status. The message goes to the caller, and never to the log."""

    def __init__(
        self,
        code: grpc.StatusCode,
        message: str,
        detail: Message | None = None,
        metadata: Sequence[tuple[str, str]] = (),
    ) -> None:
        super().__init__(message)
        self.code, self.message = code, message
        self.metadata: list[tuple[str, str | bytes]] = list(metadata)
        if detail is not None:
            status = status_pb2.Status(code=code.value[0], message=message)
            status.details.add().Pack(detail)
            self.metadata.append(("grpc-status-details-bin", status.SerializeToString()))


def invalid_argument(faults: Sequence[tuple[str, str]]) -> CallError:
    """Lists as many faults as a default client accepts, then says how many are left out."""
    detail, room = error_details_pb2.BadRequest(), _VIOLATIONS_BYTES
    for listed, (field, message) in enumerate(faults):
        field, message = _clip(field, _MESSAGE_BYTES), _clip(message, _VIOLATION_BYTES)
        room -= len(field.encode()) + len(message.encode()) + _FRAMING_BYTES
        if room < 0:
            left_out = f"{len(faults) - listed:,} more faults are left out; fix these and try again"
            detail.field_violations.add(description=left_out)
            break
        detail.field_violations.add(field=field, description=message)
    first = _clip(": ".join(filter(None, faults[0])), _MESSAGE_BYTES)
    others = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
    return CallError(grpc.StatusCode.INVALID_ARGUMENT, first + others, detail)


class OverloadedError(CallError):
    """Carries retry advice for people, for programs, and for gRPC's own retry policy."""

    def __init__(self, cause: str) -> None:
        advice = error_details_pb2.RetryInfo()
        advice.retry_delay.FromMilliseconds(_RETRY_AFTER_MS)
        super().__init__(
            grpc.StatusCode.RESOURCE_EXHAUSTED,
            f"{cause}; retry in {_RETRY_AFTER_MS / 1000:g} s, or on another replica",
            advice,
            [("grpc-retry-pushback-ms", str(_RETRY_AFTER_MS))],
        )
        self.cause = cause  # the server's own words, so fit for the log


class OverShareError(OverloadedError):
    """The server has room, but not for this caller."""


def shutting_down() -> CallError:
    return CallError(
        grpc.StatusCode.UNAVAILABLE, "the server is shutting down; call another replica"
    )


def _clip(text: str, limit: int) -> str:
    encoded = text.encode(errors="replace")
    return encoded[:limit].decode(errors="ignore") + ("..." if len(encoded) > limit else "")
