"""What a planner should know of a plan, or of what it does to the circuits in service."""

from collections import Counter
from collections.abc import Iterator

from ringgroom_adapters.channels import Grid
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.protobuf.problems import BLSR_ADMS
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.rates.catalog import Family
from ringgroom_solver import Baseline, Plan
from ringgroom_solver.model import Message, Wording, some_of


class _Kind(Wording):
    CROWDED = (
        "A BLSR allows {limit} ADMs on a wavelength, and this plan has more on {wavelengths}. "
        "Plan again with <max_adms_per_wavelength> {limit}."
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


def plan_warnings(plan: Plan, sizing: Sizing, grid: Grid | None) -> Iterator[Message]:
    ring = plan.problem.ring
    has_protocol = ring.architecture.is_blsr and sizing.division.family is not Family.OTN
    if has_protocol and len(ring.nodes) > BLSR_ADMS:
        counts = Counter(plan.legs.adms()[0].tolist())
        if crowded := [str(index + 1) for index, adms in counts.items() if adms > BLSR_ADMS]:
            noun = "wavelength" if len(crowded) == 1 else "wavelengths"
            yield _Kind.CROWDED(limit=BLSR_ADMS, wavelengths=f"{noun} {some_of(crowded)}")
    yield from band_warnings(plan, grid)


def band_warnings(plan: Plan, grid: Grid | None) -> Iterator[Message]:
    if grid and not any(label.name for label in plan.wavelength_labels()):  # names give channels
        numbers = set((plan.legs.wavelength + 1).tolist())
        if beyond := sum(number > grid.capacity for number in numbers):
            wavelengths = counted(beyond, "wavelength")
            yield _Kind.PAST_THE_BAND(last=grid.capacity, grid=str(grid), wavelengths=wavelengths)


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
