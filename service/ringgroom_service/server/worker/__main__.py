"""The fork server: warms up, then forks a worker for each pair of sockets that the server sends it.

Standard input is a socket to the server. Once that closes, the fork server and its workers end.
"""

import gc
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from ringgroom_service.server.messages import EXIT_CODE, LENGTH
from ringgroom_service.server.worker.jobs import serve_jobs
from ringgroom_solver import (
    ALGORITHMS,
    Architecture,
    Baseline,
    Demand,
    Options,
    Problem,
    Ring,
    consolidate,
    solve,
    warm_up,
)
from ringgroom_solver.planning.algorithms import load

_ORPHAN_CHECK_INTERVAL = 0.1


def main() -> None:
    # A supervisor may signal every process of the service. The server ends these in good order.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.SIG_IGN)
    control = socket.socket(fileno=sys.stdin.fileno())
    with _ending_if_closed(control):
        _warm_up()
    gc.freeze()  # or collections would touch, and so copy, the pages that the workers share
    sentinels: dict[int, socket.socket] = {}
    signal.signal(signal.SIGCHLD, lambda *_: _reap(sentinels))
    with suppress(ConnectionError):
        while descriptors := socket.recv_fds(control, 1, 2)[1]:
            connection, sentinel = (socket.socket(fileno=one) for one in descriptors)
            with connection:
                if (pid := os.fork()) == 0:
                    _become_worker(connection, [control, sentinel, *sentinels.values()])
            control.sendall(LENGTH.pack(pid))
            sentinels[pid] = sentinel
            _reap(sentinels)  # it may have ended already
    _end_all()


def _reap(sentinels: dict[int, socket.socket]) -> None:
    """Tell the server how each worker ended, which only a parent can learn."""
    for pid in list(sentinels):
        with suppress(OSError):  # a signal ran this again meanwhile, or the server does not ask
            reaped, status = os.waitpid(pid, os.WNOHANG)
            if reaped:
                with sentinels.pop(pid) as sentinel:
                    sentinel.send(EXIT_CODE.pack(os.waitstatus_to_exitcode(status)))


def _warm_up() -> None:
    """Load the kernels, and by small runs whatever else is loaded on first use."""
    warm_up()
    for algorithm in ALGORITHMS:
        load(algorithm)
    problem = Problem(Ring(["A", "B"], Architecture.CLOCKWISE), [Demand("ab", "A", "B")])
    if (plan := solve(problem).plan) is not None:
        consolidate(problem, Baseline.from_plan(problem, plan), 1, Options(work_limit=0.001))


def _become_worker(connection: socket.socket, inherited: list[socket.socket]) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for one in inherited:
            one.close()
        serve_jobs(connection)
    finally:
        os._exit(1)


@contextmanager
def _ending_if_closed(control: socket.socket) -> Iterator[None]:
    """Compiling takes long enough for the server to die meanwhile."""
    closing, over = select.poll(), threading.Event()
    closing.register(control, select.POLLHUP)

    def watch() -> None:
        while not over.wait(_ORPHAN_CHECK_INTERVAL):
            if closing.poll(0):
                _end_all()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def _end_all() -> None:
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main()
