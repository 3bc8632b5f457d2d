"""The API as an outside caller sees it: generated stubs on a channel with default limits."""

import queue
import random
from contextlib import contextmanager
from datetime import timedelta
from itertools import groupby

import grpc
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_status import rpc_status

from ringgroom.v1 import planner_pb2 as pb
from ringgroom.v1.planner_pb2_grpc import PlannerServiceStub
from ringgroom_adapters.protobuf import check_plan
from tests.support.replay import replay

FOR_EVER = 280  # seconds: a run that only the test's own action ends


def traffic(seed=1, *, nodes=8, demands=30, slots=12, architecture="BLSR4", prefix="d"):
    """Uniform traffic, one circuit a demand."""
    rng = random.Random(seed)
    names = [f"N{number}" for number in range(nodes)]
    problem = pb.Problem(
        ring=pb.Ring(nodes=names, architecture=f"ARCHITECTURE_{architecture}"),
        granularity=pb.Granularity(slots_per_wavelength=slots),
    )
    for number in range(demands):
        source, target = rng.sample(names, 2)
        problem.demands.add(id=f"{prefix}{number}", source=source, target=target)
    return problem


def tiny():
    """Proved at once."""
    return traffic(nodes=3, demands=1)


def hard(**fields):
    """Never proved, so that a solve runs until something stops it."""
    return traffic(**{"nodes": 20, "demands": 400} | fields)


def solve_request(problem, seconds=FOR_EVER, kind=pb.SolveRequest, **fields):
    options = pb.Options(time_limit=timedelta(seconds=seconds))
    return kind(problem=problem, options=options, **fields)


def stream_request(problem, seconds=FOR_EVER, **fields):
    return solve_request(problem, seconds, pb.StreamSolveRequest, **fields)


def open_channel(address):
    """A connection of its own: by default, channels to one address share one."""
    return grpc.insecure_channel(address, [("grpc.use_local_subchannel_pool", 1)])


@contextmanager
def planner(address):
    with open_channel(address) as channel:
        yield PlannerServiceStub(channel)


def health(channel, service=""):
    request = health_pb2.HealthCheckRequest(service=service)
    status = health_pb2_grpc.HealthStub(channel).Check(request).status
    return health_pb2.HealthCheckResponse.ServingStatus.Name(status)


def failure(call, *arguments, **options):
    try:
        call(*arguments, **options)
    except grpc.RpcError as error:
        return error
    raise AssertionError("the call succeeded")


def detail(error, kind):
    message = kind()
    assert rpc_status.from_call(error).details[0].Unpack(message)
    return message


def violations(error):
    assert error.code() is grpc.StatusCode.INVALID_ARGUMENT, error
    listed = detail(error, error_details_pb2.BadRequest).field_violations
    return [(one.field, one.description) for one in listed]


def require_valid(problem, plan, summary):
    counts = check_plan(pb.CheckPlanRequest(problem=problem, plan=plan))
    assert counts.valid, counts.violations[:3]
    assert (counts.adms, counts.wavelengths) == (summary.adms, summary.wavelengths)


class Follower:
    """Rebuilds the plan from a stream's updates, and holds each run to the API's promises."""

    def __init__(self):
        self.circuits = {}

    def plan(self):
        return pb.Plan(assignments=self.circuits.values())

    def apply(self, delta):
        for gone in delta.removed:
            del self.circuits[gone.demand_id, gone.circuit]
        self.circuits.update({(one.demand_id, one.circuit): one for one in delta.assigned})

    def follow(self, problem, updates):
        """Yields each summary, up to and with that of `done`."""
        last = None
        for update in updates:
            self.apply(update.delta)
            event = update.WhichOneof("event")
            if event is None or (event == "delta" and not update.delta.HasField("summary")):
                continue
            summary = update.delta.summary if event == "delta" else getattr(update, event)
            if event == "delta":
                require_valid(problem, self.plan(), summary)
                assert last is None or summary.adms <= last.adms
            else:
                assert summary.adms == (last.adms if last else 0)
            assert last is None or summary.lower_bound >= last.lower_bound
            assert bool(summary.stop_reason) == (event == "done")
            yield (last := summary)
            if event == "done":
                return
        raise AssertionError("the run did not end in `done`")


def summaries(problem, call):
    """Those of a StreamSolve call, each checked."""
    return Follower().follow(problem, (reply.update for reply in call))


class Stream:
    """A Reoptimize call, request by request."""

    def __init__(self, stub, timeout=None):
        self._outbox = queue.SimpleQueue()
        self.call = stub.Reoptimize(iter(self._outbox.get, None), timeout=timeout)
        self.follower = Follower()
        self.sent = self._answered = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.call.cancel()
        self.end()

    def send(self, **command):
        self.sent += 1
        self._outbox.put(pb.ReoptimizeRequest(**{"sequence": self.sent} | command))

    def end(self):
        self._outbox.put(None)

    def rejection(self):
        self._answered += 1
        reply = next(self.call)
        assert reply.HasField("rejection"), reply
        return reply.rejection.reason

    def summaries(self, problem):
        """Those of the next request, which must be accepted and give this problem."""
        self._answered += 1
        return self.follower.follow(problem, self._updates(self._answered))

    def done(self, problem):
        return list(self.summaries(problem))[-1]

    def start(self, problem, seconds=0):
        self.send(start=solve_request(problem, seconds))
        return self.done(problem)

    def add_demand(self, problem, seconds=0, max_moves=0):
        """Sends the change, and returns the problem that it makes."""
        demand = pb.Demand(id=f"new{self.sent}", source="N0", target="N2")
        limit = timedelta(seconds=seconds)
        self.send(change=pb.Change(upserted=[demand], time_limit=limit, max_moves=max_moves))
        changed = pb.Problem()
        changed.CopyFrom(problem)
        changed.demands.append(demand)
        return changed

    def _updates(self, sequence):
        for reply in self.call:
            assert reply.sequence == sequence
            assert not reply.HasField("rejection"), reply.rejection.reason
            yield reply.update


def scattered(problem):
    """A baseline with each demand's one circuit on a wavelength of its own."""
    baseline, is_upsr = pb.Baseline(), problem.ring.architecture == pb.ARCHITECTURE_UPSR
    for wavelength, demand in enumerate(problem.demands, 1):
        leg = pb.Leg(source=demand.source, target=demand.target, wavelength=wavelength, slot=1)
        leg.route = pb.ROUTE_UNSPECIFIED if is_upsr else pb.ROUTE_CLOCKWISE
        baseline.plan.assignments.add(demand_id=demand.id, circuit=1, slots=1, legs=[leg])
    return baseline


def windows(request, call):
    """The answers of a Consolidate call, each checked and its steps replayed."""
    problem, follower, answers = request.problem, Follower(), []
    for number, replies in groupby(call, lambda reply: reply.window):
        assert number == len(answers) + 1
        updates, migration = [reply.update for reply in replies], pb.Migration()
        _, done = follower.follow(problem, updates)
        for update in updates:
            migration.MergeFrom(update.migration)
        before = (answers[-1] if answers else request.baseline).plan
        slots = done.slots_per_wavelength
        moved = replay(problem, slots, before, follower.plan(), migration)
        assert len(moved) == done.moves <= request.moves_per_window
        assert done.lower_bound <= done.adms
        answers.append(pb.SolveResponse(summary=done, plan=follower.plan(), migration=migration))
    assert answers
    return answers
