"""Keeps a ring's plan up to date through a few orders, and prints the work that each one needs.

Start `ringgroom serve`, then: python examples/reoptimize.py [HOST:PORT[,HOST:PORT...]]
"""

import sys
from collections.abc import Sequence

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, RejectedError


def demand(source: str, target: str, count: int, rate: str = "STM-1") -> pb.Demand:
    return pb.Demand(id=f"{source}-{target}", source=source, target=target, rate=rate, count=count)


PROBLEM = pb.Problem(
    ring=pb.Ring(
        nodes=["Leeds", "York", "Hull", "Derby"],
        architecture=pb.ARCHITECTURE_UPSR,
        max_wavelengths=2,
    ),
    granularity=pb.Granularity(line_rate="STM-4"),
    demands=[demand("Leeds", "York", 2), demand("Leeds", "Hull", 2)],
)
ORDERS = {
    "Add a circuit, moving nothing": pb.Change(upserted=[demand("York", "Hull", 1)]),
    "Add more than the ring can hold": pb.Change(upserted=[demand("Hull", "Derby", 1, "STM-4")]),
    "Cease a circuit, moving nothing": pb.Change(upserted=[demand("Leeds", "Hull", 1)]),
    "Tidy up with at most 3 moves": pb.Change(max_moves=3),
}


def place(legs: Sequence[pb.Leg]) -> str:
    return " + ".join(f"wavelength {leg.wavelength} slot {leg.slot}" for leg in legs) or "dark"


def report(answer: pb.SolveResponse) -> None:
    print(f"  ADMs: {answer.summary.adms}, moves: {answer.summary.moves}")
    for adm in (*answer.migration.adms_to_install, *answer.migration.temporary_adms):
        print(f"  install an ADM at {adm.node} on wavelength {adm.wavelength}")
    for step in answer.migration.steps:
        kind = pb.StepKind.Name(step.kind).removeprefix("STEP_KIND_").lower()
        route = f"{place(step.from_legs)} -> {place(step.to_legs)}"
        print(f"  {kind} {step.demand_id}#{step.circuit}: {route}")
    for adm in (*answer.migration.adms_freed, *answer.migration.temporary_adms):
        print(f"  free the ADM at {adm.node} on wavelength {adm.wavelength}")


def main(address: str = "127.0.0.1:50051") -> None:
    options = pb.Options(work_limit=2)
    with Client(address) as client, client.session(PROBLEM, options) as session:
        print("Plan the ring")
        report(session.response())
        for title, change in ORDERS.items():
            print(title)
            try:
                report(session.apply(change))
            except RejectedError as rejection:
                print(f"  rejected: {rejection.reason}")


if __name__ == "__main__":
    main(*sys.argv[1:])
