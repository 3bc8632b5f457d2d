"""Running one method on one problem. Limits are on counted work, so every count repeats."""

import random
import threading
import time
from statistics import fmean
from typing import NamedTuple

from ringgroom_solver import Options, Status, solve
from ringgroom_solver.planning.algorithms import find_algorithm, load
from tests.support.lightpaths import from_arcs, random_arcs
from tests.support.problems import run_alone

ENOUGH_WORK = 60


class Outcome(NamedTuple):
    adms: int
    wavelengths: int
    bound: int
    shared: int  # the ADMs saved against two for each circuit
    is_proved: bool
    seconds: float  # of CPU, until the proof or else the end


def default(problem, work=ENOUGH_WORK):
    return _measure(
        problem, lambda tell: solve(problem, Options(work_limit=work), on_progress=tell)
    )


def published(name, problem, work=ENOUGH_WORK):
    return alone(load(find_algorithm(name, problem, None)), problem, work)


def alone(method, problem, work=ENOUGH_WORK):
    """As in the papers, the method has no bound but its own."""
    return _measure(
        problem, lambda tell: run_alone(method, problem, on_progress=tell, work_limit=work)
    )


def _measure(problem, run):
    proved_at = []

    def note(result):
        if result.summary.status is Status.OPTIMAL:
            proved_at.append(time.process_time())

    started = time.process_time()
    summary = run(note).summary
    seconds = min([*proved_at, time.process_time()]) - started
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        thread.join()  # or a MIP that is winding down would count against the next method
    shared = 2 * len(problem.circuits.size) - summary.adms
    return Outcome(
        summary.adms, summary.wavelengths, summary.lower_bound, shared, bool(proved_at), seconds
    )


def mean(outcomes):
    return Outcome(*map(fmean, zip(*outcomes, strict=True)))


def at_least(outcome):
    """The mark of a mean time that includes unfinished runs."""
    return "" if outcome.is_proved == 1 else "> "


def optimum(problem):
    """The default solver's outcome, where a table is going to call it the optimum."""
    outcome = default(problem)
    if not outcome.is_proved:
        raise RuntimeError("the default solver did not prove its plan")
    return outcome


def uniform_problem(seed, lightpaths, nodes=16, **fields):
    return from_arcs(nodes, random_arcs(random.Random(seed), nodes, lightpaths), **fields)
