"""Random changes through a real server, each answer held to what the API promises."""

from collections import Counter

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import Client, RejectedError
from tests.support.messages import NODES, brief, demand, problem, traffic
from tests.support.replay import adms_in, by_circuit, replay

SLOTS = 4
budgets = st.sampled_from([0, 1, 3, 100])
ends = st.sampled_from([one + other for one in NODES for other in NODES if one != other])


def shape(one):
    return one.source, one.target, one.slots or 1, one.route


def circuit_count(one):
    return one.count if one.HasField("count") else 1


class Carrier(RuleBasedStateMachine):
    """Keeps its own record of the demands, to which it holds the session and the server."""

    def __init__(self, client, seen):
        super().__init__()
        self.client, self.seen, self.session, self.demands = client, seen, None, {}

    @initialize(
        architecture=st.sampled_from(pb.Architecture.values()[1:]),
        max_wavelengths=st.sampled_from([0, 3, 4]),
        max_adms=st.sampled_from([0, 0, 4]),
        objective=st.sampled_from([pb.OBJECTIVE_ADMS, pb.OBJECTIVE_WAVELENGTHS]),
        splitting=st.booleans(),
        seed=st.integers(0, 99),
    )
    def start(self, architecture, max_wavelengths, max_adms, objective, splitting, seed):
        self.problem = problem(
            *traffic(6, seed),
            slots=SLOTS,
            architecture=architecture,
            max_wavelengths=max_wavelengths,
            max_adms_per_wavelength=max_adms,
        )
        self.problem.objective = objective
        self.problem.allow_splitting = splitting and architecture != pb.ARCHITECTURE_UPSR
        self.demands = {one.id: one for one in traffic(6, seed)}
        self.session = self.client.session(self.problem, brief())

    def teardown(self):
        if self.session:
            self.session.close()

    @rule(
        number=st.integers(0, 15),
        ends=ends,
        count=st.integers(1, 3),
        slots=st.sampled_from([1, 1, 2, 3]),
        route=st.sampled_from(pb.Route.values()),
        max_moves=budgets,
    )
    def add_or_replace(self, number, ends, count, slots, route, max_moves):
        is_blsr = self.problem.ring.architecture >= pb.ARCHITECTURE_BLSR2
        one = demand(f"d{number}", ends, count=count, slots=slots, route=route * is_blsr)
        self.change(pb.Change(upserted=[one], max_moves=max_moves))

    @precondition(lambda self: self.demands)
    @rule(data=st.data(), count=st.integers(0, 4), pinned=st.booleans(), max_moves=budgets)
    def recount_or_pin(self, data, count, pinned, max_moves):
        change = pb.Change(upserted=[self.demands[self.pick(data)]], max_moves=max_moves)
        change.upserted[0].count, change.upserted[0].pinned = count, pinned
        self.change(change)

    @precondition(lambda self: self.demands)
    @rule(data=st.data(), max_moves=budgets)
    def remove(self, data, max_moves):
        self.change(pb.Change(removed_ids=[self.pick(data)], max_moves=max_moves))

    @rule(max_moves=budgets)
    def tidy_up(self, max_moves):
        before = self.measures(self.session.response().summary)
        self.change(pb.Change(max_moves=max_moves))
        summary = self.session.response().summary
        assert (
            self.measures(summary) < before if summary.moves else self.measures(summary) == before
        )

    @rule(fault=st.sampled_from([demand("bad", "AZ"), demand("bad", slots=SLOTS + 1)]))
    def send_a_faulty_change(self, fault):
        with pytest.raises(RejectedError, match="'bad'"):
            self.session.apply(pb.Change(upserted=[demand("fine"), fault]))
        assert self.session.problem() == self.problem

    def pick(self, data):
        return data.draw(st.sampled_from(sorted(self.demands)))

    def measures(self, summary):
        order = -1 if self.problem.objective == pb.OBJECTIVE_WAVELENGTHS else 1
        return (summary.adms, summary.wavelengths)[::order]

    def change(self, change):
        before, old = self.session.response(), self.demands
        try:
            answer = self.session.apply(change)
        except RejectedError:
            assert self.problem.ring.max_wavelengths
            assert change.upserted
            assert (self.session.problem(), self.session.response()) == (self.problem, before)
            self.seen["rejections"] += 1
            return
        self.demands = {name: one for name, one in old.items() if name not in change.removed_ids}
        self.demands |= {one.id: one for one in change.upserted}
        del self.problem.demands[:]
        self.problem.demands.extend(self.demands.values())
        assert self.session.problem() == self.problem
        renewed = {one.id for one in change.upserted if shape(one) != shape(old.get(one.id, one))}
        self.check(before.plan, answer, renewed, change.max_moves)

    def check(self, plan_before, answer, renewed, max_moves):
        summary = answer.summary
        assert self.client.check_plan(self.problem, answer.plan).valid
        assert {key: one.slots for key, one in by_circuit(answer.plan).items()} == {
            (name, number + 1): one.slots or 1
            for name, one in self.demands.items()
            for number in range(circuit_count(one))
        }
        assert summary.adms == len(adms_in(answer.plan))
        assert summary.lower_bound <= self.measures(summary)[0]
        moved = replay(
            self.problem, SLOTS, plan_before, answer.plan, answer.migration, dropped=renewed
        )
        assert summary.moves == len(moved) <= max_moves
        assert not any(self.demands[name].pinned for name, _ in moved)
        self.seen["moves"] += len(moved)


def test_random_changes_keep_every_promise(server):
    seen = Counter()
    with Client(server.address) as client:
        run_state_machine_as_test(
            lambda: Carrier(client, seen),
            settings=settings(
                max_examples=25,
                stateful_step_count=20,
                derandomize=True,
                deadline=None,
                phases=[Phase.generate],  # shrinking through a server would pass the test's timeout
                suppress_health_check=list(HealthCheck),
            ),
        )
    assert seen["moves"], "the test never reached a migration"
    assert seen["rejections"], "the test never filled a ring"
