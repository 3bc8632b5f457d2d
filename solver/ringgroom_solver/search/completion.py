"""Places the circuits that a prover's plan leaves out, on the ADMs that it has if that can be."""

from collections.abc import Mapping
from contextlib import suppress

from ringgroom_solver.core import Legs
from ringgroom_solver.engine import Run, supports
from ringgroom_solver.search.parameters import MoveMix, Parameters
from ringgroom_solver.search.rounds import run_round
from ringgroom_solver.search.workspace import SEARCHABLE, TooLargeError

# ADMs are so dear that circuits wait in the pool instead. The second lets ADMs move, too.
_ON_THE_SAME_ADMS = Parameters(
    hot=0.3, cold=0.1, adm_step=5.0, adm_slope=0.0, mix=MoveMix(0.02, 0, 0)
)
_ON_AS_MANY_ADMS = Parameters(
    hot=0.2, cold=0.1, adm_step=3.0, adm_slope=0.3, highest_pool_price=2.0
)


@supports(*SEARCHABLE)
def complete(run: Run, legs: Legs, lines: Mapping[int, int]) -> None:
    """`lines` has the index of each wavelength's line. It takes all of the run's time."""
    with suppress(TooLargeError):
        run_round(run, legs, _ON_THE_SAME_ADMS, run.remaining / 2, lines=lines)
        run_round(run, legs, _ON_AS_MANY_ADMS, run.remaining, lines=lines)
