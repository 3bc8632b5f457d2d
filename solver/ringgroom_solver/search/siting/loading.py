"""Sites, from a set of nodes and a line for each wavelength."""

import numpy as np

from ringgroom_solver.core import Ints, Masks
from ringgroom_solver.model import Architecture, Problem
from ringgroom_solver.search.siting import state as layout
from ringgroom_solver.search.siting.state import Sites
from ringgroom_solver.search.state import Records


def load_sites(problem: Problem, node_sets: Masks, line: Ints) -> Sites:
    """All the traffic waits at first."""
    nodes, types, count = len(problem.ring.nodes), problem.types, len(node_sets)
    known = _wavelengths(problem, node_sets, line)
    demand, is_fixed = np.zeros((nodes, nodes)), np.zeros((nodes, nodes), np.bool_)
    np.add.at(demand, (types.start, types.end), types.size * types.number)
    is_fixed[types.start[~types.either_arc], types.end[~types.either_arc]] = True
    start, end = np.indices((nodes, nodes))
    spans, first_span, length = nodes, start, (end - start) % nodes
    if problem.ring.architecture is Architecture.UPSR:
        spans, first_span, length = 1, np.zeros_like(start), np.ones_like(start)
    is_there = node_sets[:, None] >> np.arange(nodes, dtype=np.uint64) & np.uint64(1)
    tally = np.zeros(1, layout.TALLY)
    tally["nodes"], tally["spans"], tally["adm_limit"] = nodes, spans, problem.ring.most_adms
    adms = np.bitwise_count(node_sets).astype(np.int64)
    tally["cost"] = known["adm_weight"] @ adms + known["lit_weight"] @ (adms > 0)
    # A UPSR's is a flow problem, whose least shortfall is whole. Tolls take long to reach it.
    tally["tolerance"] = 0.95 if spans == 1 else 0.3
    tally["most_cost"] = np.iinfo(np.int64).max
    return Sites(
        tally=tally,
        wavelengths=known,
        has_adm=(is_there << np.arange(count, dtype=np.uint64)[:, None]).sum(axis=0),
        waiting=demand,
        pair_demand=demand + demand.T,
        urgency=demand + demand.T,
        may_turn=~(is_fixed | is_fixed.T),
        first_span=first_span,
        length=length,
        flow=np.zeros((count, nodes, nodes)),
        excess=np.repeat(-known["slots"][:, None], spans, axis=1),
        toll=np.zeros((count, spans + 1)),
        earlier_excess=np.zeros((count, spans)),
        changes=np.zeros(layout.MOST_CHANGES + 2, layout.CHANGE),
        toggles=np.zeros((layout.MOST_TOGGLES, 2), np.int64),
        refusals=np.zeros(layout.REMEMBERED, layout.REFUSAL),
    )


def _wavelengths(problem: Problem, node_sets: Masks, line: Ints) -> Records:
    known, evaluator = np.zeros(len(line), layout.WAVELENGTH), problem.evaluator
    slots = evaluator.line_slots[line] if problem.lines else problem.slots_per_wavelength
    known["nodes"], known["line"], known["slots"] = node_sets, line, slots
    known["adm_weight"] = (evaluator.first.adm + evaluator.first.new_adm)[line]
    known["lit_weight"] = evaluator.first.wavelength[line]
    return known
