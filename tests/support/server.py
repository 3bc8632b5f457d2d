"""A real `ringgroom serve` on free loopback ports."""

import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from prometheus_client.parser import text_string_to_metric_families

SERVE = [sys.executable, "-m", "ringgroom_service", "serve"]
# Variables, so that a test's flags override them. A loaded machine must not look like a hang.
_DEFAULTS = {
    "RINGGROOM_LISTEN": "127.0.0.1:0",
    "RINGGROOM_METRICS_LISTEN": "127.0.0.1:0",
    "RINGGROOM_WORKERS": "2",
    "RINGGROOM_HANG_TIMEOUT": "60",
}


def wait_until(condition, timeout=120):
    """The first true value of `condition()`."""
    give_up = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < give_up, "the condition never held"
        time.sleep(0.01)
    return value


class Server:
    """`address`, `health_address` and `metrics_url` are set once it is ready."""

    def __init__(self, process, log_file):
        self.process, self._log_file = process, log_file

    def wait_until_ready(self):
        def ready():
            assert self.process.poll() is None, f"the server ended:\n{self.output()}"
            return self.log("ready")

        [entry] = wait_until(ready, timeout=280)
        self.address, self.health_address = entry["listen"], entry.get("health_listen")
        self.metrics_url = f"http://{entry.get('metrics_listen')}/metrics"

    def output(self):
        return self._log_file.read_text()

    def log(self, message):
        """The log's entries with this message."""
        lines = self.output().split("\n")[:-1]
        entries = [json.loads(line) for line in lines if line.startswith("{")]
        return [entry for entry in entries if entry["message"] == message]

    def metrics_text(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self.metrics_url) as response:
            return response.read().decode()

    def metric(self, name, **labels):
        """The sum of the samples of `ringgroom_NAME` that have these labels."""
        values = [
            sample.value
            for family in text_string_to_metric_families(self.metrics_text())
            for sample in family.samples
            if sample.name == f"ringgroom_{name}" and labels.items() <= sample.labels.items()
        ]
        assert values, f"no sample of {name} has {labels}"
        return sum(values)

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def workers(self):
        """The worker processes, oldest first. The server's own child is their fork server."""
        fork_servers = psutil.Process(self.process.pid).children()
        return sorted((w for one in fork_servers for w in one.children()), key=lambda w: w.pid)

    def warm_mib(self):
        """The resident memory of the workers' fork server."""
        [fork_server] = psutil.Process(self.process.pid).children()
        return fork_server.memory_info().rss >> 20

    def busy_worker(self, seconds=0.05):
        """The first worker to use this much more of the processor."""
        before = {worker: sum(worker.cpu_times()[:2]) for worker in self.workers()}
        return wait_until(
            lambda: next((w for w in before if sum(w.cpu_times()[:2]) > before[w] + seconds), None)
        )

    @contextmanager
    def stalled(self):
        """No worker answers meanwhile."""
        wait_until(lambda: self.metric("busy_workers") == 0 and self._has_every_worker())
        workers = self.workers()
        try:
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.suspend()
            yield
        finally:
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.resume()

    def wait_until_idle(self):
        """Until no call is open and every worker is there."""
        wait_until(
            lambda: (
                self.metric("busy_workers") == self.metric("open_streams") == 0
                and self._has_every_worker()
            )
        )

    def _has_every_worker(self):
        return self.metric("workers") == self.metric("limit", setting="workers") + 1


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def running_server(*flags, env=None, wait=True):
    """Yields a `Server` once it is ready, and stops it afterwards."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("RINGGROOM_", "OTEL_"))}
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder, "server.log")
        with log_file.open("wb") as log:
            process = subprocess.Popen(
                [*SERVE, *map(str, flags)],
                env=inherited | _DEFAULTS | (env or {}),
                stdout=log,
                stderr=log,
            )
        try:
            server = Server(process, log_file)
            if wait:
                server.wait_until_ready()
            yield server
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()
            process.wait()
