"""What the server asks of tracing. These classes record nothing."""

from collections.abc import Mapping

import grpc


class CallTrace:
    """The span of one call. No attribute may hold anything of a request's body."""

    @property
    def log_fields(self) -> dict[str, str]:
        return {}

    def add_span(self, name: str, began: float, ended: float, **attributes: str | float) -> None:
        """A part of the call that is over. Times are readings of `time.monotonic`."""

    def end(self, code: grpc.StatusCode, **attributes: str) -> None:
        """The call is over."""


class Tracing:
    def begin(self, method: str, headers: Mapping[str, str]) -> CallTrace:
        """A call has arrived. Its headers may carry the caller's trace."""
        return CallTrace()

    def close(self, seconds: float) -> None:
        """Send the spans that are left, for at most this long."""
