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
        wavelengths = {**self._answer.wavelengths, **answer.wavelengths}  # of earlier streams too
        return Checkpoint(
            merge_change(self.problem, change), answer._replace(wavelengths=wavelengths)
        )

    def restart(self, start: pb.SolveRequest) -> pb.SolveRequest:
        """The start of a stream that takes the plan over exactly as it is, on the same terms.

        The first start's idle ADMs are left out: its answer has used or freed each of them.
        """
        baseline = pb.Baseline(plan=self.response().plan, max_moves=0, retire=start.baseline.retire)
        if start.baseline.HasField("max_new_adms"):
            baseline.max_new_adms = start.baseline.max_new_adms
        del baseline.plan.wavelengths[:]
        baseline.plan.wavelengths.extend(self._every_wavelength(start.baseline.plan))
        request = pb.SolveRequest(problem=self.problem, options=start.options, baseline=baseline)
        request.options.ClearField("algorithm")  # a published method takes no baseline
        return request

    def _every_wavelength(self, first_plan: pb.Plan) -> list[pb.Wavelength]:
        """One that is empty now keeps its name, for when it is used again."""
        lines = {line.name for line in self.problem.granularity.lines}
        known = {
            one.number: pb.Wavelength(
                number=one.number, name=one.name, line=one.line if one.line in lines else ""
            )
            for one in first_plan.wavelengths
        }
        for number, label in self._answer.wavelengths.items():
            known[number] = pb.Wavelength.FromString(label)
        return list(known.values())
