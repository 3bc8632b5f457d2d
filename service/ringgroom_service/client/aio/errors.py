"""`grpc.aio`'s failures, as the client's."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager

import grpc

from ringgroom_service.client.errors import ClientError, from_rpc_error

# What a write to a stream that has just ended puts in place of its status. Another try will tell.
_WRITE_FAILED = (grpc.StatusCode.INTERNAL, "Internal error from Core")


@contextmanager
def client_errors() -> Iterator[None]:
    """A call that was cancelled must not look like the cancelling of the task that awaits it."""
    try:
        yield
    except grpc.RpcError as error:
        failure = from_rpc_error(error)
        if (failure.code, str(failure)) == _WRITE_FAILED:
            failure = ClientError(grpc.StatusCode.UNAVAILABLE, "the stream ended during a write")
        raise failure from None
    except asyncio.CancelledError:
        if (task := asyncio.current_task()) is None or task.cancelling():
            raise
        raise ClientError(grpc.StatusCode.CANCELLED, "the call was cancelled") from None
