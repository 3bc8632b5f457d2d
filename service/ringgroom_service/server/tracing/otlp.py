"""Spans sent to a collector. The SDK reads the endpoint, headers, sampler and so on itself."""

import os
import threading
import time
from collections.abc import Mapping
from importlib import import_module
from importlib.metadata import version

import grpc
from opentelemetry import propagate
from opentelemetry.sdk.resources import OTELResourceDetector, Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor, SpanExporter
from opentelemetry.trace import Span, SpanKind, StatusCode, Tracer, set_span_in_context

from ringgroom_service.server.messages import SERVICE_NAME
from ringgroom_service.server.tracing.disabled import CallTrace, Tracing

_EXPORTERS = {
    "http/protobuf": "opentelemetry.exporter.otlp.proto.http.trace_exporter",
    "grpc": "opentelemetry.exporter.otlp.proto.grpc.trace_exporter",
}
_SERVER_FAULTS = (
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.UNAVAILABLE,
)


class OtlpTracing(Tracing):
    def __init__(self) -> None:
        ours = Resource.create(
            {"service.name": "ringgroom", "service.version": version("ringgroom")}
        )
        resource = ours.merge(OTELResourceDetector().detect())  # the variables win
        self._provider = TracerProvider(resource=resource, shutdown_on_exit=False)
        self._provider.add_span_processor(BatchSpanProcessor(_exporter()))
        self._tracer = self._provider.get_tracer("ringgroom")

    def begin(self, method: str, headers: Mapping[str, str]) -> CallTrace:
        span = self._tracer.start_span(
            f"{SERVICE_NAME}/{method}",
            propagate.extract(headers),
            SpanKind.SERVER,
            {"rpc.system": "grpc", "rpc.service": SERVICE_NAME, "rpc.method": str(method)},
        )
        return _OtlpCallTrace(self._tracer, span)

    def close(self, seconds: float) -> None:
        """In a thread, which a collector that does not answer can hold without harm."""
        closing = threading.Thread(target=self._provider.shutdown, daemon=True)
        closing.start()
        closing.join(seconds)


class _OtlpCallTrace(CallTrace):
    def __init__(self, tracer: Tracer, span: Span) -> None:
        self._tracer, self._span = tracer, span
        self._epoch_ns = time.time_ns() - time.monotonic_ns()

    @property
    def log_fields(self) -> dict[str, str]:
        return {"trace_id": f"{self._span.get_span_context().trace_id:032x}"}

    def add_span(self, name: str, began: float, ended: float, **attributes: str | float) -> None:
        start, end = (self._epoch_ns + round(one * 1e9) for one in (began, ended))
        parent = set_span_in_context(self._span)
        span = self._tracer.start_span(name, parent, attributes=_ours(attributes), start_time=start)
        span.end(end)

    def end(self, code: grpc.StatusCode, **attributes: str) -> None:
        self._span.set_attributes({"rpc.grpc.status_code": code.value[0], **_ours(attributes)})
        if code in _SERVER_FAULTS:
            self._span.set_status(StatusCode.ERROR)
        self._span.end()


def _ours(attributes: Mapping[str, str | float]) -> dict[str, str | float]:
    return {f"ringgroom.{name}": value for name, value in attributes.items()}


def _exporter() -> SpanExporter:
    if "otlp" not in (_variable("OTEL_TRACES_EXPORTER") or "otlp").split(","):
        raise ValueError("OTEL_TRACES_EXPORTER must be otlp or none")
    protocol = (
        _variable("OTEL_EXPORTER_OTLP_TRACES_PROTOCOL")
        or _variable("OTEL_EXPORTER_OTLP_PROTOCOL")
        or "http/protobuf"
    )
    if protocol not in _EXPORTERS:
        raise ValueError(f"OTEL_EXPORTER_OTLP_PROTOCOL must be {' or '.join(_EXPORTERS)}")
    exporter: SpanExporter = import_module(_EXPORTERS[protocol]).OTLPSpanExporter()
    return exporter


def _variable(name: str) -> str:
    return os.environ.get(name, "").replace(" ", "").lower()
