"""Problems with answers that are written out here, so that no test depends on the search."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_request
from ringgroom_adapters.reports import Report
from ringgroom_solver import (
    Adm,
    Assignment,
    Baseline,
    Leg,
    Plan,
    Result,
    Route,
    ScatteredLeg,
    Status,
    StopReason,
    Summary,
    Wavelength,
)
from ringgroom_solver.migration import plan_migration

CW, CCW = Route.CLOCKWISE, Route.COUNTERCLOCKWISE


def placed(demand_id, *legs, circuit=1, slots=None):
    """Each leg is (source, target, route, wavelength, slot), with a tuple for scattered slots."""
    legs = tuple((ScatteredLeg if isinstance(leg[4], tuple) else Leg)(*leg) for leg in legs)
    return Assignment(demand_id, circuit, legs, slots)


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


def report_of(message, *plans, before=None, labels=(), idle=(), summary=None, **extras):
    """Each of `plans` is a list of assignments. More than one are the windows of a programme."""
    request = read_request(pb.SolveRequest(problem=message))
    problem, sizing = request.problem, request.sizing
    baseline = None
    if before is not None:
        lit = {leg.wavelength for one in before for leg in one.legs} | {n for _, n in idle}
        known = [label for label in labels if label.number in lit]
        baseline = Baseline.from_assignments(problem, before, wavelengths=known, idle_adms=idle)
    results, current = [], baseline
    for assignments in plans:
        plan = Plan.from_assignments(problem, assignments, labels)
        fields = {"cost": plan.cost(baseline)}
        if baseline:
            fields["baseline_adms"] = len(baseline.installed_adms)
            fields["moves"] = int(current.moved(plan.legs).sum())
        counts = summary_of(plan.adms, plan.wavelengths, **fields | (summary or {}))
        results.append(Result(counts, plan, current and plan_migration(current, plan)))
        current = current and Baseline.from_plan(problem, plan)
    windows = results if len(results) > 1 else ()
    return Report(problem, sizing, results[-1], baseline, windows=windows, **extras)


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


def migrated_blsr(**extras):
    """`small_blsr`, reached by one roll, one new circuit and one tear-down."""
    before = [
        placed("voice", ("A", "B", CW, 1, 1)),
        placed("voice", ("A", "B", CW, 2, 1), circuit=2),
        placed("retired", ("A", "B", CW, 2, 2)),
        placed("video", ("A", "B", CW, 1, 3), ("B", "C", CW, 3, 1)),
    ]
    return small_blsr(before=before, **extras)


def programme(names=("CH 21", "CH 35", "Ring 7 (C40)"), **extras):
    """Two windows take three named wavelengths to one. `c` moves in both, and an idle ADM goes."""
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABC", architecture=pb.ARCHITECTURE_UPSR),
        granularity=pb.Granularity(line_rate="STM-4"),
        demands=[pb.Demand(id=name, source="A", target="B", rate="VC-4") for name in "abc"],
    )

    def at(*places):
        return [placed(name, ("A", "B", None, *at)) for name, at in zip("abc", places, strict=True)]

    return report_of(
        problem,
        at((1, 1), (2, 1), (2, 2)),
        at((1, 1), (1, 2), (1, 3)),
        before=at((1, 1), (2, 1), (3, 1)),
        idle=[Adm("C", 1)],
        labels=[Wavelength(number, name=name) for number, name in enumerate(names, 1)],
        **extras,
    )


def priced_otn(**extras):
    """Two lines with prices, scattered slots, two reserved slots and a reserved wavelength."""
    small = pb.Line(name="10G", line_rate="OTU2", adm_price=10, new_adm_price=3, wavelength_price=1)
    large = pb.Line(name="40G", line_rate="OTU3", adm_price=25, new_adm_price=7, wavelength_price=2)
    reservations = [pb.Reservation(wavelength=1, slots=[7, 8]), pb.Reservation(wavelength=2)]
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABC", architecture=pb.ARCHITECTURE_UPSR, reservations=reservations),
        granularity=pb.Granularity(lines=[small, large]),
        objective=pb.OBJECTIVE_COST,
        demands=[
            pb.Demand(id="x", source="A", target="B", slots=3, scatter=True),
            pb.Demand(id="y", source="A", target="B", rate="ODU0"),
            pb.Demand(id="z", source="B", target="C", rate="ODU2"),
        ],
    )
    assignments = [
        placed("x", ("A", "B", None, 1, (1, 2, 5))),
        placed("y", ("A", "B", None, 1, 3)),
        placed("z", ("B", "C", None, 3, 9)),
    ]
    labels = [Wavelength(1, "10G"), Wavelength(3, "40G"), *extras.pop("labels", ())]
    return report_of(problem, assignments, labels=labels, **extras)


def filled_upsr(ids, *, slots=1, nodes=("A", "B"), **extras):
    """A circuit between the first two nodes for each id, filling one wavelength after another."""
    problem = pb.Problem(
        ring=pb.Ring(nodes=nodes, architecture=pb.ARCHITECTURE_UPSR),
        granularity=pb.Granularity(slots_per_wavelength=slots),
        demands=[pb.Demand(id=name, source=nodes[0], target=nodes[1]) for name in ids],
    )
    assignments = [
        placed(name, (*nodes[:2], None, index // slots + 1, index % slots + 1))
        for index, name in enumerate(ids)
    ]
    return report_of(problem, assignments, **extras)
