"""The source of ringgroom.json. It needs no recording rules, and only Grafana's own panels."""

from string import ascii_uppercase
from typing import Any

Json = dict[str, Any]

_SOURCE = {"type": "prometheus", "uid": "${datasource}"}
_GRID_WIDTH = 24
_HEIGHTS = {"stat": 4, "timeseries": 8}
_RECENTLY, _IN_RANGE = "$__rate_interval", "$__range"


def dashboard() -> Json:
    rows = {
        "In this time range": _totals(),
        "Latency": _latency(),
        "Plans": _plans(),
        "Saturation": _saturation(),
        "Outcomes and errors": _errors(),
    }
    return {
        "uid": "ringgroom",
        "title": "ringgroom",
        "schemaVersion": 39,
        "time": {"from": "now-6h", "to": "now"},
        "refresh": "1m",
        "graphTooltip": 1,
        "templating": {"list": _variables()},
        "panels": _lay_out(rows),
    }


def _totals() -> list[Json]:
    proved = _total("solves_total", 'status="optimal"')
    mean_gap = f"{_total('final_gap_ratio_sum')} / {_total('final_gap_ratio_count')}"
    return [
        _stat("Replicas ready now", "none", f"sum({_series('ready')})"),
        _stat("Solves", "short", f"round({_total('solves_total')})"),
        _stat("Changes", "short", f"round({_total('changes_total')})"),
        _stat("ADMs freed", "short", f"round({_total('adms_freed_total')})"),
        _stat("ADMs installed", "short", f"round({_total('adms_installed_total')})"),
        _stat("ADMs saved against first fit", "short", f"round({_total('adms_saved_total')})"),
        _stat("Proved optimal", "percentunit", f"{proved} / {_total('solves_total')}"),
        _stat("Mean gap", "percentunit", mean_gap),
    ]


def _latency() -> list[Json]:
    return [
        _graph("Solve: to the first plan", "s", _quantiles("first_plan_seconds")),
        _graph("Solve: to the answer", "s", _quantiles("solve_duration_seconds")),
        _graph("Change: to the first plan", "s", _quantiles("change_latency_seconds")),
        _graph("Wait for a worker", "s", _quantiles("queue_wait_seconds")),
    ]


def _plans() -> list[Json]:
    saved = f"{_rate('adms_saved_total')} / {_rate('final_gap_ratio_count')}"
    changes = {"changes": _rate("changes_total"), "circuits moved": _rate("moves_total")}
    adms = {"freed": _rate("adms_freed_total"), "installed": _rate("adms_installed_total")}
    return [
        _graph("ADMs of rings in service", "ops", adms),
        _graph("ADMs saved a solve, against first fit", "short", {"mean": saved}),
        _graph("Gap of the last plan", "percentunit", _quantiles("final_gap_ratio")),
        _graph("Changes and moves", "ops", changes),
    ]


def _saturation() -> list[Json]:
    busy = f"{_each('busy_workers')} / {_each('workers')}"
    memory = {
        "largest worker": f"max({_series('worker_memory_bytes')})",
        "a worker's cap": f"min({_limit('worker_memory_bytes')})",
        "largest server process": (
            f"max(process_resident_memory_bytes and on (job, instance) {_series('ready')})"
        ),
    }
    return [
        _graph("Workers busy, the reserved one included", "percentunit", {"{{instance}}": busy}),
        _graph("Queue used", "percentunit", _used("queue_length", "max_queue")),
        _graph("Streams used", "percentunit", _used("open_streams", "max_streams")),
        _graph("Memory", "bytes", memory),
    ]


