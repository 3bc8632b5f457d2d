"""Words what is untidy in the records of a ring in service, as errors or as warnings."""

from collections.abc import Iterator, Sequence

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.inventory_pb2 import Finding
from ringgroom_adapters.plurals import counted
from ringgroom_solver import Fault, InvalidInputError

_MOST_SHOWN = 20  # `audit` lists them all


def gives_places(table: pb.ImportInventoryResponse) -> bool:
    return table.HasField("baseline") or bool(table.report.findings)


def where(finding: Finding) -> str:
    return f"{finding.file}:{finding.line}" if finding.line else finding.file


def require_baseline(name: object, table: pb.ImportInventoryResponse) -> None:
    """Raise `InvalidInputError` with what keeps the file of that name from giving one."""
    if not gives_places(table):
        message = (
            "does not say where its circuits are. It needs a column of wavelengths and one of "
            "timeslots; name them with --column wavelength=NAME --column timeslot=NAME"
        )
        raise InvalidInputError([Fault(str(name), message)])
    if not table.HasField("baseline"):
        raise InvalidInputError(_refusals(str(name), table.report.findings))


def finding_warnings(findings: Sequence[Finding], problem: pb.Problem) -> Iterator[str]:
    """Every circuit whose place is in doubt is named, since it may be someone's service."""
    doubted = {one.demand_id: one for one in reversed(findings) if one.doubtful}
    wanted = {demand.id for demand in problem.demands}
    for one in reversed(doubted.values()):
        fate = "is planned as a new circuit" if one.demand_id in wanted else "is in no step"
        yield (
            f"{where(one)}: {one.message}. It {fate}, and the slots that it holds count as free: "
            "find it on the ring before any work starts."
        )
    others = [one for one in findings if not one.doubtful]
    yield from (f"{where(one)}: {one.message}." for one in others[:_MOST_SHOWN])
    if rest := others[_MOST_SHOWN:]:
        yield f"`ringgroom audit` lists {counted(len(rest), 'more finding')}."


def _refusals(name: str, findings: Sequence[Finding]) -> Iterator[Fault]:
    if settings := [one for one in findings if not one.line]:
        yield from (Fault(where(one), one.message) for one in settings)
        return
    doubts = [one for one in findings if one.doubtful]
    yield from (Fault(where(one), one.message) for one in doubts[:_MOST_SHOWN])
    circuits = counted(len({one.demand_id for one in doubts}), "circuit")
    yield Fault(
        name,
        f"the place of {circuits} is in doubt. `ringgroom audit` lists every finding; correct "
        "them, or plan those circuits as new with --replan-doubtful",
    )
