"""A real Prometheus on a free loopback port."""

import json
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from contextlib import contextmanager

import psutil
import yaml

from tests.deploy.tools import RULES
from tests.support.server import wait_until
from tests.support.tools import tool


class Prometheus:
    def __init__(self, port):
        self._api = f"http://127.0.0.1:{port}/api/v1"
        self._time = ""  # now

    def freeze(self):
        """Answer as of the next good scrape. On a loaded machine, a later one may time out."""
        next_scrape = f"timestamp(up) > {time.time()} and up == 1"
        [self._time] = wait_until(lambda: self.values(next_scrape))

    def get(self, path, **parameters):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"{self._api}/{path}?{urllib.parse.urlencode(parameters)}") as reply:
                return json.load(reply)["data"]
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{parameters}: {error.read().decode()}") from None

    def values(self, query):
        """The numbers that a query gives. A quantile of nothing, or 0 / 0, is not one."""
        result = self.get("query", query=query, time=self._time)["result"]
        texts = [series["value"][1] for series in result]
        return [float(text) for text in texts if text != "NaN"]


@contextmanager
def scraping(metrics_url, folder):
    """Yields a `Prometheus` that has the rules, once it has scraped the server."""
    target = urllib.parse.urlsplit(metrics_url).netloc
    targets = [{"targets": [target], "labels": {"namespace": "planning"}}]
    configuration = {
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "rule_files": [str(RULES)],
        "scrape_configs": [{"job_name": "pods", "static_configs": targets}],
    }
    (folder / "prometheus.yaml").write_text(yaml.safe_dump(configuration))
    flags = [
        f"--config.file={folder / 'prometheus.yaml'}",
        f"--storage.tsdb.path={folder / 'data'}",
        "--web.listen-address=127.0.0.1:0",
    ]
    log_file = folder / "log"
    with log_file.open("wb") as log:
        process = subprocess.Popen([tool("prometheus"), *flags], stdout=log, stderr=log)

    def is_ready():
        assert process.poll() is None, log_file.read_text()
        return "Server is ready" in log_file.read_text()

    def listening():
        sockets = psutil.Process(process.pid).net_connections()
        return [one.laddr.port for one in sockets if one.status == psutil.CONN_LISTEN]

    try:
        wait_until(is_ready)
        prometheus = Prometheus(*wait_until(listening))
        wait_until(lambda: prometheus.values("up == 1"))
        yield prometheus
    finally:
        process.kill()
        process.wait()
