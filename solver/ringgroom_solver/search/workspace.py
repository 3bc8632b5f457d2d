"""Between a problem's legs and the search's state."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ringgroom_solver.core import LAYOUTS, Ints, Legs, Masks, distinct, occurrence
from ringgroom_solver.core.compiled import kernel
from ringgroom_solver.model import (
    ANY_LINE,
    Architecture,
    Baseline,
    Feature,
    Objective,
    Problem,
    Ring,
    Score,
    WavelengthTable,
    in_order,
)
from ringgroom_solver.search import state as layout
from ringgroom_solver.search.occupancy import join_pool, occupy, track_home
from ringgroom_solver.search.state import LOST, NEW, NONE, UNUSED, WAITING, Records, State

# The features that a state can hold, and so those of every method that works on one.
SEARCHABLE = (
    Feature.SPLITTING,
    Feature.ADM_LIMIT,
    Feature.MOVE_LIMITS,
    Feature.EQUIPMENT_LIMITS,
    Feature.RESERVATIONS,
    Feature.VT_GROUPS,
    Feature.LINES,
    Feature.PRICES,
    Feature.SCATTER,
    Feature.RENUMBERING,
)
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
    is_priced: bool

    @property
    def tally(self) -> np.void:
        tally: np.void = self.state.tally[0]
        return tally

    def copy_lines(self) -> None:
        """Give each wavelength the figures of its line."""
        known, lines = self.state.wavelengths, self.state.lines
        line = known["line"] if len(lines) > 1 else 0
        for name in layout.LINE.names or ():
            known[name] = lines[name][line]

    def movable_rows(self) -> Ints:
        legs = self.state.legs
        return np.flatnonzero(~legs["is_fixed"] & (legs["lead"] == np.arange(len(legs))))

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
    lines: Mapping[int, int] | None = None,
) -> Workspace:
    """A state with `placed` in place and all other circuits in the pool.

    By default it has a spare wavelength for each waiting circuit. Memory that is never touched
    costs nothing, so that is cheap for a construction. `lines` fixes some, by wavelength.
    """
    circuits, home = problem.circuits, baseline.legs if baseline else NO_LEGS
    table, count = (baseline or problem).table, len(circuits.size)
    now, at_home = (np.bincount(side.circuit, minlength=count) for side in (placed, home))
    # A circuit is split or has strands. One that is both stays as it is.
    strands = circuits.size // circuits.width
    rows = np.maximum(now, np.where(strands > 1, strands, np.maximum(at_home, 1 + may_split)))
    circuit, first_row = np.repeat(np.arange(count), rows), np.cumsum(rows) - rows
    quantum = 1 if problem.ring.reservations else int(np.gcd.reduce(circuits.width)) or 1
    slots = problem.slots_per_wavelength // quantum
    if spare_wavelengths is None:
        spare_wavelengths = wavelength_limit or int(np.count_nonzero(now == 0)) + 1
    used = distinct(np.concatenate([placed.wavelength, home.wavelength]))
    numbers = _wavelength_numbers(table, used, spare_wavelengths, MOST_CELLS // slots)

    def write(places: Records, legs: Legs) -> None:
        if len(legs.circuit):
            legs = in_order(problem, legs)
            row = first_row[legs.circuit] + occurrence(legs.circuit)
            places["start"][row], places["end"][row] = legs.start, legs.end
            places["wavelength"][row] = np.searchsorted(numbers, legs.wavelength)
            places["slot"][row] = legs.slot // quantum

    state = _empty_state(problem, len(circuit), len(numbers), slots, quantum)
    space = Workspace(state, circuit, numbers, quantum, problem.objective is Objective.COST)
    _describe_wavelengths(space, problem, table, placed, lines or {})
    legs, places, homes = state.legs, state.places, state.homes
    for name in ("size", "width"):
        legs[name] = getattr(circuits, name)[circuit] // quantum
    legs["layout"], legs["shape"] = (
        circuits.layout[circuit],
        (len(LAYOUTS) * circuits.size - circuits.layout)[circuit],
    )
    legs["first_row"], legs["rows"] = first_row[circuit], rows[circuit]
    legs["either_arc"], legs["pool_index"] = circuits.either_arc[circuit], NONE
    row, legs["strands"] = np.arange(len(circuit)), strands[circuit]
    legs["lead"] = row - (row - legs["first_row"]) % legs["strands"]
    legs["weight"] = (1 if counts_circuits else legs["size"]) * (legs["lead"] == row)
    legs["is_fixed"] = ((strands > 1) & (rows > strands))[circuit]
    places["start"], places["end"] = circuits.start[circuit], circuits.end[circuit]
    places["wavelength"] = np.where(legs["lead"] == legs["first_row"], WAITING, UNUSED)
    homes["wavelength"] = np.select([at_home > rows, at_home > 0], [LOST, UNUSED], NEW)[circuit]
    write(places, placed)
    write(homes, home.select((at_home <= rows)[home.circuit]))
    if baseline is not None:
        legs["is_fixed"] |= baseline.fixed[circuit]
    limits = {
        "wavelength_limit": wavelength_limit,
        "move_limit": baseline and baseline.max_moves,
        "new_adm_limit": baseline and baseline.max_new_adms,
    }
    for name, limit in limits.items():
        state.tally[name] = _UNLIMITED if limit is None else limit
    _take_places(state)
    return space


def _wavelength_numbers(table: WavelengthTable, used: Ints, spare: int, most: int) -> Ints:
    """Those in use, those with an identity, and the lowest plain ones, in order."""
    if len(used) > most:
        raise TooLargeError
    idle = np.setdiff1d(table.open, used, assume_unique=True) if len(table.open) else table.open
    others = np.append(idle, table.lowest_plain(min(spare, most), used))
    return np.sort(np.append(used, others[: most - len(used)]))


def _lines(problem: Problem, quantum: int) -> Records:
    evaluator, ring = problem.evaluator, problem.ring
    lines = np.zeros(len(problem.lines) or 1, layout.LINE)
    slots = evaluator.line_slots if problem.lines else problem.slots_per_wavelength
    lines["slots"] = slots // quantum
    is_upsr = ring.architecture is Architecture.UPSR
    lines["capacity"] = lines["slots"] * (1 if is_upsr else len(ring.nodes))
    lines["adm_weight"], lines["new_adm_weight"], lines["lit_weight"] = evaluator.first
    return lines


def _describe_wavelengths(
    space: Workspace,
    problem: Problem,
    table: WavelengthTable,
    placed: Legs,
    lines: Mapping[int, int],
) -> None:
    """A line that is open starts as the largest or, if prices count, the cheapest that will do."""
    state, rows = space.state, table.rows(space.numbers)
    known, is_open = state.wavelengths, rows.line == ANY_LINE
    known["line"] = np.where(is_open, state.lines["slots"].argmax(), rows.line)
    if space.is_priced:
        usage = problem.evaluator.usage(placed, table)
        known["line"][np.searchsorted(rows.number, usage.number)] = usage.line
        known["may_change_line"] = is_open & problem.has_choice_of_lines
    for number, line in lines.items():
        (is_chosen,) = np.nonzero(rows.number == number)
        known["line"][is_chosen], known["may_change_line"][is_chosen] = line, False
    space.copy_lines()
    known["adm_limit"], known["barred"] = rows.adm_limit, rows.barred
    known["installed"] = rows.installed
    if problem.ring.reservations:
        state.busy[table.reserved_cells(rows.number)] = ~np.uint64(0)


def _empty_state(problem: Problem, rows: int, wavelengths: int, slots: int, quantum: int) -> State:
    ring = problem.ring
    nodes, circuits = len(ring.nodes), problem.circuits
    tally = np.zeros(1, layout.TALLY)
    tally["nodes"], tally["slots"], tally["wavelengths_held"] = nodes, slots, wavelengths
    tally["wavelengths_second"] = problem.evaluator.second.wavelength.any()
    places, homes, earlier, best = np.zeros((4, rows), layout.PLACE)
    arc_spans, arc_length = _arcs(ring)
    return State(
        tally=tally,
        legs=np.zeros(rows, layout.LEG),
        places=places,
        homes=homes,
        earlier=earlier,
        best=best,
        best_score=np.full(len(Score._fields), layout.NO_SCORE),
        wavelengths=np.zeros(wavelengths, layout.WAVELENGTH),
        lines=_lines(problem, quantum),
        busy=np.zeros((wavelengths, slots), np.uint64),
        first_in_slot=np.zeros((wavelengths, slots), np.int32),
        traffic=np.zeros((wavelengths, nodes), np.int32),
        has_adm=np.zeros((nodes, (wavelengths + 63) // 64), np.uint64),
        arc_spans=arc_spans,
        arc_length=arc_length,
        adm_energy=np.zeros(3 * slots + 1),
        widths=distinct(circuits.width // quantum),
        pool=np.zeros(rows, np.int64),
        lifted=np.zeros(
            layout.MOST_LIFTED * (circuits.size // circuits.width).max(initial=1), np.int64
        ),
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
