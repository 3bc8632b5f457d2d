"""Follows a run for the user: shows its progress, keeps its history, and hears Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.reports.wording import percent


@contextmanager
def catching_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event. A second one is a `KeyboardInterrupt` as usual."""
    interrupted = threading.Event()

    def on_signal(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()

    previous = signal.signal(signal.SIGINT, on_signal)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


class Watch:
    """While entered, shows one line on standard error if that is a terminal."""

    def __init__(self, title: str) -> None:
        self.history: list[pb.Summary] = []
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
        self._task = self._line.add_task(f"{title}: no plan yet", total=None)

    def __enter__(self) -> "Watch":
        self._line.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._line.live.stop()  # Progress.stop would add a blank line to a pipe

    def record(self, summary: pb.Summary) -> None:
        self.history.append(summary)
        state = (
            f"best {counted(summary.adms, 'ADM')} on {counted(summary.wavelengths, 'wavelength')}, "
            f"bound {summary.lower_bound:,}, gap {percent(summary.gap)}"
        )
        self._line.update(self._task, description=f"{self._title}: {state}")
