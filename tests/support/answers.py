"""Problems with answers that are written out here, so that no test depends on the search."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import check_plan
from ringgroom_adapters.reports import Report

CW, CCW = pb.ROUTE_CLOCKWISE, pb.ROUTE_COUNTERCLOCKWISE


def placed(demand_id, *legs, circuit=1):
    """Each leg is (source, target, route, wavelength, slot)."""
    fields = ("source", "target", "route", "wavelength", "slot")
    legs = [pb.Leg(**dict(zip(fields, leg, strict=True))) for leg in legs]
    return pb.Assignment(demand_id=demand_id, circuit=circuit, legs=legs)


def report_of(problem, assignments, **extras):
    plan = pb.Plan(assignments=assignments)
    counts = check_plan(pb.CheckPlanRequest(problem=problem, plan=plan))
    assert counts.valid, counts.violations
    summary = pb.Summary(
        status=pb.STATUS_FEASIBLE,
        adms=counts.adms,
        wavelengths=counts.wavelengths,
        lower_bound=counts.adms // 2,
        gap=1 - counts.adms // 2 / counts.adms if counts.adms else 0,
        first_fit_adms=2 * counts.adms,
        adms_saved=counts.adms,
        stop_reason=pb.STOP_REASON_TIME_LIMIT,
    )
    return Report(problem, pb.SolveResponse(summary=summary, plan=plan), **extras)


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
    kept, rolled, new, split = small_blsr().answer.plan.assignments
    before = placed("voice", ("A", "B", CW, 2, 1), circuit=2)
    dropped = placed("retired", ("A", "B", CW, 2, 2))
    report = small_blsr(baseline=pb.Plan(assignments=[kept, before, dropped, split]))
    report.answer.summary.moves = 1
    migration = report.answer.migration
    migration.steps.add(
        kind=pb.STEP_KIND_ROLL,
        demand_id="voice",
        circuit=2,
        from_legs=before.legs,
        to_legs=rolled.legs,
    )
    migration.steps.add(kind=pb.STEP_KIND_ADD, demand_id="000123", circuit=1, to_legs=new.legs)
    migration.adms_to_install.add(node="D", wavelength=1)
    migration.adms_freed.extend(pb.Adm(node=node, wavelength=2) for node in "AB")
    return report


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
