"""Prometheus metrics, all kept in the server process. No label takes a caller's text."""

import time
from importlib.metadata import version

import grpc
from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Info,
    ProcessCollector,
    disable_created_metrics,
)

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.messages import Finished, Method, Rejected
from ringgroom_service.server.settings import MIB, Settings

REGISTRY = CollectorRegistry()

_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 15, 30, 60, 120, 300, 600)
_GAPS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1)


def _counter(name: str, meaning: str, *labels: str) -> Counter:
    return Counter(f"ringgroom_{name}", meaning, labels, registry=REGISTRY)


def _gauge(name: str, meaning: str, *labels: str) -> Gauge:
    return Gauge(f"ringgroom_{name}", meaning, labels, registry=REGISTRY)


def _histogram(name: str, meaning: str, buckets: tuple[float, ...] = _SECONDS) -> Histogram:
    return Histogram(f"ringgroom_{name}", meaning, buckets=buckets, registry=REGISTRY)


CALLS = _counter("calls_total", "Calls ended.", "method", "code")
OPEN_STREAMS = _gauge("open_streams", "Streams now open.", "method")
QUEUE_LENGTH = _gauge("queue_length", "Calls that wait for a worker and count against the limit.")
QUEUE_WAIT = _histogram("queue_wait_seconds", "From a request's arrival to its getting a worker.")
WORKERS = _gauge("workers", "Workers alive, the reserved one included.")
BUSY_WORKERS = _gauge("busy_workers", "Workers that have a job.")
WORKER_MEMORY = _gauge("worker_memory_bytes", "Resident memory of the largest worker.")
WORKER_RESTARTS = _counter("worker_restarts_total", "Workers replaced.", "cause")
RELOAD_FAILING = _gauge("reload_failing", "1 while changed files cannot be used.", "files")
CERTIFICATE_EXPIRY = _gauge(
    "certificate_expiry_timestamp_seconds", "When the certificate chain in use expires.", "setting"
)
READY = _gauge("ready", "1 while the server takes calls.")

_SOLVES = _counter("solves_total", "Solves ended.", "status", "stop_reason")
_SOLVE_DURATION = _histogram("solve_duration_seconds", "From a solve's arrival to its answer.")
_FIRST_PLAN = _histogram("first_plan_seconds", "From a solve's arrival to its first plan.")
_FINAL_GAP = _histogram("final_gap_ratio", "The gap of each solve's last plan.", _GAPS)
_ADMS_SAVED = _counter("adms_saved_total", "ADMs that solves saved against first fit.")
_CHANGES = _counter("changes_total", "Changes answered, rejected ones included.")
_REJECTIONS = _counter("rejections_total", "Changes rejected.", "reason")
_CHANGE_LATENCY = _histogram(
    "change_latency_seconds", "From a change's arrival to its first plan or its rejection."
)
_MOVES = _counter("moves_total", "Circuits in service that answers moved.")
_ADMS_FREED = _counter("adms_freed_total", "Installed ADMs that answers freed.")
_ADMS_INSTALLED = _counter("adms_installed_total", "ADMs that answers added to rings in service.")
_LIMIT = _gauge("limit", "The limits in force.", "setting")


def start_metrics(settings: Settings) -> None:
    """Publish what is fixed, and zeros: a rate misses the first event of a series born at 1."""
    disable_created_metrics()  # type: ignore[no-untyped-call]
    ProcessCollector(registry=REGISTRY)
    build = Info("ringgroom_build", "The version that runs.", registry=REGISTRY)
    build.info({"version": version("ringgroom")})
    for setting in ("workers", "max_queue", "max_streams", "caller_share"):
        _LIMIT.labels(setting).set(getattr(settings, setting))
    _LIMIT.labels("worker_memory_bytes").set(settings.worker_memory_mib * MIB)
    for method in Method:
        for code in grpc.StatusCode:
            CALLS.labels(method, code.name)
        if method.is_stream:
            OPEN_STREAMS.labels(method)
    for reason in Rejected:
        _REJECTIONS.labels(reason)
    for status in pb.Status.values()[1:]:
        for stop_reason in pb.StopReason.values()[1:]:
            _SOLVES.labels(**outcome(pb.Summary(status=status, stop_reason=stop_reason)))


def outcome(summary: pb.Summary) -> dict[str, str]:
    """How a run ended, in the words of labels and logs."""
    return {
        "status": pb.Status.Name(summary.status).removeprefix("STATUS_").lower(),
        "stop_reason": pb.StopReason.Name(summary.stop_reason).removeprefix("STOP_REASON_").lower(),
    }


def count_solve(finished: Finished, arrived: float) -> None:
    if (summary := finished.summary) is None:
        return
    _SOLVES.labels(**outcome(summary)).inc()
    _SOLVE_DURATION.observe(time.monotonic() - arrived)
    if finished.first_plan_at is not None:
        _FIRST_PLAN.observe(finished.first_plan_at - arrived)
        _FINAL_GAP.observe(summary.gap)
        _ADMS_SAVED.inc(max(0, summary.adms_saved))
        _count_migration(finished, summary)


def count_change(finished: Finished, arrived: float) -> None:
    _CHANGES.inc()
    _CHANGE_LATENCY.observe((finished.first_plan_at or time.monotonic()) - arrived)
    if finished.rejected is not None:
        _REJECTIONS.labels(finished.rejected).inc()
    elif finished.summary is not None:
        _count_migration(finished, finished.summary)


def _count_migration(finished: Finished, summary: pb.Summary) -> None:
    _MOVES.inc(summary.moves)
    _ADMS_FREED.inc(finished.adms_freed)
    _ADMS_INSTALLED.inc(finished.adms_installed)
