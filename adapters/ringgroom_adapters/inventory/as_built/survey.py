"""Makes a baseline and findings of the exports that say where circuits are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built import work_orders
from ringgroom_adapters.inventory.as_built.directions import SIDES
from ringgroom_adapters.inventory.as_built.findings import findings_of, setting_finding
from ringgroom_adapters.inventory.as_built.frame_parts import NUMBERINGS
from ringgroom_adapters.inventory.as_built.placing import Placing
from ringgroom_adapters.inventory.as_built.records import SLOT_ROLES, Record, place_cells
from ringgroom_adapters.inventory.as_built.renaming import node_finder
from ringgroom_adapters.inventory.as_built.slots import each_circuit
from ringgroom_adapters.inventory.cells import fold
from ringgroom_adapters.inventory.export import Export
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.granularity import read_sizer, read_sizing
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.names import find_rate
from ringgroom_adapters.rates.saved_slots import work_out_slot
from ringgroom_solver import Assignment, Fault, InvalidInputError
from ringgroom_solver.model import quote

_NOT_YET_BUILT = ("plan", "geplant", "new", "propos", "pending", "order", "design", "provisioning")


class Survey(NamedTuple):
    """There is a `baseline` unless no export gives places, or a finding is in the way."""

    baseline: pb.Baseline | None
    findings: list[inventory_pb2.Finding]
    notes: list[str]


def option_faults(options: inventory_pb2.ImportOptions) -> Iterator[Fault]:
    for field, choices in (("clockwise", SIDES), ("tributary_numbering", NUMBERINGS)):
        if (given := getattr(options, field)) and given not in choices:
            yield Fault(f"options.{field}", f"is {quote(given)}; use {' or '.join(choices)}")


def survey(
    exports: Sequence[Export],
    problem: pb.Problem,
    options: inventory_pb2.ImportOptions,
    is_oriented: bool,
) -> Survey:
    """Read the places of `problem`'s demands, and let those whose slots are scattered scatter.

    `is_oriented` says that the user gave the order of the ring's nodes.
    """
    # A sheet with no places, beside others that have them, is not a list of new circuits.
    files = {export.request_field for export in exports if _gives_places(export, problem)}
    exports = [export for export in exports if export.request_field in files]
    if not exports:
        return Survey(None, [], [])
    if missing := _missing_settings(exports, problem, options):
        return _with_notes(None, missing)
    sizing = _sizing(exports, problem)
    records = [one for export in exports for one in _records(export, problem, sizing, options)]
    placing = Placing(records, problem, sizing, options, is_oriented)
    missing = [setting_finding(at, text) for at, texts in placing.missing.items() for text in texts]
    findings = [*missing, *findings_of(exports, records)]
    for record in records:
        if record.scattered and not record.doubts:
            record.demand.scatter = True
    if missing or (any(one.doubtful for one in findings) and not options.replan_doubtful):
        return _with_notes(None, findings)
    return _with_notes(_baseline(records, placing, problem, sizing), findings)


def _gives_places(export: Export, problem: pb.Problem) -> bool:
    """A wavelength alone is a place only where one circuit fills it."""
    if export.places.keys() & SLOT_ROLES:
        return any(place_cells(row).keys() & SLOT_ROLES for row in export.rows)
    if "wavelength" not in export.places:
        return False
    sizing = read_sizing(problem)
    return set(sizing.demand_slots) == {sizing.slots_per_wavelength}


def _missing_settings(
    exports: Sequence[Export], problem: pb.Problem, options: inventory_pb2.ImportOptions
) -> list[inventory_pb2.Finding]:
    findings = []
    for export in exports:
        if not problem.ring.architecture:
            findings.append(setting_finding(export, "gives places; say on what --architecture"))
        if "wavelength" not in export.places and options.columns.get("wavelength") != "":
            message = (
                "has no column of wavelengths; name it with --column wavelength=NAME or, if each "
                "sheet or the whole file is one wavelength, give --column wavelength="
            )
            findings.append(setting_finding(export, message))
    return findings


def _sizing(exports: Sequence[Export], problem: pb.Problem) -> Sizing:
    """In the slots that a work order counts, and otherwise in the problem's."""
    sizer = read_sizer(problem)
    if orders := list(filter(work_orders.is_work_order, exports)):
        held = {key: size for one in orders for key, size in work_orders.sizes(one).items()}
        with suppress(InvalidInputError):  # an order of another line, as its rows will show
            slot_rate = work_orders.slot_rate(orders[0]) or problem.granularity.slot_rate
            if not slot_rate:  # release 0.1 did not write it
                sized = [Assignment(demand_id, 1, (), size) for demand_id, size in held.items()]
                slot = work_out_slot(sizer, sized, is_earlier=True)
                slot_rate = slot.name if slot else ""
            return sizer.resolve(slot_rate, held)
    return sizer.resolve()


