"""gRPC's standard services: health, which is open to probes, and reflection."""

from collections.abc import AsyncIterator
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2

from ringgroom_service.server import metrics
from ringgroom_service.server.callers import Context
from ringgroom_service.server.errors import CallError
from ringgroom_service.server.gate import Gate
from ringgroom_service.server.messages import SERVICE_NAME

_LIVENESS = "liveness"
_REFLECTION_V1 = "grpc.reflection.v1.ServerReflection"  # the same messages as v1alpha


class Health:
    """The server as a whole and the planner say whether it is ready. `liveness` always serves."""

    def __init__(self) -> None:
        self._servicer = health.aio.HealthServicer()

    def add_to(self, server: grpc.aio.Server) -> None:
        health_pb2_grpc.add_HealthServicer_to_server(self._servicer, server)

    async def set_ready(self, ready: bool) -> None:
        response = health_pb2.HealthCheckResponse
        metrics.READY.set(ready)
        await self._servicer.set(_LIVENESS, response.SERVING)
        for service in ("", SERVICE_NAME):
            await self._servicer.set(service, response.SERVING if ready else response.NOT_SERVING)


def reflection_handlers(gate: Gate) -> list[grpc.GenericRpcHandler]:
    names = (SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME)
    servicer: Any = reflection.aio.ReflectionServicer(names)  # its stubs mistype the generator

    async def reflect(requests: AsyncIterator[Any], context: Context) -> AsyncIterator[Any]:
        try:
            gate.authenticate(context, "ServerReflectionInfo")
        except CallError as error:
            await context.abort(error.code, error.message)
        async for response in servicer.ServerReflectionInfo(requests, context):
            yield response

    handler = grpc.stream_stream_rpc_method_handler(
        reflect,
        reflection_pb2.ServerReflectionRequest.FromString,
        reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    return [
        grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": handler})
        for name in (_REFLECTION_V1, reflection.SERVICE_NAME)
    ]
