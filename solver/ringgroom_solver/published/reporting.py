"""How the published methods deal with a run. None of them knows of a wavelength limit."""

from ringgroom_solver.core import Ints, Legs
from ringgroom_solver.engine import Run
from ringgroom_solver.model import Kind
from ringgroom_solver.published.arcs import whole_legs


def may_spend(run: Run, work: float) -> bool:
    """Charge for the next step, and say whether to take it."""
    run.charge(work)
    return not run.should_stop()


def offer(run: Run, legs: Legs) -> None:
    """Report a plan if it keeps to the ring's wavelengths, numbered from 0 with no gap."""
    limit, needed = run.problem.ring.max_wavelengths, int(legs.wavelength.max(initial=-1)) + 1
    if limit is None or needed <= limit:
        run.report_plan(legs)
    elif run.options.algorithm:  # as the default's quick start, its failure explains nothing
        run.best.no_plan_reason = Kind.TOO_FEW_WAVELENGTHS(
            who_needs=f"{run.method} needed",
            needed=needed,
            limit=limit,
            remedy=Kind.RAISE_OR_DEFAULT(),
        )


def offer_colouring(run: Run, wavelength: Ints) -> None:
    """Report the plan that gives each whole circuit its wavelength."""
    offer(run, whole_legs(run.problem)._replace(wavelength=wavelength))


def report_least_wavelengths(run: Run, bound: int) -> None:
    """Report a bound on wavelengths, which past the ring's limit proves that there is no plan."""
    limit = run.problem.ring.max_wavelengths
    if limit is None or bound <= limit:
        run.report_bound(bound)
    else:
        run.report_too_few_wavelengths(
            "the lightpaths need at least", bound, Kind.RAISE_WAVELENGTHS
        )
