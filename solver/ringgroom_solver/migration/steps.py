"""Writes an ordering out by name, with the ADMs that it needs and frees."""

from collections.abc import Iterator

import numpy as np

from ringgroom_solver.core import Legs, run_starts
from ringgroom_solver.migration.blocking import blocking_pairs
from ringgroom_solver.migration.ordering import Ordering
from ringgroom_solver.migration.spares import Spares
from ringgroom_solver.model import (
    Adm,
    Assignment,
    Baseline,
    Migration,
    MigrationStep,
    Plan,
    Problem,
    StepKind,
    name_adms,
    name_legs,
)
from ringgroom_solver.model.result import RestoreOnOtherAdms, changes_adms


def plan_migration(baseline: Baseline, plan: Plan) -> Migration:
    """The steps from `baseline` to `plan`, which must be for the same problem.

    Circuits in service roll first, each onto slots that are free by then, and new circuits come
    last. A cycle of moves is broken through spare slots, first where the ADMs are there anyway and
    then with temporary ones, or else by an outage.
    """
    problem, moved = plan.problem, baseline.moved(plan.legs)
    old, new = (side.select(moved[side.circuit]) for side in (baseline.legs, plan.legs))
    ordering = Ordering(
        np.flatnonzero(moved).tolist(),
        blocking_pairs(problem, old, new),
        lambda: Spares(baseline, plan, old),
    )
    spare = Legs.from_rows(ordering.spare_legs)
    added = name_legs(problem, plan.legs.select(~baseline.in_service[plan.legs.circuit]))
    steps = (
        *_moves(problem, ordering, old, spare, new),
        *(MigrationStep(StepKind.ADD, one.demand_id, one.circuit, (), one.legs) for one in added),
    )
    needed, present = plan.adm_sites(), baseline.installed_adms
    freed = present.difference(needed)
    temporary = set(name_adms(problem.ring, spare)).difference(present, needed)

    def round_the_ring(adm: Adm) -> tuple[int, int, str]:
        return adm.wavelength, problem.ring.position.get(adm.node, -1), adm.node

    return Migration(
        steps=steps,
        adms_to_install=tuple(adm for adm in needed if adm not in present),
        adms_freed=tuple(sorted(freed, key=round_the_ring)),
        temporary_adms=tuple(sorted(temporary, key=round_the_ring)),
        teardowns=baseline.teardowns,
    )


def _moves(
    problem: Problem, ordering: Ordering, old: Legs, spare: Legs, new: Legs
) -> Iterator[MigrationStep]:
    current, waiting, final = (_by_circuit(problem, legs) for legs in (old, spare, new))
    for kind, circuit in ordering.steps:
        demand_id, number, from_legs, _ = current[circuit]
        if kind is StepKind.OUTAGE:
            yield MigrationStep(kind, demand_id, number, from_legs, ())
        elif kind is StepKind.RESTORE:
            to_legs = final[circuit].legs
            step = RestoreOnOtherAdms if changes_adms(from_legs, to_legs) else MigrationStep
            yield step(kind, demand_id, number, (), to_legs)
        else:
            current[circuit] = (final if kind is StepKind.ROLL else waiting)[circuit]
            yield MigrationStep(kind, demand_id, number, from_legs, current[circuit].legs)


def _by_circuit(problem: Problem, legs: Legs) -> dict[int, Assignment]:
    circuits = legs.circuit[run_starts(legs.circuit)].tolist()
    return dict(zip(circuits, name_legs(problem, legs), strict=True))