def _records(
    export: Export, problem: pb.Problem, sizing: Sizing, options: inventory_pb2.ImportOptions
) -> Iterator[Record]:
    rates = {rate: find_rate(rate) for rate in set(sizing.demand_rates)}
    sizes = zip(problem.demands, sizing.demand_slots, strict=True)
    demands = {demand.id: (demand, size, rates[demand.rate]) for demand, size in sizes}
    live = {row.id: row for row in export.rows if row.live}
    if work_orders.is_work_order(export):
        find_node = node_finder(problem.ring.nodes, options.renamed_nodes)
        for line, demand_id, cells in work_orders.legs(export):
            if row := live.get(demand_id):
                source, target = (find_node(cells[end]) or "" for end in ("source", "target"))
                circuits = range(int(cells["circuit"]), int(cells["circuit"]) + 1)
                record = Record(row, line, cells, *demands[row.id], circuits, source, target)
                record.wavelength = int(cells["wavelength"])
                yield record
        return
    for row in live.values():
        demand, size, rate = demands[row.id]
        circuits = range(1, (demand.count or 1) + 1)
        record = Record(row, row.line, place_cells(row), demand, size, rate, circuits)
        record.source, record.target = row.source, row.target
        if record.has_slots or not fold(row.status).startswith(_NOT_YET_BUILT):
            yield record


def _baseline(
    records: Sequence[Record], placing: Placing, problem: pb.Problem, sizing: Sizing
) -> pb.Baseline:
    """A circuit in doubt is left out, but its ADMs are still installed."""
    baseline = pb.Baseline()
    plan = baseline.plan
    plan.ring.CopyFrom(problem.ring)
    plan.granularity.CopyFrom(problem.granularity)
    plan.granularity.slot_rate = sizing.slot_rate
    plan.wavelengths.extend(one for one in placing.wavelengths if one.name or one.line)
    doubted = {(one.row, one.circuits) for one in records if one.doubts}
    sound = [one for one in records if (one.row, one.circuits) not in doubted]
    legs = defaultdict(list)
    for record in sound:
        for circuit, slots in zip(record.circuits, each_circuit(record), strict=True):
            legs[record.row.id, circuit, record.size].append((record, slots))
    for (demand_id, circuit, size), held in legs.items():
        assignment = plan.assignments.add(demand_id=demand_id, circuit=circuit, slots=size)
        assignment.pinned = held[0][0].demand.pinned
        for record, slots in held:
            leg = assignment.legs.add(source=record.source, target=record.target, slot=slots[0])
            leg.route, leg.wavelength = record.route, record.wavelength
            leg.slots.extend(slots if record.demand.scatter else ())
    problem.allow_splitting |= any(len(held) > 1 for held in legs.values())
    for wavelength, node in sorted(_adms(records) - _adms(sound)):
        baseline.idle_adms.add(node=node, wavelength=wavelength)
    return baseline


def _adms(records: Iterable[Record]) -> set[tuple[int, str]]:
    ends = ((one.wavelength, end) for one in records for end in (one.source, one.target))
    return {adm for adm in ends if all(adm)}


def _with_notes(baseline: pb.Baseline | None, findings: list[inventory_pb2.Finding]) -> Survey:
    if baseline is None:
        found = counted(len(findings), "finding")
        note = f"Did not read where the circuits are: `ringgroom audit` lists {found}."
    else:
        circuits = baseline.plan.assignments
        wavelengths = {leg.wavelength for one in circuits for leg in one.legs}
        note = (
            f"Read the places of {counted(len(circuits), 'circuit')} on "
            f"{counted(len(wavelengths), 'wavelength')}."
        )
    return Survey(baseline, findings, [note])
