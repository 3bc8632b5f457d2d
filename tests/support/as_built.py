"""Short ways to import a record of what is built, and to see where it puts each circuit."""

from ringgroom.v1 import planner_pb2 as pb
from tests.support.inventories import imported

NODES = ["Avon", "Bray", "Cole", "Dale", "Eden"]
CW, CCW = pb.ROUTE_CLOCKWISE, pb.ROUTE_COUNTERCLOCKWISE


def surveyed(*files, line="OC-48", architecture="UPSR", nodes=NODES, **settings):
    settings.setdefault("granularity", {"line_rate": line})
    return imported(*files, nodes=nodes, architecture=architecture, **settings)


def places(*files, **settings):
    """By id: the wavelength's name, the route, and the first slot or all the scattered ones."""
    response = surveyed(*files, **settings)
    assert response.HasField("baseline"), response.report
    return places_in(response.baseline.plan)


def places_in(plan):
    names = {one.number: one.name for one in plan.wavelengths}
    return {
        one.demand_id: (names.get(leg.wavelength, ""), leg.route, list(leg.slots) or leg.slot)
        for one in plan.assignments
        for leg in one.legs
    }


def doubts(*files, **settings):
    """The findings of files that give no baseline, one a line."""
    response = surveyed(*files, **settings)
    assert not response.HasField("baseline")
    return "\n".join(f"{one.line}: {one.message}" for one in response.report.findings)


def table(headings, *rows):
    """A row is a rate and cells under `headings`. Each is a circuit from Avon to Cole."""
    lines = (f"K{number}|Avon|Cole|{row}" for number, row in enumerate(rows, 1))
    return "\n".join([f"ID|From|To|Rate|{headings}", *lines]) + "\n"
