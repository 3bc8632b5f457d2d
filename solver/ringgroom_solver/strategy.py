"""Which methods run, in what order, and with what share of the time."""

import numpy as np

from ringgroom_solver.legs import Legs
from ringgroom_solver.run import Method, Run


def run_default(run: Run) -> None:
    circuits = run.problem.circuits
    index = np.arange(len(circuits.size))
    if len(index) <= (run.problem.ring.max_wavelengths or len(index)):
        legs = Legs(index, circuits.start, circuits.end, index, np.zeros_like(index))
        run.stage("one-each").report_plan(legs)


def run_published(run: Run, method: Method) -> None:
    method(run)


def warm_up() -> None:
    """Run every compiled loop once."""
