"""Between a problem's legs and the search's state."""

from dataclasses import dataclass

import numpy as np

from ringgroom_solver.core import Ints, Legs, Masks, distinct, occurrence
from ringgroom_solver.core.compiled import kernel
from ringgroom_solver.model import (
    Architecture,
    Baseline,
    Feature,
    Objective,
    Problem,
    Ring,
    in_order,
)
from ringgroom_solver.search import state as layout
from ringgroom_solver.search.occupancy import join_pool, occupy, track_home
from ringgroom_solver.search.state import NEW, NONE, UNUSED, WAITING, Records, State

# The features that a state can hold, and so those of every method that works on one.
SEARCHABLE = (Feature.SPLITTING, Feature.ADM_LIMIT, Feature.MOVE_LIMITS)
MOST_CELLS = 2**24  # wavelengths × slots, at 12 bytes each
NO_LEGS = Legs.from_rows([])
_UNLIMITED = 2**40


class TooLargeError(Exception):
    """The wavelengths in use have more slots than the search can hold."""


@dataclass(frozen=True)
class Workspace:
    """A state, and what it takes to read a plan out of it."""

    state: State
    circuit: Ints  # by row
    numbers: Ints  # the wavelength that each of the state's stands for
    quantum: int  # the slots that one of the state's stands for

    @property
    def tally(self) -> np.void:
        tally: np.void = self.state.tally[0]
        return tally

    def read(self, places: Records) -> Legs:
        """The legs that have a place."""
        rows = np.flatnonzero(places["wavelength"] >= 0)
        start, end, wavelength, slot = (places[f][rows] for f in _PLACE_FIELDS)
        return Legs(self.circuit[rows], start, end, self.numbers[wavelength], slot * self.quantum)


_PLACE_FIELDS = ("start", "end", "wavelength", "slot")


def load(
    problem: Problem,
    placed: Legs = NO_LEGS,
    baseline: Baseline | None = None,
    *,
    spare_wavelengths: int | None = None,
    wavelength_limit: int | None = None,
    may_split: bool = False,
    counts_circuits: bool = False,
) -> Workspace:
    """A state with `placed` in place and all other circuits in the pool.

    By default it has a spare wavelength for each waiting circuit. Memory that is never touched
    costs nothing, so that is cheap for a construction.
    """
    circuits, home = problem.circuits, baseline.legs if baseline else NO_LEGS
    count = len(circuits.size)
    legs_now, legs_home = (np.bincount(side.circuit, minlength=count) for side in (placed, home))
    width = np.maximum(np.maximum(legs_now, legs_home), 2 if may_split else 1)
    circuit = np.repeat(np.arange(count), width)
    first_row = np.cumsum(width) - width
    quantum = int(np.gcd.reduce(problem.types.size)) or 1
    slots = problem.slots_per_wavelength // quantum
    if spare_wavelengths is None:
        spare_wavelengths = wavelength_limit or int(np.count_nonzero(legs_now == 0)) + 1
    used = np.concatenate([placed.wavelength, home.wavelength])
    numbers = _wavelength_numbers(problem, distinct(used), spare_wavelengths, MOST_CELLS // slots)

    def write(places: Records, legs: Legs) -> None:
        if len(legs.circuit):
            legs = in_order(problem, legs)
            rows = first_row[legs.circuit] + occurrence(legs.circuit)
            places["start"][rows], places["end"][rows] = legs.start, legs.end
            places["wavelength"][rows] = np.searchsorted(numbers, legs.wavelength)
            places["slot"][rows] = legs.slot // quantum

    state = _empty_state(problem, len(circuit), len(numbers), slots, quantum)
    legs, places, homes = state.legs, state.places, state.homes
    legs["size"] = circuits.size[circuit] // quantum
    legs["weight"] = 1 if counts_circuits else legs["size"]
    legs["first_row"], legs["rows"] = first_row[circuit], width[circuit]
    legs["either_arc"], legs["pool_index"] = circuits.either_arc[circuit], NONE
    places["start"], places["end"] = circuits.start[circuit], circuits.end[circuit]
    places["wavelength"] = UNUSED
    places["wavelength"][first_row] = WAITING
    homes["wavelength"] = np.where(legs_home[circuit] > 0, UNUSED, NEW)
    write(places, placed)
    write(homes, home)
    if baseline is not None:
        legs["is_fixed"] = baseline.fixed[circuit]
        if baseline.max_moves is not None:
            state.tally["move_limit"] = baseline.max_moves
    if wavelength_limit is not None:
        state.tally["wavelength_limit"] = wavelength_limit
    _take_places(state)
    return Workspace(state, circuit, numbers, quantum)


def _wavelength_numbers(problem: Problem, used: Ints, spare: int, most: int) -> Ints:
    """Those in use and the lowest free ones, in order."""
    if len(used) > most:
        raise TooLargeError
    total = min(len(used) + spare, most, problem.ring.max_wavelengths or most)
    if not len(used) or used[-1] < total:
        return np.arange(total)
    free = np.setdiff1d(np.arange(total), used, assume_unique=True)
    return np.sort(np.concatenate([used, free[: total - len(used)]]))


def _empty_state(problem: Problem, rows: int, wavelengths: int, slots: int, quantum: int) -> State:
    ring = problem.ring
    nodes, is_upsr = len(ring.nodes), ring.architecture is Architecture.UPSR
    tally = np.zeros(1, layout.TALLY)
    tally["nodes"], tally["slots"], tally["wavelengths_held"] = nodes, slots, wavelengths
    tally["capacity"] = slots * (1 if is_upsr else nodes)
    tally["adm_limit"] = ring.most_adms
    tally["move_limit"] = tally["wavelength_limit"] = _UNLIMITED
    tally["wavelengths_first"] = problem.objective is Objective.WAVELENGTHS
    tally["best_score"] = layout.NO_SCORE
    places, homes, earlier, best = np.zeros((4, rows), layout.PLACE)
    arc_spans, arc_length = _arcs(ring)
    return State(
        tally=tally,
        legs=np.zeros(rows, layout.LEG),
        places=places,
        homes=homes,
        earlier=earlier,
        best=best,
        wavelengths=np.zeros(wavelengths, layout.WAVELENGTH),
        busy=np.zeros((wavelengths, slots), np.uint64),
        first_in_slot=np.zeros((wavelengths, slots), np.int32),
        traffic=np.zeros((wavelengths, nodes), np.int32),
        has_adm=np.zeros((nodes, (wavelengths + 63) // 64), np.uint64),
        arc_spans=arc_spans,
        arc_length=arc_length,
        adm_energy=np.zeros(3 * slots + 1),
        sizes=distinct(problem.types.size // quantum),
        pool=np.zeros(rows, np.int64),
        lifted=np.zeros(layout.MOST_LIFTED, np.int64),
        unsaved=np.zeros(rows, np.int64),
        candidates=np.zeros(layout.MOST_CANDIDATES + 2, np.int64),  # and two hosts
        move_mix=np.zeros(len(layout.COMPOUND_MOVES)),
    )


def _arcs(ring: Ring) -> tuple[Masks, Ints]:
    """The spans that a leg holds, and how many they are, by start and end."""
    node = np.arange(len(ring.nodes))
    spans = ring.held_masks(node[:, None], node[None, :])
    return spans, np.bitwise_count(spans).astype(np.int64)


@kernel
def _take_places(state: State) -> None:
    for row in range(len(state.places)):
        track_home(state, row, 1)
        state.best[row] = state.places[row]
        if state.places[row].wavelength >= 0:
            occupy(state, row)
        elif state.places[row].wavelength == WAITING:
            join_pool(state, row)
