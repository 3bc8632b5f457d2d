"""Writes the messages of a stream, in parts that any client's default size limit admits."""

import copy
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf.answers import (
    MIGRATION_LISTS,
    add_assignment,
    pinned_ids,
    write_summary,
    write_wavelength,
)
from ringgroom_adapters.protobuf.requests import Request
from ringgroom_solver import Migration, Plan, Result, Ring, Wavelength
from ringgroom_solver.core import Flags, Ints, Legs, changed_circuits
from ringgroom_solver.model import name_legs

PART_BYTES = 1 << 20  # passed by one item at most: 260 KiB with the longest names and most legs
_FRAMING_BYTES = 4  # an item's tag and length


class DeltaWriter:
    """Turns a series of plans into deltas. The problem may change from one plan to the next.

    It keeps only ids and arrays, so it is cheap to pickle and hand to another process.
    """

    def __init__(self) -> None:
        self._written: _Snapshot | None = None

    def write(self, plan: Plan, summary: pb.Summary) -> Iterator[pb.PlanDelta]:
        """The parts of the delta from the last plan written. The last, always there, has `summary`.

        The plan counts as written at once, so every part must be sent.
        """
        old, new = self._written, _Snapshot.of(plan)
        self._written = new
        if old is None:
            return _delta_parts(plan, plan.legs, [], new.labels, summary)
        heir = old.heirs(new)
        changed = _changed(old, new, heir)
        legs = plan.legs.select(changed[plan.legs.circuit])
        labels = sorted(set(new.labels) - set(old.labels))
        return _delta_parts(plan, legs, old.circuit_ids(heir < 0), labels, summary)


def write_done(summary: pb.Summary, migration: Migration | None) -> Iterator[pb.Update]:
    """The end of a run: the parts of its migration, the last of them with `done`."""
    part = pb.Update()
    if migration is not None:
        size = 0
        part.migration.SetInParent()
        for name, add in MIGRATION_LISTS.items():
            for item in getattr(migration, name):
                if size >= PART_BYTES:
                    yield part
                    part, size = pb.Update(), 0
                size += add(getattr(part.migration, name), item).ByteSize() + _FRAMING_BYTES
    part.done.CopyFrom(summary)
    yield part


def write_windows(windows: Iterable[Result], request: Request) -> Iterator[pb.ConsolidateResponse]:
    """A programme's stream: for each window a delta from the one before, and then `done`."""
    deltas = DeltaWriter()
    for number, window in enumerate(windows, 1):
        summary = write_summary(request.warned(window).summary, request.sizing)
        unfinished = copy.copy(summary)
        unfinished.ClearField("stop_reason")
        parts = deltas.write(window.plan, unfinished) if window.plan else ()
        updates = chain(
            (pb.Update(delta=part) for part in parts), write_done(summary, window.migration)
        )
        yield from (pb.ConsolidateResponse(window=number, update=update) for update in updates)


class _Snapshot(NamedTuple):
    """All that a client knows of a plan."""

    ring: Ring
    ids: list[str]  # one for each demand
    demand: Ints  # from here on, one row for each circuit
    number: Ints  # from 0
    source: Ints
    size: Ints
    form: Ints  # whether it is pinned, and whether its legs list their slots
    legs: Legs
    labels: list[Wavelength]

    @classmethod
    def of(cls, plan: Plan) -> Self:
        problem, circuits = plan.problem, plan.problem.circuits
        ids = [demand.id for demand in problem.demands]
        number = np.arange(len(circuits.demand)) - circuits.first_of_demand[circuits.demand]
        form = np.array([2 * one.pinned + one.scatter for one in problem.demands], np.int64)
        columns = circuits.demand, number, circuits.source, circuits.size, form[circuits.demand]
        return cls(problem.ring, ids, *columns, plan.legs, plan.wavelength_labels())

    def heirs(self, new: "_Snapshot") -> Ints:
        """For each circuit, the index in `new` of the one with its id and number, or -1."""
        absent = len(new.ids)
        if self.ids == new.ids:
            demand = self.demand
        else:
            index = dict(zip(new.ids, range(absent), strict=True))
            demand = np.array([index.get(one, absent) for one in self.ids], np.int64)[self.demand]
        count = np.bincount(new.demand, minlength=absent + 1)
        first = np.cumsum(count) - count
        return np.where(self.number < count[demand], first[demand] + self.number, -1)

    def circuit_ids(self, chosen: Flags) -> list[tuple[str, int]]:
        rows = zip(self.demand[chosen].tolist(), self.number[chosen].tolist(), strict=True)
        return [(self.ids[demand], number + 1) for demand, number in rows]


def _changed(old: _Snapshot, new: _Snapshot, heir: Ints) -> Flags:
    """For each new circuit, whether its assignment differs from the one that the client has."""
    if old.ring != new.ring:
        return np.ones(len(new.size), np.bool_)
    alike = heir >= 0
    heirs = heir[alike]
    alike[alike] = (old.source[alike] == new.source[heirs]) & (old.size[alike] == new.size[heirs])
    alike[alike] = old.form[alike] == new.form[heir[alike]]
    legs = old.legs._replace(circuit=heir[old.legs.circuit]).select(alike[old.legs.circuit])
    legs = legs.select(np.argsort(legs.circuit, kind="stable"))
    return changed_circuits(legs, new.legs, len(new.size))


def _delta_parts(
    plan: Plan,
    legs: Legs,
    removed: list[tuple[str, int]],
    labels: list[Wavelength],
    summary: pb.Summary,
) -> Iterator[pb.PlanDelta]:
    part, size = pb.PlanDelta(), 0
    for demand_id, circuit in removed:
        if size >= PART_BYTES:
            yield part
            part, size = pb.PlanDelta(), 0
        size += part.removed.add(demand_id=demand_id, circuit=circuit).ByteSize() + _FRAMING_BYTES
    for label in labels:
        if size >= PART_BYTES:
            yield part
            part, size = pb.PlanDelta(), 0
        part.wavelengths.append(write_wavelength(label))
        size += part.wavelengths[-1].ByteSize() + _FRAMING_BYTES
    pinned = pinned_ids(plan)
    for assignment in name_legs(plan.problem, legs):
        if size >= PART_BYTES:
            yield part
            part, size = pb.PlanDelta(), 0
        size += add_assignment(part.assigned, assignment, pinned).ByteSize() + _FRAMING_BYTES
    part.summary.CopyFrom(summary)
    yield part
