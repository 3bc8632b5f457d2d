"""Reads the place of each record, or says why it is in doubt."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from ringgroom.v1 import inventory_pb2
from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory.as_built import work_orders
from ringgroom_adapters.inventory.as_built.clashes import mark_clashes
from ringgroom_adapters.inventory.as_built.directions import Compass
from ringgroom_adapters.inventory.as_built.lines import Lines
from ringgroom_adapters.inventory.as_built.records import MissingSettingError, PlaceError, Record
from ringgroom_adapters.inventory.as_built.renaming import node_finder
from ringgroom_adapters.inventory.as_built.slots import SlotReader, has_tl1_pairs
from ringgroom_adapters.inventory.as_built.wavelengths import number_wavelengths
from ringgroom_adapters.inventory.export import Export
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.addresses import Frame
from ringgroom_adapters.rates.names import parse_line_rate
from ringgroom_adapters.rates.slots import parse_slot_rate, working_slots


class Placing:
    """Gives each of `records` its wavelength, route and slots, or its doubts.

    Attributes:
        wavelengths: Those that the records name, in order.
        missing: For each export, what the user must say before its places can be read.
    """

    def __init__(
        self,
        records: Sequence[Record],
        problem: pb.Problem,
        sizing: Sizing,
        options: inventory_pb2.ImportOptions,
        is_oriented: bool,
    ) -> None:
        self._problem, self._sizing, self._numbering = problem, sizing, options.tributary_numbering
        self._frame = Frame.of(sizing.line_rate, sizing.slot_rate)
        self.missing: dict[Export, dict[str, None]] = defaultdict(dict)
        names = self._name_wavelengths(records)
        self._lines = Lines(problem.granularity, records)
        self.wavelengths = [
            pb.Wavelength(number=number, name=name, line=self._lines.name(number))
            for number, name in sorted(names.items())
        ]
        find_node = node_finder(problem.ring.nodes, options.renamed_nodes)
        compass = partial(Compass, problem.ring, find_node, options.clockwise)
        by_export = defaultdict(list)
        for record in records:
            by_export[record.row.export].append(record)
        placed: list[Record] = []
        for export, own in by_export.items():
            placed += self._place(own, compass(is_oriented or work_orders.is_work_order(export)))
        mark_clashes(placed, compass(is_oriented), self._frame)

    def _name_wavelengths(self, records: Sequence[Record]) -> dict[int, str]:
        """A work order's records come with their numbers."""
        ring = self._problem.ring
        numbered = {one.wavelength: one for one in reversed(records) if one.wavelength}
        names = {number: work_orders.wavelength_name(one) for number, one in numbered.items()}
        taken = {*names, *(one.wavelength for one in ring.reservations)}
        others = [record for record in records if not record.wavelength]
        return number_wavelengths(others, ring.max_wavelengths, taken) | names

    def _place(self, records: list[Record], compass: Compass) -> Iterator[Record]:
        """Read the records of one export. Yields those that are known well enough to clash."""
        only_between = compass.leaves_neighbours_out(records)
        readers = list(self._slot_readers(has_tl1_pairs(records, self._frame.slot_width)))
        for record in records:
            if not (record.wavelength or record.has_slots):
                record.doubts = ["has no place; fill it in, or give it the status Planned"]
                continue
            has_route = False
            try:
                record.route, has_route = compass.route(record, only_between), True
            except (PlaceError, MissingSettingError) as error:
                self._note(record, error)
            try:
                self._read_slots(record, readers)
            except (PlaceError, MissingSettingError) as error:
                self._note(record, error)
            if has_route and record.wavelength and record.slots:
                yield record

    def _read_slots(self, record: Record, readers: Sequence[SlotReader]) -> None:
        if not record.wavelength and len(readers) > 1:
            return  # its line is not known, and it is in doubt already
        reader = readers[self._lines.index(record)]
        is_order = work_orders.is_work_order(record.row.export)
        says_slots = record.cells["last_slot"] != "1" if is_order else record.has_slots
        if says_slots and self._sizing.slots_per_wavelength == 1 and not self._frame.width:
            raise MissingSettingError("gives timeslots; say of what line, with --line-rate")
        if is_order:
            reader.hold(record, work_orders.stated_slots(record, reader.frame))
        else:
            reader.hold(record, reader.read(record))

    def _slot_readers(self, is_tl1: bool) -> Iterator[SlotReader]:
        """One for each line."""
        granularity, slot_rate = self._problem.granularity, self._sizing.slot_rate
        is_halved = self._problem.ring.architecture == pb.ARCHITECTURE_BLSR2
        for line in granularity.lines or [granularity]:
            working = line.slots_per_wavelength or 1
            if line.line_rate:
                rates = parse_line_rate(line.line_rate), parse_slot_rate(slot_rate)
                working = working_slots(*rates, is_halved)
            frame = Frame.of(line.line_rate, slot_rate)
            yield SlotReader(frame, working, is_halved, self._numbering, is_tl1)

    def _note(self, record: Record, error: PlaceError | MissingSettingError) -> None:
        if isinstance(error, PlaceError):
            record.doubts.append(str(error))
        else:
            self.missing[record.row.export][str(error)] = None
