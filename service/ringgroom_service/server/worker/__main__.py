"""The fork server: warms up, then forks a worker for each socket that the server sends it.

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

from ringgroom_service.server.messages import LENGTH
from ringgroom_service.server.worker.jobs import serve_jobs
from ringgroom_solver import ALGORITHMS, Architecture, Demand, Problem, Ring, solve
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
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    with suppress(ConnectionError):
        while descriptors := socket.recv_fds(control, 1, 1)[1]:
            with socket.socket(fileno=descriptors[0]) as connection:
                if (pid := os.fork()) == 0:
                    _become_worker(control, connection)
            control.sendall(LENGTH.pack(pid))
    _end_all()


def _warm_up() -> None:
    """A solve loads the kernels, and whatever else is loaded on first use."""
    for algorithm in ALGORITHMS:
        load(algorithm)
    solve(Problem(Ring(["A", "B"], Architecture.CLOCKWISE), [Demand("ab", "A", "B")]))


def _become_worker(control: socket.socket, connection: socket.socket) -> NoReturn:
    try:
        control.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # an import needs its own child's exit code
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
