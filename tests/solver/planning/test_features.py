"""A method that has not heard of a feature must not answer for a problem that has it."""

from enum import Enum

import pytest

from ringgroom_solver import ALGORITHMS, Baseline, InvalidInputError, Options, Status, solve
from ringgroom_solver.model import features
from tests.support.problems import random_problem, tiny_problem


class Novelty(Enum):
    TELEPORTS = "no teleports"


def add_unknown_feature(monkeypatch):
    monkeypatch.setitem(features.IS_PRESENT, Novelty.TELEPORTS, lambda *_: True)


@pytest.mark.parametrize("seed", range(40))
def test_every_default_method_steps_aside_for_an_unknown_feature(seed, monkeypatch):
    problem = tiny_problem(seed)
    plan = solve(problem, Options(work_limit=1)).plan
    baselines = [None] + [Baseline.from_plan(problem, plan, n) for n in (1, None) if plan]
    add_unknown_feature(monkeypatch)
    for baseline in baselines:
        summary = solve(problem, Options(work_limit=1), baseline=baseline).summary
        assert (summary.status, summary.lower_bound) == (Status.UNKNOWN, 0)
        assert summary.first_fit_adms is None


def test_every_published_method_refuses_an_unknown_feature(monkeypatch):
    problems = [
        random_problem(1, architecture="clockwise", circuits=8, **fields)
        for fields in (
            {"slots": 1},
            {"slots": 2},
            {"slots": 1, "allow_splitting": True},
            {"slots": 1, "objective": "wavelengths"},
        )
    ]
    suited = {one.name: next(filter(one.applies_to, problems)) for one in ALGORITHMS}
    add_unknown_feature(monkeypatch)
    for name, problem in suited.items():
        with pytest.raises(InvalidInputError, match="it needs no teleports"):
            solve(problem, Options(algorithm=name))
