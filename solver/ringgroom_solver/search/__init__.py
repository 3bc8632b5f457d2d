"""Methods that find good plans quickly, and prove nothing. docs/methods.md describes them."""

import numpy as np

from ringgroom_solver.model import Architecture, Demand, Problem, Ring
from ringgroom_solver.search.annealing import anneal, send_all_home
from ringgroom_solver.search.completion import complete
from ringgroom_solver.search.construction import cheapest_insertion, first_fit, first_fit_decreasing
from ringgroom_solver.search.in_service import do_without, spend_moves
from ringgroom_solver.search.restarts import improve_second_measure, take_back_moves
from ringgroom_solver.search.shortening import take_short_arcs, turn_long_legs
from ringgroom_solver.search.siting import warm_up as warm_up_sites
from ringgroom_solver.search.splitting import warm_up as warm_up_hops
from ringgroom_solver.search.trials import Search, improve
from ringgroom_solver.search.workspace import load

__all__ = [
    "Search",
    "cheapest_insertion",
    "complete",
    "do_without",
    "first_fit",
    "first_fit_decreasing",
    "improve",
    "improve_second_measure",
    "spend_moves",
    "take_back_moves",
    "take_short_arcs",
    "warm_up",
    "warm_up_hops",
    "warm_up_sites",
]


def warm_up() -> None:
    """Run each compiled loop of the first plans and of the search over legs once."""
    problem = Problem(Ring(["A", "B"], Architecture.UPSR), [Demand("warm-up", "A", "B")])
    first_fit(problem)
    state = load(problem, cheapest_insertion(problem, None)).state
    anneal(state, np.arange(1), 1.0, 0)
    turn_long_legs(state)
    send_all_home(state)
