"""What a session has had acknowledged, which is all that it needs to resume anywhere."""

from typing import NamedTuple

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.demand_changes import merge_change
from ringgroom_service.client.answer import Answer


class Checkpoint(NamedTuple):
    """A problem and the final answer to it."""

    problem: pb.Problem
    answer: Answer

    def response(self) -> pb.SolveResponse:
        return self.answer.response(self.problem)

    def after(self, change: pb.Change, answer: Answer) -> "Checkpoint":
        problem = merge_change(self.problem, change)
        if not problem.granularity.slot_rate and _rates(problem) != _rates(self.problem):
            # The server keeps the slot rate that the first rates implied, and a replica that saw
            # only the new ones might choose another. Few sessions get here, hence the late import.
            from ringgroom_adapters.rates import resolve_sizes

            if slot_rate := resolve_sizes(self.problem).slot_rate:
                problem.granularity.slot_rate = slot_rate
        return Checkpoint(problem, answer)

    def restart(self, options: pb.Options) -> pb.SolveRequest:
        """The start of a stream that takes the plan over exactly as it is."""
        baseline = pb.Baseline(plan=self.response().plan, max_moves=0)
        request = pb.SolveRequest(problem=self.problem, options=options, baseline=baseline)
        request.options.ClearField("algorithm")  # a published method takes no baseline
        return request


def _rates(problem: pb.Problem) -> set[str]:
    return {demand.rate for demand in problem.demands} - {""}
