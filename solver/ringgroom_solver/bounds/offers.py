"""The lines that a bound lets a wavelength take, each at the least that it can cost."""

from typing import NamedTuple

from ringgroom_solver.bounds.traffic import usable_slots
from ringgroom_solver.engine import Run


class Offer(NamedTuple):
    """A line, and what each ADM and each wavelength of it adds to the first measure."""

    slots: int
    adm: int
    wavelength: int


def offers_of(run: Run) -> list[Offer]:
    """Smallest first. A line is left out if it holds no circuit, or another does as well."""
    problem, weights = run.problem, run.problem.evaluator.first
    all_are_new = run.baseline is None or not run.baseline.installed_adms
    adm = weights.adm + weights.new_adm * all_are_new
    slots = [line.slots_per_wavelength for line in problem.lines] or [problem.slots_per_wavelength]
    offers = set(map(Offer, slots, adm.tolist(), weights.wavelength.tolist()))
    return sorted(
        offer
        for offer in offers
        if usable_slots(problem, offer.slots)
        and not any(_does_as_well(other, offer) for other in offers - {offer})
    )


def _does_as_well(one: Offer, other: Offer) -> bool:
    return one.slots >= other.slots and one.adm <= other.adm and one.wavelength <= other.wavelength
