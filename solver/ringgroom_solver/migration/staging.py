"""The part of a long migration to make in one maintenance window.

To free an ADM, all its circuits must go to their final places, and so must all that are in their
way. This takes such *batches* greedily, those that free the most for each move first. What is left
of the window starts on the next batch, and may leave a circuit waiting on spare slots.
"""

import math
from collections import defaultdict
from functools import cache, reduce
from itertools import takewhile
from operator import or_

import numpy as np

from ringgroom_solver.core import Ints, LegRow, Legs
from ringgroom_solver.migration.blocking import blocking_pairs
from ringgroom_solver.migration.ordering import Ordering
from ringgroom_solver.migration.spares import Spares
from ringgroom_solver.model import Baseline, Plan, StepKind

_BATCHES_COMPARED = 12
_WEIGHT_OF_OPENING = 0.5  # an ADM of the target must be added sooner or later anyway
_ADMS_FOR_EACH_BATCH_TAKEN = 300  # on a large ring, several are taken at a time


def first_window(baseline: Baseline, target: Plan, moves: int) -> Legs:
    """The legs after at most so many moves towards `target`. Every circuit must be in service."""
    problem, moved = target.problem, baseline.moved(target.legs)
    if moved.sum() <= moves:
        return target.legs
    old, new = (side.select(moved[side.circuit]) for side in (baseline.legs, target.legs))
    waiter, blocker = blocking_pairs(problem, old, new)
    movers = np.flatnonzero(moved).tolist()
    batches = _Batches(baseline.legs, target.legs, movers, (waiter, blocker))
    legs, spares = baseline.legs, cache(lambda: Spares(baseline, target, old))
    while batches.take_best(moves):
        pass
    arrived = _members(batches.taken)
    waiting: list[LegRow] = []
    while len(arrived) < moves and not waiting and (batch := _members(batches.take_next())):
        is_pair = np.isin(waiter, batch) & np.isin(blocker, batch)
        ordering = Ordering(batch, (waiter[is_pair], blocker[is_pair]), spares, arrived)
        more, waiting = _begin(ordering, moves - len(arrived))
        arrived += more
        if len(more) < len(batch):
            break
    on_spares = Legs.from_rows(waiting)
    stays = ~np.isin(legs.circuit, [*arrived, *on_spares.circuit])
    return legs.select(stays).joined(new.select(np.isin(new.circuit, arrived))).joined(on_spares)


def _begin(ordering: Ordering, moves: int) -> tuple[list[int], list[LegRow]]:
    """The circuits that arrive within so many moves, and the legs of those left waiting."""
    latest: dict[int, StepKind] = {}
    settled, down = {}, 0
    for kind, circuit in ordering.steps:
        if circuit not in latest and len(latest) == moves:
            break
        latest[circuit] = kind
        down += (kind is StepKind.OUTAGE) - (kind is StepKind.RESTORE)
        if not down:  # a window ends with every circuit in service
            settled = latest.copy()
    waits = {circuit for circuit, kind in settled.items() if kind is StepKind.ROLL_TO_SPARE}
    arrived = [circuit for circuit in settled if circuit not in waits]
    return arrived, [row for row in ordering.spare_legs if row[0] in waits]


class _Batches:
    """Sets of circuits are the bits of an integer."""

    def __init__(self, now: Legs, final: Legs, movers: list[int], pairs: tuple[Ints, Ints]) -> None:
        self.taken = 0
        self._with_blockers = _closures(movers, pairs)
        before, after = _circuits_by_adm(now), _circuits_by_adm(final)
        self._to_open = [circuits for adm, circuits in after.items() if adm not in before]
        self._to_free = [
            self._batch_of(circuits) for adm, circuits in before.items() if adm not in after
        ]

    def take_best(self, moves: int) -> bool:
        """Take a batch that frees ADMs and keeps the total within so many moves, if any does."""
        was = self.taken
        at_a_time = 1 + len(self._to_free) // _ADMS_FOR_EACH_BATCH_TAKEN
        for batch in self._best_first(moves - was.bit_count())[:at_a_time]:
            if (self.taken | batch).bit_count() <= moves:
                self.taken |= batch
        return self.taken != was

    def take_next(self) -> int:
        """Take the best batch of any size, or once no ADM is left to free, the other moves."""
        best = self._best_first(math.inf)
        batch = best[0] if best else reduce(or_, self._with_blockers.values()) & ~self.taken
        self.taken |= batch
        return batch

    def _best_first(self, moves: float) -> list[int]:
        remainders = (one & ~self.taken for one in self._to_free)
        self._to_free = sorted(filter(None, remainders), key=int.bit_count)
        self._to_open = [one for one in self._to_open if not one & self.taken]
        fitting = [one for one in self._to_free if one.bit_count() <= moves]

        def gain_a_move(batch: int) -> float:
            smaller = takewhile(lambda one: one.bit_count() <= batch.bit_count(), fitting)
            freed = sum(not one & ~batch for one in smaller)
            opened = sum(bool(one & batch) for one in self._to_open)
            return (freed - _WEIGHT_OF_OPENING * opened) / batch.bit_count()

        return sorted(fitting[:_BATCHES_COMPARED], key=gain_a_move, reverse=True)

    def _batch_of(self, circuits: int) -> int:
        return reduce(or_, (self._with_blockers[one] for one in _members(circuits)))


def _closures(movers: list[int], pairs: tuple[Ints, Ints]) -> dict[int, int]:
    """Each circuit, with all that must move before it can."""
    import networkx as nx  # slow to load, and a single migration does not need it

    waits: nx.DiGraph[int] = nx.DiGraph()
    waits.add_nodes_from(movers)
    waits.add_edges_from(zip(pairs[0].tolist(), pairs[1].tolist(), strict=True))
    cycles = nx.condensation(waits)
    closure: dict[int, int] = {}
    for one in reversed(list(nx.topological_sort(cycles))):
        own = sum(1 << circuit for circuit in cycles.nodes[one]["members"])
        closure[one] = reduce(or_, (closure[other] for other in cycles[one]), own)
    return {circuit: closure[one] for circuit, one in cycles.graph["mapping"].items()}


def _circuits_by_adm(legs: Legs) -> dict[tuple[int, int], int]:
    circuits: dict[tuple[int, int], int] = defaultdict(int)
    for circuit, start, end, wavelength, _ in zip(*(one.tolist() for one in legs), strict=True):
        circuits[wavelength, start] |= 1 << circuit
        circuits[wavelength, end] |= 1 << circuit
    return circuits


def _members(circuits: int) -> list[int]:
    packed = np.frombuffer(circuits.to_bytes(circuits.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little")).tolist()
