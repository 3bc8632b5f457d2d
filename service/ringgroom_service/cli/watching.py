"""Follows a run for the user: shows its progress, keeps its history, and hears Ctrl-C."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports.wording import percent
from ringgroom_solver import Summary

# `timeout` and a closing terminal each send their signal twice.
_ECHO_SECONDS = 2.0


@contextmanager
def catching_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C, SIGTERM or SIGHUP only sets the event. A second is a `KeyboardInterrupt`.

    SIGTERM and SIGHUP are caught until the command ends, so they cannot cut its files short.
    """
    interrupted = threading.Event()

    def on_ctrl_c(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()

    click.get_current_context().with_resource(_catching_termination(interrupted))
    previous = signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _catching_termination(interrupted: threading.Event) -> Iterator[None]:
    terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]
    first_at = math.inf

    def on_signal(*_: object) -> None:
        nonlocal first_at
        for descriptor in terminals:
            if not os.isatty(descriptor):  # it has hung up, and every write to it would fail
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        first_at = min(first_at, time.monotonic())
        if time.monotonic() > first_at + _ECHO_SECONDS:
            raise KeyboardInterrupt
        interrupted.set()

    previous = {
        number: signal.signal(number, on_signal)
        for number in (signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN  # as under nohup
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class Watch:
    """While entered, shows one line on standard error if that is a terminal."""

    def __init__(self, title: str, state: str = "no plan yet") -> None:
        self.history: list[Summary] = []
        self._title = title
        self._line = Progress(
            SpinnerColumn("line"),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            disable=not sys.stderr.isatty(),
        )
        self._task = self._line.add_task(f"{title}: {state}" if state else title, total=None)

    def __enter__(self) -> "Watch":
        self._line.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._line.live.stop()  # Progress.stop would add a blank line to a pipe

    def record(self, summary: Summary) -> None:
        self.history.append(summary)
        state = (
            f"best {counted(summary.adms, 'ADM')} on {counted(summary.wavelengths, 'wavelength')}, "
            f"bound {summary.lower_bound:,}, gap {percent(summary.gap)}"
        )
        self._line.update(self._task, description=f"{self._title}: {state}")
