"""Which rounds to run, and how long each should be, so that any time limit is well used."""

import dataclasses
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ringgroom_solver.legs import Legs
from ringgroom_solver.plan import Plan
from ringgroom_solver.problem import Objective
from ringgroom_solver.run import Run
from ringgroom_solver.search.annealing import send_all_home
from ringgroom_solver.search.construction import cheapest_insertion
from ringgroom_solver.search.loading import TooLargeError, load
from ringgroom_solver.search.recipes import GROOM, PACK, SPEND_MOVES, TAKE_BACK_MOVES, Recipe
from ringgroom_solver.search.rounds import run_round

K = dict(first=3e-5, longest=3e-3, growth=3, reheat=1.0, hotmin=0.4, full=3e-4)
_PATIENCE = 0.02  # seconds without a better plan, for each pair of circuits that may move


def search(run: Run) -> None:
    """Anneal until told to stop, or until more rounds are plainly of no use."""
    movable = _movable_circuits(run)
    score, improved_at = run.best.score, 0.0
    with suppress(TooLargeError):
        for number, seconds in enumerate(_round_lengths(run, movable)):
            _next_round(run, number, seconds, movable)
            if run.best.score != score:
                score, improved_at = run.best.score, run.elapsed
            if run.elapsed - improved_at > _PATIENCE * movable**2:
                return


def improve_second_measure(run: Run) -> None:
    """Anneal on the second measure, holding the first."""
    movable = _movable_circuits(run)
    with suppress(TooLargeError):
        for seconds in _round_lengths(run, movable):
            assert run.best.plan is not None
            recipe = _grooming_recipe(run, seconds / movable)
            if run.problem.objective is Objective.WAVELENGTHS:
                run_round(run, run.best.plan.legs, recipe, seconds, run.best.plan.wavelengths)
            elif not _drop_a_wavelength(run, run.best.plan, recipe, seconds):
                return


def take_back_moves(run: Run) -> None:
    """Look for a plan as good with fewer moves. However late it is, undo those that gain nothing."""
    recipe = TAKE_BACK_MOVES
    if run.problem.objective is Objective.WAVELENGTHS:
        recipe = dataclasses.replace(recipe, adm_step=100, wavelength_price=1e6)
    with suppress(TooLargeError):
        if run.best.plan is not None and not run.should_stop():
            run_round(run, run.best.plan.legs, recipe, run.remaining)
        if run.best.plan is not None:
            space = load(run.problem, run.best.plan.legs, run.baseline, spare_wavelengths=0)
            recipe.apply(space)
            space.tally["pool_price"] = 1e9
            send_all_home(space.state)
            run.report_plan(space.read(space.state.places))


def _movable_circuits(run: Run) -> int:
    fixed = np.count_nonzero(run.baseline.fixed) if run.baseline else 0
    return len(run.problem.circuits.size) - int(fixed)


def _round_lengths(run: Run, movable: int) -> Iterator[float]:
    """Short rounds first, for early plans. They grow until more rounds beat longer ones."""
    seconds = max(K["first"] * movable, 1e-3)
    longest = max(K["longest"] * movable, seconds, run.remaining / 30)
    while movable and not run.should_stop():
        yield seconds if run.remaining > 2 * seconds else run.remaining
        seconds = min(seconds * K["growth"], longest)


def _next_round(run: Run, number: int, seconds: float, movable: int) -> None:
    plan, recipe = run.best.plan, _grooming_recipe(run, seconds / movable)
    if run.problem.allow_splitting and number % 2:
        recipe = dataclasses.replace(recipe, may_split=True)
    packing = dataclasses.replace(
        PACK, may_split=recipe.may_split, homing=recipe.homing, move_price=recipe.move_price
    )
    if plan is None:
        # An ADM limit needs a round that minds ADMs; a wavelength limit, one that only packs.
        start = cheapest_insertion(run.problem, run.baseline)
        run_round(run.until(run.best.has_plan), start, packing, seconds / 2)
        run_round(run, run.best.plan.legs if run.best.plan else start, recipe, seconds / 2)
    elif run.problem.objective is Objective.ADMS:
        run_round(run, plan.legs, recipe, seconds)
    else:
        if run.problem.ring.max_adms_per_wavelength and number % 4 >= 2:
            packing = recipe
        while not run.should_stop() and _drop_a_wavelength(run, plan, packing, seconds):
            plan = run.best.plan or plan
        run_round(run, plan.legs, recipe, seconds / 2, plan.wavelengths)


def _grooming_recipe(run: Run, seconds_per_circuit: float) -> Recipe:
    baseline = run.baseline
    if (
        baseline is not None
        and baseline.max_moves
        and baseline.max_moves < len(baseline.legs.circuit) // 2
    ):
        return SPEND_MOVES
    # A round too short to melt the plan and freeze it again stays cool, and refines it.
    heat = min(1.0, max(K["hotmin"], (seconds_per_circuit / K["full"]) ** 0.25))
    recipe = dataclasses.replace(GROOM, hot=GROOM.hot * heat, cold=GROOM.cold * heat)
    if baseline is not None and baseline.max_moves != 0:
        recipe = dataclasses.replace(recipe, homing=0.05, move_price=0.01)
    return recipe


def _drop_a_wavelength(run: Run, plan: Plan, recipe: Recipe, seconds: float) -> bool:
    """Try to do without the wavelength that carries least. Returns whether that worked."""
    legs, fewer = plan.legs, plan.wavelengths - 1
    numbers, group = np.unique(legs.wavelength, return_inverse=True)
    carried = np.bincount(group, run.problem.circuits.size[legs.circuit])
    if run.baseline is not None:
        carried[group[run.baseline.fixed[legs.circuit]]] = np.inf
    if not fewer or carried.min() == np.inf:
        return False
    evicted = legs.circuit[legs.wavelength == numbers[carried.argmin()]]
    rest: Legs = legs.select(~np.isin(legs.circuit, evicted))

    def worked() -> bool:
        return run.best.plan is not None and run.best.plan.wavelengths <= fewer

    run_round(run.until(worked), rest, recipe, seconds, fewer)
    return worked()
