"""Answers a request in this process, as a worker does."""

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import check_plan, read_request, write_response
from ringgroom_solver import InvalidInputError, solve
from tests.support.messages import brief


def answer(problem, plan=None, **baseline):
    """With a `plan` in service, nothing may move unless `max_moves` says so."""
    in_service = None if plan is None else {"plan": plan, "max_moves": 0} | baseline
    request = read_request(pb.SolveRequest(problem=problem, options=brief(), baseline=in_service))
    result = solve(request.problem, request.options, baseline=request.baseline)
    return write_response(request.warned(result), request)


def refusal(problem, plan=None, **baseline):
    """The faults, by field."""
    with pytest.raises(InvalidInputError) as caught:
        answer(problem, plan, **baseline)
    return dict(caught.value.faults)


def verdict(problem, plan):
    return check_plan(pb.CheckPlanRequest(problem=problem, plan=plan))


def warned(reply):
    """The warnings of an answer or a verdict, as one text."""
    return "\n".join(getattr(reply, "summary", reply).warnings)


def stepped(reply):
    """The demands that a migration tears down, and those that its steps touch."""
    migration = reply.migration
    return [one.demand_id for one in migration.teardowns], [s.demand_id for s in migration.steps]
