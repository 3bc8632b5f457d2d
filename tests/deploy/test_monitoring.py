"""Every query of the dashboard and the rules, in a real Prometheus that scrapes a real server."""

import json
import re

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, Tls
from tests.deploy.prometheus import scraping
from tests.deploy.tools import DEPLOY, rules
from tests.support.authority import Authority
from tests.support.server import running_server, wait_until
from tests.support.tools import run
from tests.support.wire import tiny, traffic

DASHBOARD = json.loads((DEPLOY / "grafana/ringgroom.json").read_text())
PANELS = {
    panel["title"]: [target["expr"] for target in panel["targets"]]
    for panel in DASHBOARD["panels"]
    if panel["type"] != "row"
}
ABSENCE_ALERTS = {"RinggroomDown", "RinggroomNotScraped"}

_LABEL_LIST = re.compile(r"\b(?:by|without|on|ignoring) \([^)]*\)")
_SELECTOR = re.compile(r"\b([a-z][\w:]*+)(?! *\()(?:\{([^}]*)\})?")
_OPERATORS = {"and", "or", "unless"}


@pytest.fixture(scope="module")
def secrets(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("secrets"), Authority()
    for name, pem in zip(("ca", "key", "cert"), (authority.pem, *authority.issue(90)), strict=True):
        (folder / name).write_bytes(pem)
    return folder


@pytest.fixture(scope="module")
def server(secrets):
    """With TLS, since some metrics exist only for files that are set."""
    with running_server("--tls-cert", secrets / "cert", "--tls-key", secrets / "key") as started:
        yield started


@pytest.fixture(scope="module")
def prometheus(server, secrets, tmp_path_factory):
    """One that has seen the counters at zero, and then after two solves and two changes."""
    with scraping(server.metrics_url, tmp_path_factory.mktemp("prometheus")) as started:
        with Client(server.address, tls=Tls(secrets / "ca")) as client:
            client.solve(traffic(demands=60), pb.Options(work_limit=0.2))
            with client.session(tiny()) as session:
                session.apply(pb.Change(removed_ids=["d0"]))
                session.apply(pb.Change(upserted=[pb.Demand(id="new", source="N0", target="N2")]))
        wait_until(lambda: started.values("ringgroom_adms_installed_total > 0"))
        wait_until(lambda: started.values("namespace:ringgroom_change_latency_seconds:p95_5m"))
        started.freeze()
        yield started


def as_grafana_sends(query, namespace="planning"):
    variables = {"$namespace": namespace, "$__rate_interval": "5m", "$__range": "6h"}
    return re.sub(r"\$\w+", lambda variable: variables[variable[0]], query)


def selectors(query):
    """Each that the query reads. One that matches `a|b` is given once for `a` and once for `b`."""
    for name, matchers in _SELECTOR.findall(_LABEL_LIST.sub("()", query)):
        if choice := re.search(r'=~"([^"]*)"', matchers):
            for value in choice[1].split("|"):
                yield f"{name}{{{matchers.replace(choice[1], value)}}}"
        elif name not in _OPERATORS:
            yield f"{name}{{{matchers}}}"


def require_series(prometheus, query):
    """A misspelt metric or label value is no error to Prometheus. It just matches nothing."""
    read = list(selectors(query))
    assert read
    assert [one for one in read if not prometheus.values(one)] == []


def test_promtool_accepts_the_live_metrics(server):
    run("promtool", "check", "metrics", stdin=server.metrics_text())


@pytest.mark.parametrize("title", PANELS)
def test_a_panel_has_data(prometheus, title):
    for query in map(as_grafana_sends, PANELS[title]):
        require_series(prometheus, query)
        assert prometheus.values(query), query


def test_the_dashboard_shows_what_the_server_did(prometheus):
    [replicas] = PANELS["Replicas ready now"]
    assert prometheus.values(as_grafana_sends(replicas)) == [1]
    for title in ("ADMs freed", "ADMs installed", "ADMs saved against first fit"):
        assert prometheus.values(as_grafana_sends(*PANELS[title]))[0] > 0
    assert prometheus.values(as_grafana_sends(replicas, namespace="another")) == []


def test_the_dashboard_offers_the_namespace(prometheus):
    [variable] = [one for one in DASHBOARD["templating"]["list"] if one["type"] == "query"]
    metric, label = re.fullmatch(r"label_values\((\w+), (\w+)\)", variable["query"]).groups()
    assert prometheus.get(f"label/{label}/values", **{"match[]": metric}) == ["planning"]


@pytest.mark.parametrize("name", rules("record"))
def test_a_record_has_data(prometheus, name):
    require_series(prometheus, rules("record")[name]["expr"])
    assert prometheus.values(name)


@pytest.mark.parametrize("name", rules("alert"))
def test_an_alert_reads_real_series_and_is_quiet(prometheus, name):
    query = rules("alert")[name]["expr"]
    require_series(prometheus, query)
    values = prometheus.values(query)
    assert values == [] or name.endswith("Slow")  # a loaded machine may really be slow


@pytest.mark.parametrize("name", sorted(rules("alert").keys() - ABSENCE_ALERTS))
def test_an_alert_has_values_to_compare(prometheus, name):
    """With sums for comparisons nothing is filtered out, unless a join fails on real labels."""
    assert prometheus.values(re.sub(r" (>|>=|<|<=|==) ", " + ", rules("alert")[name]["expr"]))


@pytest.mark.parametrize(
    "query",
    [
        "sum by (code) (rate(ringgroom_cals_total[5m]))",
        'ringgroom_ready and ringgroom_limit{setting="worker"}',
        'ringgroom_worker_restarts_total{cause=~"crash|hung"}',
    ],
)
def test_a_misspelling_is_caught(prometheus, query):
    with pytest.raises(AssertionError):
        require_series(prometheus, query)
