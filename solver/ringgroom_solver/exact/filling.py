"""From wavelengths with given ADMs to a plan on them, or to a proof that there is none.

The load model gives each whole circuit a wavelength and an arc, within the slots of every span.
If it cannot, nothing can. Otherwise first fit can usually hand out the slots, and the slot model
decides the rest.
"""

import math

import numpy as np

from ringgroom_solver.core import LAYOUTS, Flags, Floats, Ints, Legs, pair_equals
from ringgroom_solver.engine import Run, Verdict
from ringgroom_solver.exact.routing import Routing
from ringgroom_solver.exact.slot_model import SlotModel, places_a_wavelength
from ringgroom_solver.exact.slotting import give_slots
from ringgroom_solver.model import Problem
from ringgroom_solver.programs import Candidates, Program, follow_mip

_MOST_SLOT_COLUMNS = 60_000
_LOADINGS_TRIED = 3
_WORK_PER_MODEL = 3e-3


def fill_wavelengths(run: Run, sites: Flags, slots: Ints) -> Verdict:
    """Report a plan on wavelengths of so many slots. `sites` has a row of nodes for each."""
    problem = run.problem
    loads = _LoadModel(problem, sites, slots)
    is_placeable = len(sites) <= problem.table.plain_count
    for _ in range(_LOADINGS_TRIED):
        values = _solve(run, loads.program, loads.varied_lengths(run.rng))
        if isinstance(values, Verdict):
            return values
        if not is_placeable:
            return Verdict.UNDECIDABLE
        if (legs := give_slots(run, loads.legs(values), slots)) is not None:
            run.report_plan(legs._replace(wavelength=problem.table.plain_numbers(legs.wavelength)))
            return Verdict.UNDECIDABLE
    columns = len(sites) * places_a_wavelength(problem, None) // max(len(problem.lines), 1)
    if columns > _MOST_SLOT_COLUMNS:
        return Verdict.OUT_OF_TIME  # other loadings may yet fit
    model = SlotModel(problem, Candidates.at(problem, sites, slots))
    values = _solve(run, model.program, 0 * model.program.upper)
    if not isinstance(values, Verdict):
        run.report_plan(model.legs(values))
    elif values is Verdict.OUT_OF_TIME or not problem.renumbers_slots:
        return values
    return Verdict.UNDECIDABLE


def _solve(run: Run, program: Program, costs: Floats) -> Floats | Verdict:
    """The first solution found."""
    run.charge(_WORK_PER_MODEL)
    for bound, values in follow_mip(program.load_mip(costs, {}), run):
        if values is not None:
            return values
        if bound == math.inf:
            return Verdict.REFUTED
    return Verdict.OUT_OF_TIME


class _LoadModel:
    """An integer column for each wavelength and each arc of each type of circuit."""

    def __init__(self, problem: Problem, sites: Flags, slots: Ints) -> None:
        self.program = program = Program()
        circuits = np.arange(len(problem.circuits.size))
        self._routing = routing = Routing(program, problem, circuits, by_shape=True, splits=False)
        size = routing.shape // len(LAYOUTS)
        fitting = sites[:, routing.start] * sites[:, routing.end] * (slots[:, None] // size)
        self._wavelength, self._piece = wavelength, piece = np.nonzero(fitting)
        most = np.minimum(fitting[wavelength, piece], program.upper[routing.column][piece])
        self._column = column = program.add_columns(len(piece), most)
        placed = program.add_rows(len(size), 0, 0)
        program.add(placed, routing.column, -1)
        program.add(placed[piece], column)

        held = problem.ring.spans_held(routing.start[piece], routing.end[piece])
        self._lengths = size[piece] * held.sum(axis=1)
        if held.shape[1] > 1:
            held &= sites[wavelength]  # the load changes only at an ADM
        within_slots = program.add_rows((len(sites), held.shape[1]), upper=slots[:, None])
        leg, span = np.nonzero(held)
        program.add(within_slots[wavelength[leg], span], column[leg], size[piece[leg]])

    def varied_lengths(self, rng: np.random.Generator) -> Floats:
        """Costs that favour short arcs, which leave slots free, and differ each time."""
        costs = np.zeros_like(self.program.upper)
        costs[self._column] = self._lengths * rng.uniform(1, 1.3, len(self._column))
        return costs

    def legs(self, values: Floats) -> Legs:
        """The legs of an integer solution, all at slot 0."""
        circuit, piece = self._routing.pieces(values)
        taken = np.repeat(np.arange(len(self._column)), np.rint(values[self._column]).astype(int))
        leg, place = pair_equals(piece, self._piece[taken])
        ends = self._routing.start[piece[leg]], self._routing.end[piece[leg]]
        return Legs(circuit[leg], *ends, self._wavelength[taken[place]], 0 * leg)
