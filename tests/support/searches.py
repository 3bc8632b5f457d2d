"""What the tests of the search over sites and the search over hops share."""

from dataclasses import replace

from ringgroom_solver.search import cheapest_insertion
from tests.support.problems import run_alone


def varied(problem, variant):
    if variant == "limits":
        ring = replace(problem.ring, max_adms_per_wavelength=6, max_wavelengths=20)
        return replace(problem, ring=ring)
    if variant == "scatter":
        return replace(problem, demands=[replace(one, scatter=True) for one in problem.demands])
    return problem


def before_and_after(improve, suits, problem, work_limit):
    """The objective of a first plan, and of the best once one search has worked on it alone."""
    scores = []

    def search(run):
        run.report_plan(cheapest_insertion(problem, None))
        assert suits(run)
        scores.append(run.best.score.first)
        improve(run, run.remaining)
        scores.append(run.best.score.first)

    run_alone(search, problem, work_limit=work_limit)
    return scores
