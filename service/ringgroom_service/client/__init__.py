"""Typed clients of the planner, which need only gRPC and protobuf. See docs/api.md.

What they decide is in the modules here, which do no input or output. `blocking` drives those with
threads, and `aio` with asyncio.
"""

from ringgroom_service.client.aio.calls import AsyncClient
from ringgroom_service.client.aio.session import AsyncSession
from ringgroom_service.client.aio.streams import AsyncSolveStream, AsyncWindowStream
from ringgroom_service.client.blocking.calls import Client
from ringgroom_service.client.blocking.session import Session
from ringgroom_service.client.blocking.streams import SolveStream, WindowStream
from ringgroom_service.client.errors import ClientError, RejectedError, Violation
from ringgroom_service.client.replicas import Tls

__all__ = [
    "AsyncClient",
    "AsyncSession",
    "AsyncSolveStream",
    "AsyncWindowStream",
    "Client",
    "ClientError",
    "RejectedError",
    "Session",
    "SolveStream",
    "Tls",
    "Violation",
    "WindowStream",
]
