"""Solves in this process."""

import dataclasses
import threading

import ringgroom_solver
from ringgroom_adapters.protobuf import ConsolidateRequest, Request
from ringgroom_service.cli.watching import Watch
from ringgroom_service.server.cores import usable_cores
from ringgroom_solver import Options, Result


def solve_here(request: Request, watch: Watch, interrupted: threading.Event) -> Result:
    result = ringgroom_solver.solve(
        request.problem,
        _options(request),
        baseline=request.baseline,
        on_progress=lambda better: watch.record(better.summary),
        cancelled=interrupted.is_set,
    )
    return request.warned(result)


def consolidate_here(checked: ConsolidateRequest, interrupted: threading.Event) -> list[Result]:
    request = checked.request
    assert request.baseline is not None
    windows = ringgroom_solver.consolidate(
        request.problem,
        request.baseline,
        checked.moves_per_window,
        _options(request),
        max_windows=checked.max_windows,
        cancelled=interrupted.is_set,
    )
    return list(map(request.warned, windows))


def _options(request: Request) -> Options:
    return dataclasses.replace(request.options, cores=min(2, usable_cores()))
