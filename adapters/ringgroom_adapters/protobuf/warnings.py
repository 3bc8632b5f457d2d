"""What a planner should know of a plan, or of what it does to the circuits in service."""

from collections import Counter
from collections.abc import Iterator

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.channels import Grid
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.problems import BLSR_ADMS
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.catalog import Family
from ringgroom_solver import Baseline, Plan
from ringgroom_solver.model import Message, Wording, quote, some_of

_TRIBUTARIES = ("column", "VT1.5", "VT2", "VC-11", "VC-12", "VC-3")


class _Kind(Wording):
    CROWDED = (
        "A BLSR allows {limit} ADMs on a wavelength, and this plan has more on {wavelengths}. "
        "Plan again with <max_adms_per_wavelength> {limit}."
    )
    CROWDED_ALREADY = (
        "A BLSR allows {limit} ADMs on a wavelength, and the ring in service has more on "
        "{wavelengths}, which this plan keeps. To come within the limit, <retire> some of them."
    )
    NOTHING_TO_RETIRE = (
        "No ADM is installed at {places}, so <retire> frees nothing there. "
        "It only keeps new ADMs away."
    )
    RESERVED_TRIBUTARIES = (
        "The slots in <reservations> are counted as {slot} slots, which were chosen to suit the "
        "circuits. Set <slot_rate> to say what they count."
    )
    PAST_THE_BAND = (
        "The band ends at wavelength {last} on the {grid}, which leaves {wavelengths} with no "
        "channel. Use a finer <grid> or a lower <first_channel>, or plan again with "
        "<max_wavelengths> {last}."
    )
    REBUILT = (
        "The ends, size or route of {demands} in service changed, so the steps tear down and turn "
        "up again: {ids}."
    )
    NO_ID_IN_COMMON = (
        "No circuit in service has its id in this problem, so the steps tear down all of them. "
        "Check that the ids are read from the same column as before."
    )


def plan_warnings(
    plan: Plan, sizing: Sizing, grid: Grid | None, baseline: Baseline | None = None
) -> Iterator[Message]:
    ring = plan.problem.ring
    has_protocol = ring.architecture.is_blsr and sizing.division.family is not Family.OTN
    if has_protocol and len(ring.nodes) > BLSR_ADMS:
        counts = Counter(plan.legs.adms()[0].tolist())
        if crowded := [index + 1 for index, adms in counts.items() if adms > BLSR_ADMS]:
            # A limit below what is installed is refused, so that is no remedy to offer.
            before = Counter(
                adm.wavelength for adm in (baseline.installed_adms if baseline else ())
            )
            was_crowded = all(before[number] > BLSR_ADMS for number in crowded)
            kind = _Kind.CROWDED_ALREADY if was_crowded else _Kind.CROWDED
            noun = "wavelength" if len(crowded) == 1 else "wavelengths"
            yield kind(limit=BLSR_ADMS, wavelengths=f"{noun} {some_of(list(map(str, crowded)))}")
    yield from band_warnings(plan, grid)


def band_warnings(plan: Plan, grid: Grid | None) -> Iterator[Message]:
    if grid and not any(label.name for label in plan.wavelength_labels()):  # names give channels
        numbers = set((plan.legs.wavelength + 1).tolist())
        if beyond := sum(number > grid.capacity for number in numbers):
            wavelengths = counted(beyond, "wavelength")
            yield _Kind.PAST_THE_BAND(last=grid.capacity, grid=str(grid), wavelengths=wavelengths)


def retire_warnings(baseline: Baseline) -> Iterator[Message]:
    """A slip in `retire` would leave in place the ADM that was meant."""
    installed = baseline.installed_adms
    known = installed | {adm._replace(node="") for adm in installed}
    if places := [
        f"{quote(adm.node) if adm.node else 'any node'} on wavelength {adm.wavelength}"
        for adm in dict.fromkeys(baseline.retire)
        if adm not in known
    ]:
        yield _Kind.NOTHING_TO_RETIRE(places=some_of(places))


def reservation_warnings(message: pb.Problem, sizing: Sizing) -> Iterator[Message]:
    """For a new plan: one small circuit changes the slots, and so what a reservation keeps."""
    slot, has_slots = sizing.division.slot, any(one.slots for one in message.ring.reservations)
    if has_slots and slot and not message.granularity.slot_rate and slot.name in _TRIBUTARIES:
        yield _Kind.RESERVED_TRIBUTARIES(slot=slot.name)


def teardown_warnings(baseline: Baseline) -> Iterator[Message]:
    """Live circuits that come down for what may be only a slip in the export."""
    problem = baseline.problem
    rebuilt = dict.fromkeys(
        one.demand_id
        for one in baseline.teardowns
        if (index := problem.demand_index.get(one.demand_id)) is not None
        and one.circuit <= problem.demands[index].count
    )
    if rebuilt:
        yield _Kind.REBUILT(demands=counted(len(rebuilt), "demand"), ids=some_of(list(rebuilt)))
    elif baseline.teardowns and len(baseline.in_service) and not baseline.in_service.any():
        yield _Kind.NO_ID_IN_COMMON()