def _errors() -> list[Json]:
    time_left = f"{_series('certificate_expiry_timestamp_seconds')} - time()"
    stops = _rates_by("stop_reason", "solves_total", 'stop_reason=~"worker_lost|shutdown"')
    return [
        _graph("Calls by code", "reqps", _rates_by("code", "calls_total", hide_zeros=True)),
        _graph("Solves by status", "ops", _rates_by("status", "solves_total")),
        _graph("Solves cut short", "ops", stops),
        _graph("Workers replaced", "ops", _rates_by("cause", "worker_restarts_total")),
        _graph("Changes rejected", "ops", _rates_by("reason", "rejections_total")),
        _graph("Time left on the certificate", "dtdurations", {"{{instance}}": time_left}),
    ]


def _series(metric: str, *matchers: str) -> str:
    labels = ", ".join(['namespace=~"$namespace"', *matchers])
    return f"ringgroom_{metric}{{{labels}}}"


def _limit(setting: str) -> str:
    return _series("limit", f'setting="{setting}"')


def _each(gauge: str) -> str:
    return f"sum by (instance) ({_series(gauge)})"


def _used(gauge: str, setting: str) -> dict[str, str]:
    return {"{{instance}}": f"{_each(gauge)} / on (instance) {_limit(setting)}"}


def _total(counter: str, *matchers: str) -> str:
    return f"sum(increase({_series(counter, *matchers)}[{_IN_RANGE}]))"


def _rate(counter: str, *matchers: str, by: str = "") -> str:
    grouping = f" by ({by}) " if by else ""
    return f"sum{grouping}(rate({_series(counter, *matchers)}[{_RECENTLY}]))"


def _rates_by(label: str, counter: str, *matchers: str, hide_zeros: bool = False) -> dict[str, str]:
    return {"{{" + label + "}}": _rate(counter, *matchers, by=label) + " > 0" * hide_zeros}


def _quantiles(histogram: str) -> dict[str, str]:
    buckets = _rate(f"{histogram}_bucket", by="le")
    return {f"p{rank}": f"histogram_quantile({rank / 100}, {buckets})" for rank in (50, 95, 99)}


def _stat(title: str, unit: str, query: str) -> Json:
    target = {"refId": "A", "expr": query, "instant": True, "range": False}
    return _panel("stat", title, unit, [target]) | {"options": {"colorMode": "none"}}


def _graph(title: str, unit: str, queries_by_legend: dict[str, str]) -> Json:
    targets = [
        {"refId": letter, "expr": query, "legendFormat": legend}
        for letter, (legend, query) in zip(ascii_uppercase, queries_by_legend.items(), strict=False)
    ]
    return _panel("timeseries", title, unit, targets)


def _panel(kind: str, title: str, unit: str, targets: list[Json]) -> Json:
    return {
        "type": kind,
        "title": title,
        "datasource": _SOURCE,
        "fieldConfig": {"defaults": {"unit": unit, "min": 0}, "overrides": []},
        "targets": targets,
    }


def _variables() -> list[Json]:
    return [
        {"name": "datasource", "label": "Data source", "type": "datasource", "query": "prometheus"},
        {
            "name": "namespace",
            "label": "Namespace",
            "type": "query",
            "datasource": _SOURCE,
            "query": "label_values(ringgroom_ready, namespace)",
            "refresh": 2,  # when the time range changes
            "includeAll": True,
            "allValue": ".*",  # which also matches series that have no namespace
            "current": {"text": "All", "value": "$__all"},
        },
    ]


def _lay_out(rows: dict[str, list[Json]]) -> list[Json]:
    placed, top = [], 0
    for title, panels in rows.items():
        heading = {"x": 0, "y": top, "w": _GRID_WIDTH, "h": 1}
        placed.append({"type": "row", "title": title, "collapsed": False, "gridPos": heading})
        width, height = _GRID_WIDTH // len(panels), _HEIGHTS[panels[0]["type"]]
        placed += [
            panel | {"gridPos": {"x": column * width, "y": top + 1, "w": width, "h": height}}
            for column, panel in enumerate(panels)
        ]
        top += 1 + height
    return [{"id": number, **panel} for number, panel in enumerate(placed, 1)]
