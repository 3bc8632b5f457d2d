"""Which methods run, in what order, and with what share of the time."""

from ringgroom_solver.bounds import least_adms, least_wavelengths, quick_bounds
from ringgroom_solver.bounds.in_service import in_service_bound
from ringgroom_solver.diagnosis import explain_no_plan, moves_needed
from ringgroom_solver.legs import left_out
from ringgroom_solver.problem import Objective, Problem
from ringgroom_solver.ring import Architecture, Demand, Ring
from ringgroom_solver.run import Method, Run
from ringgroom_solver.search.annealing import anneal, send_all_home
from ringgroom_solver.search.construction import cheapest_insertion, first_fit
from ringgroom_solver.search.loading import load
from ringgroom_solver.search.schedule import improve_second_measure, search, take_back_moves
import numpy as np


def run_default(run: Run) -> None:
    """A plan at once, then search and proof, then the finishing touches."""
    is_beyond_moves = _open(run)
    moves = None
    if run.baseline is not None and not run.best.has_plan() and not is_beyond_moves:
        search(run.stage("search", min(0.3 * run.remaining, 0.5)).until(run.best.has_plan))
        moves = None if run.best.has_plan() else moves_needed(run)
    may_move = run.baseline is not None and run.baseline.max_moves != 0
    _search_and_prove(run.stage("", run.remaining * (0.9 if may_move else 1.0)))
    _polish_second_measure(run)
    if run.best.score is None:
        run.best.no_plan_reason = explain_no_plan(run, moves)
    elif run.best.score.moves:
        take_back_moves(run.second_measure_stage("search"))


def run_published(run: Run, method: Method) -> None:
    """The method's own plans, with the quick bounds to judge them by."""
    legs = first_fit(run.problem)
    run.best.first_fit_adms = None if legs is None else legs.count_adms()
    quick_bounds(run)
    if not run.best.is_infeasible:
        method(run)
    if not run.best.has_plan() and not run.best.no_plan_reason:
        run.best.no_plan_reason = f"{run.method} found no plan; try the default method"


def _open(run: Run) -> bool:
    """The first plan and bounds, whatever the time limit. True if no moves could give a plan."""
    problem, baseline = run.problem, run.baseline
    plain = first_fit(problem)
    run.best.first_fit_adms = None if plain is None else plain.count_adms()
    quick_bounds(run)
    if run.best.is_infeasible:
        return True
    if baseline is not None:
        in_service_bound(run.stage("in-service-bound"))
    legs = cheapest_insertion(problem, baseline)
    if not len(left_out(problem, legs)):
        is_unchanged = baseline is not None and baseline.in_service.all()
        run.stage("baseline" if is_unchanged else "cheapest-insertion").report_plan(legs)
    if plain is not None and (baseline is None or not run.best.has_plan()):
        run.stage("first-fit").report_plan(plain)
    return False


def _search_and_prove(run: Run) -> None:
    search(run.stage("search"))


def _polish_second_measure(run: Run) -> None:
    problem, plan = run.problem, run.best.plan
    if plan is None or not run.best.is_proved:
        return
    if problem.objective is Objective.ADMS:
        if plan.wavelengths > least_wavelengths(problem):
            improve_second_measure(run.second_measure_stage("search"))
    elif plan.adms > (least := least_adms(problem)):
        seconds = min(0.25 * run.remaining, 2e-3 * len(problem.circuits.size))
        stage = run.second_measure_stage("search", seconds)
        improve_second_measure(stage.until(lambda: run.best.score[1] == least))


def warm_up() -> None:
    """Run every compiled loop once."""
    problem = Problem(Ring("AB", Architecture.UPSR), [Demand("warm-up", "A", "B")])
    first_fit(problem)
    space = load(problem, cheapest_insertion(problem, None))
    anneal(space.state, np.arange(1), 1.0, 0)
    send_all_home(space.state)
