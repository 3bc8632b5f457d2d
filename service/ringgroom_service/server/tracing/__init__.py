"""OpenTelemetry traces, if the extra is installed and the standard variables ask for them."""

import logging
import os
from collections.abc import Mapping

from ringgroom_service.server.logs import log
from ringgroom_service.server.tracing.disabled import CallTrace, Tracing

__all__ = ["CallTrace", "Tracing", "start_tracing"]

_ENDPOINTS = ("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")


def start_tracing() -> Tracing:
    """A fault only warns: the variables may have been set for every program of a cluster."""
    if not _is_wanted(os.environ):
        return Tracing()
    try:
        from ringgroom_service.server.tracing.otlp import OtlpTracing

        return OtlpTracing()
    except ImportError:
        log(logging.WARNING, "tracing is off", reason="install ringgroom[otel]")
    except (ValueError, OSError) as error:
        log(logging.WARNING, "tracing is off", reason=str(error))
    return Tracing()


def _is_wanted(environment: Mapping[str, str]) -> bool:
    if environment.get("OTEL_SDK_DISABLED", "").strip().lower() == "true":
        return False
    if exporter := environment.get("OTEL_TRACES_EXPORTER", "").strip().lower():
        return exporter != "none"
    return any(map(environment.get, _ENDPOINTS))
