"""The process that loads the solver once and forks every worker from that warm state.

So kernels are compiled once however many workers there are, the workers share the pages of the
libraries, and replacing one takes milliseconds. The fork server never loads gRPC, which does not
survive a fork. Unlike multiprocessing's fork server, it needs no writable folder.
"""

import asyncio
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple

import psutil

from ringgroom_service.server.messages import EXIT_CODE, LENGTH

# The pool shares out the cores, and a library's threads would not survive the fork.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_REAPING_TIME = 2.0
_SIGNALS = {one.value: one.name for one in signal.Signals}


class StartError(Exception):
    """No worker could be started."""


class Child(NamedTuple):
    process: psutil.Process
    connection: socket.socket
    sentinel: socket.socket  # on which the fork server, its parent, says how it ended

    async def ending(self) -> dict[str, object]:
        """For the log: its signal or its exit code. Neither is known if the fork server is gone."""
        report = b""
        with suppress(OSError):
            async with asyncio.timeout(_REAPING_TIME):
                report = await asyncio.get_running_loop().sock_recv(self.sentinel, EXIT_CODE.size)
        if not report:
            return {}
        (code,) = EXIT_CODE.unpack(report)
        return {"exit_code": code} if code >= 0 else {"signal": _SIGNALS.get(-code, -code)}


class ForkServer:
    """Started on demand, and again if it has died."""

    def __init__(self) -> None:
        self.warm_memory = 0
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._one_at_a_time = asyncio.Lock()

    async def fork(self) -> Child:
        async with self._one_at_a_time:
            ours, theirs = socket.socketpair()
            sentinel, reporting = socket.socketpair()
            sentinel.setblocking(False)
            try:
                with theirs, reporting:
                    process, control = self._started()
                    socket.send_fds(control, [b"+"], [theirs.fileno(), reporting.fileno()])
                answer = await asyncio.get_running_loop().sock_recv(control, LENGTH.size)
                if not answer:
                    raise ConnectionError
                self.warm_memory = psutil.Process(process.pid).memory_info().rss
                return Child(psutil.Process(*LENGTH.unpack(answer)), ours, sentinel)
            except (OSError, psutil.Error) as error:
                ours.close()
                sentinel.close()
                self._forget()
                raise StartError("the solver's process ended or could not start") from error

    def close(self) -> None:
        """End the fork server and every worker forked from it."""
        if self._running is not None:
            with suppress(ProcessLookupError):
                os.killpg(self._running[0].pid, signal.SIGKILL)
        self._forget()

    def _started(self) -> tuple[subprocess.Popen[bytes], socket.socket]:
        if self._running is not None and self._running[0].poll() is not None:
            self._forget()
        if self._running is None:
            ours, theirs = socket.socketpair()
            with theirs:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "ringgroom_service.server.worker"],
                    stdin=theirs.fileno(),
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,  # a group to end as one, out of reach of Ctrl-C
                )
            ours.setblocking(False)
            self._running = process, ours
        return self._running

    def _forget(self) -> None:
        if self._running is not None:
            process, control = self._running
            self._running = None
            process.kill()
            process.wait()
            control.close()
