"""Solves in this process."""

import dataclasses
import threading

import ringgroom_solver
from ringgroom_adapters.protobuf import Request
from ringgroom_service.cli.terminal import note
from ringgroom_service.cli.watching import Watch
from ringgroom_service.server.cores import usable_cores
from ringgroom_solver import Options, Result

_PATIENCE = 4.0  # seconds; loading the cached loops takes less


def warm_up() -> None:
    """Load the solver, and explain the wait if there is one."""
    message = "Preparing the solver. The first run compiles it, which takes about a minute."
    reminder = threading.Timer(_PATIENCE, note, [message])
    reminder.start()
    try:
        ringgroom_solver.warm_up()
    finally:
        reminder.cancel()


def solve_here(request: Request, watch: Watch, interrupted: threading.Event) -> Result:
    result = ringgroom_solver.solve(
        request.problem,
        _options(request),
        baseline=request.baseline,
        on_progress=lambda better: watch.record(better.summary),
        cancelled=interrupted.is_set,
    )
    return request.warned(result)


def _options(request: Request) -> Options:
    return dataclasses.replace(request.options, cores=min(2, usable_cores()))
