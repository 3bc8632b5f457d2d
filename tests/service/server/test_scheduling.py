"""The rules of time and turn, which a real clock would show only roughly."""

import math

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.messages import Job, Method
from ringgroom_service.server.pool.priorities import (
    Claim,
    Priority,
    cores_for_next,
    next_to_run,
    priority_of,
)
from ringgroom_service.server.worker.sessions import Terms
from ringgroom_service.server.worker.timing import plan_time
from ringgroom_solver import Options
from tests.support.wire import solve_request, tiny

CHANGE, SHORT, LONG = Priority


def job(method=Method.SOLVE, request=b"", deadline=math.inf, **fields):
    fixed = {"request_id": "", "caller": "", "arrived": 0, "max_time_limit": 60}
    return Job(method=method, request=request, deadline=deadline, **fixed, **fields)


@pytest.mark.parametrize(
    ("started", "time_limit", "ends"), [(0, 10, 10), (3, 10, 10), (20, 10, 25), (0, math.inf, 60)]
)
def test_the_limit_counts_from_arrival_but_the_queue_takes_at_most_half(started, time_limit, ends):
    assert plan_time(job(), started, time_limit, rows=0) == (ends, ends, math.inf)


@pytest.mark.parametrize(
    ("start", "change", "seconds"),
    [
        ({}, {}, 1),
        ({}, {"max_moves": 1}, 10),
        ({"time_limit": 30}, {}, 30),
        ({"work_limit": 30}, {}, math.inf),
        ({"time_limit": 30}, {"time_limit": {"seconds": 4}}, 4),
    ],
)
def test_a_change_has_its_own_limit_or_the_starts_or_a_default(start, change, seconds):
    assert Terms(Options(**start)).options_for(pb.Change(**change)).seconds == seconds


def test_a_programme_keeps_twice_the_margin_before_a_deadline():
    solve, programme = job(deadline=8), job(Method.CONSOLIDATE, deadline=8)
    assert [plan_time(one, 0, 10, 0).search_ends for one in (solve, programme)] == [7.5, 7]


def test_the_margin_before_a_deadline_grows_with_the_plan():
    small, large = (plan_time(job(deadline=8), 0, 10, rows) for rows in (10, 200_000))
    assert 7 < small.search_ends < small.last_chance < 8
    assert large.search_ends < small.search_ends - 2
    assert plan_time(job(deadline=8), 0, 1, 10).search_ends == 1


@pytest.mark.parametrize(
    ("waiting", "running", "position"),
    [
        ([LONG, CHANGE], [LONG], 0),
        ([LONG, CHANGE], [CHANGE, CHANGE], 0),
        ([LONG, SHORT, CHANGE], [LONG, LONG], 2),
        ([LONG, SHORT], [LONG, LONG], 1),
        ([LONG], [LONG, LONG], None),
        ([], [], None),
    ],
)
def test_the_oldest_job_goes_first_except_on_the_reserved_worker(waiting, running, position):
    waiting, running = ([Claim("a", one) for one in listed] for listed in (waiting, running))
    assert next_to_run(waiting, running, workers=2, share=2) == position


@pytest.mark.parametrize(
    ("waiting", "running", "share", "position"),
    [
        ("aL bL", "aL", 4, 1),
        ("aL bL", "aL bL", 4, 0),
        ("aL", "aL aL", 2, None),
        ("aL aC", "aL aL", 2, 1),
        ("aC", "aL aL aC", 2, None),
        ("aC bL", "aC aC aC", 2, 1),
    ],
)
def test_the_caller_with_fewest_workers_goes_first_within_its_share(
    waiting, running, share, position
):
    def claims(text):
        return [Claim(caller, {"L": LONG, "C": CHANGE}[kind]) for caller, kind in text.split()]

    assert next_to_run(claims(waiting), claims(running), workers=4, share=share) == position


def test_a_start_is_a_solve_unless_it_is_short_or_resumes():
    def priority(seconds, **fields):
        request = pb.ReoptimizeRequest(start=solve_request(tiny(), seconds, **fields))
        return priority_of(job(Method.REOPTIMIZE, request.SerializeToString()))

    assert priority(10) is priority(10, baseline={}) is LONG
    assert priority(1) is SHORT
    assert priority(10, baseline={"max_moves": 0}) is CHANGE


@pytest.mark.parametrize(
    ("cores", "taken", "given"), [(2, 0, 2), (1, 0, 1), (2, 1, 1), (2, 2, 1), (4, 2, 2)]
)
def test_a_job_gets_a_second_core_only_if_one_is_free(cores, taken, given):
    assert cores_for_next(cores, taken) == given
