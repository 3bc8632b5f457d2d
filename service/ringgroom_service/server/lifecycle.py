"""The server's life: bind, warm up, serve, and drain on a signal."""

import asyncio
import logging
import math
import os
import signal
import time
from contextlib import AsyncExitStack, suppress
from dataclasses import replace

import grpc
from prometheus_client import start_http_server

from ringgroom_service.server import metrics
from ringgroom_service.server.addresses import Address
from ringgroom_service.server.certificates import tls_credentials
from ringgroom_service.server.gate import Gate
from ringgroom_service.server.logs import configure_logging, log
from ringgroom_service.server.planner import Planner
from ringgroom_service.server.pool import Pool
from ringgroom_service.server.settings import MIB, Settings, misspelt_variables, unusable
from ringgroom_service.server.standard import Health, reflection_handlers
from ringgroom_service.server.tracing import Tracing, start_tracing
from ringgroom_solver import InvalidInputError

_TRANSPORT = {
    "grpc.so_reuseport": 0,  # or a second server would share the port in silence
    # Pings find callers that vanished, and keep idle streams alive through proxies.
    "grpc.keepalive_time_ms": 30_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.http2.ping_timeout_ms": 20_000,
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.http2.min_ping_interval_without_data_ms": 5_000,
}
_NEVER = 2**31 - 1  # in gRPC's options
# Shares of the grace period: for workers to finish, then for last plans to go out without them.
_FINISH_SHARE, _FALLBACK_SHARE, _CLOSE_SHARE = 0.6, 0.15, 0.05
_TRACES_SHARE = 0.1


def serve(settings: Settings) -> None:
    """Serve until SIGTERM or SIGINT.

    Raises:
        InvalidInputError: A port or a file of the settings cannot be used.
        StartError: The workers cannot start.
    """
    configure_logging(settings.log_level)
    for variable, setting in misspelt_variables(os.environ).items():
        log(logging.WARNING, "unknown variable", variable=variable, nearest=setting)
    metrics.start_metrics(settings)
    tracing = start_tracing()
    asyncio.run(_serve(settings, tracing))
    tracing.close(_TRACES_SHARE * settings.shutdown_grace)


async def _serve(settings: Settings, tracing: Tracing) -> None:
    began = time.monotonic()
    signalled = _on_signal(signal.SIGTERM, signal.SIGINT)
    gate, health, pool = Gate(settings, tracing), Health(), Pool(settings)
    await health.set_ready(False)
    async with AsyncExitStack() as stack:
        api = _new_server(stack, settings, health)
        api.add_generic_rpc_handlers(
            [Planner(settings, gate, pool).handlers(), *reflection_handlers(gate)]
        )
        addresses = {"listen": _bind(api, "listen", settings.listen, tls_credentials(settings))}
        if settings.metrics_listen:
            addresses["metrics_listen"] = _serve_metrics(settings.metrics_listen)
        if settings.health_listen:
            probes = _new_server(stack, settings, health)
            addresses["health_listen"] = _bind(probes, "health_listen", settings.health_listen)
            await probes.start()

        log(logging.INFO, "warming up", workers=settings.workers, **addresses)
        stack.push_async_callback(pool.close)
        warm = asyncio.create_task(pool.start())
        await asyncio.wait([warm, signalled], return_when=asyncio.FIRST_COMPLETED)
        if warm.cancel():
            return
        warm.result()
        # Only now, so that a caller who balances over replicas is not kept waiting by this one.
        await api.start()
        await health.set_ready(True)
        log(logging.INFO, "ready", seconds=round(time.monotonic() - began, 2), **addresses)

        await signalled
        log(logging.INFO, "shutting down")
        await health.set_ready(False)
        await _drain(gate, pool, settings.shutdown_grace)
    gate.flush_logs()
    log(logging.INFO, "stopped")


def _on_signal(*signals: signal.Signals) -> asyncio.Task[object]:
    received = asyncio.Event()
    for number in signals:
        asyncio.get_running_loop().add_signal_handler(number, received.set)
    return asyncio.create_task(received.wait())


def _new_server(stack: AsyncExitStack, settings: Settings, health: Health) -> grpc.aio.Server:
    limits = {
        "grpc.max_receive_message_length": settings.max_message_mib * MIB,
        # With no limit on the grace that follows, open calls finish on the old connection.
        "grpc.max_connection_age_ms": min(math.ceil(settings.max_connection_age * 1e3), _NEVER),
    }
    server = grpc.aio.server(options=list((_TRANSPORT | limits).items()))
    health.add_to(server)
    stack.push_async_callback(server.stop, _CLOSE_SHARE * settings.shutdown_grace)
    return server


def _bind(
    server: grpc.aio.Server,
    setting: str,
    address: Address,
    credentials: grpc.ServerCredentials | None = None,
) -> Address:
    try:
        if credentials is None:
            return replace(address, port=server.add_insecure_port(str(address)))
        return replace(address, port=server.add_secure_port(str(address), credentials))
    except RuntimeError:
        raise _cannot_listen(setting, address) from None


def _serve_metrics(address: Address) -> Address:
    try:
        server, _ = start_http_server(address.port, address.host, metrics.REGISTRY)
    except OSError:
        raise _cannot_listen("metrics_listen", address) from None
    return replace(address, port=server.server_port)


def _cannot_listen(setting: str, address: Address) -> InvalidInputError:
    message = f"cannot listen on {address}: it is in use or not allowed; choose another address"
    return unusable(setting, message)


async def _drain(gate: Gate, pool: Pool, grace: float) -> None:
    gate.closed.set_result(None)
    pool.wind_down()
    with suppress(TimeoutError):
        await asyncio.wait_for(gate.drained(), _FINISH_SHARE * grace)
    await pool.close()
    with suppress(TimeoutError):
        await asyncio.wait_for(gate.drained(), _FALLBACK_SHARE * grace)
