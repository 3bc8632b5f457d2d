"""What a session has had acknowledged, which is all that it needs to resume anywhere."""

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.demand_changes import merge_change
from ringgroom_service.client.answer import Answer


class Checkpoint:
    """A problem, which it takes over, and the final answer to it."""

    def __init__(self, problem: pb.Problem, answer: Answer) -> None:
        self.problem, self._answer = problem, answer
        # A replica that saw only the changed demands might choose another, and renumber the slots.
        if answer.summary.slot_rate and not problem.granularity.slot_rate:
            problem.granularity.slot_rate = answer.summary.slot_rate

    def response(self) -> pb.SolveResponse:
        return self._answer.response(self.problem)

    def after(self, change: pb.Change, answer: Answer) -> "Checkpoint":
        return Checkpoint(merge_change(self.problem, change), answer)

    def restart(self, start: pb.SolveRequest) -> pb.SolveRequest:
        """The start of a stream that takes the plan over exactly as it is, on the same terms.

        The first start's idle ADMs are left out: its answer has used or freed each of them.
        """
        baseline = pb.Baseline(plan=self.response().plan, max_moves=0, retire=start.baseline.retire)
        if start.baseline.HasField("max_new_adms"):
            baseline.max_new_adms = start.baseline.max_new_adms
        request = pb.SolveRequest(problem=self.problem, options=start.options, baseline=baseline)
        request.options.ClearField("algorithm")  # a published method takes no baseline
        return request
