"""Problems with answers that are written out here, so that no test depends on the search."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_plan, read_problem
from ringgroom_adapters.protobuf.granularity import read_sizing
from ringgroom_adapters.protobuf.plans import read_assignments
from ringgroom_adapters.reports import Report
from ringgroom_solver import Baseline, Result, Status, StopReason, Summary
from ringgroom_solver.migration import plan_migration

CW, CCW = pb.ROUTE_CLOCKWISE, pb.ROUTE_COUNTERCLOCKWISE


def placed(demand_id, *legs, circuit=1):
    """Each leg is (source, target, route, wavelength, slot)."""
    fields = ("source", "target", "route", "wavelength", "slot")
    legs = [pb.Leg(**dict(zip(fields, leg, strict=True))) for leg in legs]
    return pb.Assignment(demand_id=demand_id, circuit=circuit, legs=legs)


def summary_of(adms, wavelengths, **fields):
    usual = {
        "status": Status.FEASIBLE,
        "lower_bound": adms // 2,
        "gap": 1 - adms // 2 / adms if adms else 0,
        "first_fit_adms": 2 * adms,
        "stop_reason": StopReason.TIME_LIMIT,
        "plan_method": "",
        "bound_method": "",
        "no_plan_reason": "",
        "moves": 0,
        "solve_time": 0,
    }
    return Summary(adms=adms, wavelengths=wavelengths, **usual | fields)


def report_of(message, assignments, before=None, summary=None, **extras):
    problem = read_problem(message)
    plan = read_plan(problem, pb.Plan(assignments=assignments))
    in_service = read_assignments(pb.Plan(assignments=before))
    baseline = before and Baseline.from_assignments(problem, in_service)
    migration = baseline and plan_migration(baseline, plan)
    result = Result(summary_of(plan.adms, plan.wavelengths, **summary or {}), plan, migration)
    return Report(problem, read_sizing(message), result, baseline, **extras)


def small_blsr(**extras):
    """Both ways round, a leg over the closing span, a split circuit, and an unused wavelength."""
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABCD", architecture=pb.ARCHITECTURE_BLSR2),
        granularity=pb.Granularity(line_rate="OC-12"),
        allow_splitting=True,
        demands=[
            pb.Demand(id="voice", source="A", target="B", rate="DS3", count=2),
            pb.Demand(id="000123", source="B", target="D", rate="OC-3c"),
            pb.Demand(id="video", source="A", target="C", rate="DS3"),
        ],
    )
    assignments = [
        placed("voice", ("A", "B", CW, 1, 1)),
        placed("voice", ("A", "B", CW, 1, 2), circuit=2),
        placed("000123", ("B", "D", CCW, 1, 4)),
        placed("video", ("A", "B", CW, 1, 3), ("B", "C", CW, 3, 1)),
    ]
    return report_of(problem, assignments, **extras)


def migrated_blsr():
    """`small_blsr`, reached by one roll, one new circuit and one dropped circuit."""
    before = [
        placed("voice", ("A", "B", CW, 1, 1)),
        placed("voice", ("A", "B", CW, 2, 1), circuit=2),
        placed("retired", ("A", "B", CW, 2, 2)),
        placed("video", ("A", "B", CW, 1, 3), ("B", "C", CW, 3, 1)),
    ]
    return small_blsr(before=before, summary={"moves": 1})


def filled_upsr(ids, *, slots=1, nodes=("A", "B"), **extras):
    """A circuit between the first two nodes for each id, filling one wavelength after another."""
    problem = pb.Problem(
        ring=pb.Ring(nodes=nodes, architecture=pb.ARCHITECTURE_UPSR),
        granularity=pb.Granularity(slots_per_wavelength=slots),
        demands=[pb.Demand(id=name, source=nodes[0], target=nodes[1]) for name in ids],
    )
    assignments = [
        placed(name, (*nodes[:2], pb.ROUTE_UNSPECIFIED, index // slots + 1, index % slots + 1))
        for index, name in enumerate(ids)
    ]
    return report_of(problem, assignments, **extras)
