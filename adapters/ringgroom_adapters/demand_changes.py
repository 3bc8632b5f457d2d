"""What a `Change` does to a problem.

The server and the client's session must agree on this, so it stands apart from the `protobuf`
package and loads nothing of the solver.
"""

from typing import Final

from ringgroom.v1 import planner_pb2 as pb

RING_LIMITS: Final = ("max_wavelengths", "max_adms_per_wavelength")  # in Ring and in Change


def merge_change(problem: pb.Problem, change: pb.Change) -> pb.Problem:
    """A new problem, unchecked. Replaced demands keep their place, and new ones come last."""
    demands = {demand.id: demand for demand in problem.demands}
    for demand_id in change.removed_ids:
        demands.pop(demand_id, None)
    demands.update((demand.id, demand) for demand in change.upserted)
    copy = pb.Problem()
    copy.CopyFrom(problem)
    copy.ClearField("demands")
    copy.demands.extend(demands.values())
    for limit in RING_LIMITS:
        if change.HasField(limit):
            setattr(copy.ring, limit, getattr(change, limit))
    return copy
