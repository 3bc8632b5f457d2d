"""What stands in the way of one more circuit, if no leg moves."""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Ints, Legs
from ringgroom_solver.model.problem import Problem


class Openings(NamedTuple):
    """One row for each wavelength in use."""

    wavelength: Ints
    new_adms: Ints
    within_adm_limit: Flags
    has_free_slots: Flags


def in_the_way(problem: Problem, legs: Legs, start: int, end: int) -> Legs:
    """The legs that share a span with an arc."""
    arc = problem.ring.held_masks(np.array(start), np.array(end))
    return legs.select(problem.ring.held_masks(legs.start, legs.end) & arc != 0)


def arcs_of(problem: Problem, circuit: int) -> list[tuple[int, int]]:
    arc = int(problem.circuits.start[circuit]), int(problem.circuits.end[circuit])
    return [arc, arc[::-1]] if problem.circuits.either_arc[circuit] else [arc]


def openings_for(problem: Problem, legs: Legs, circuit: int) -> Openings:
    """Where a circuit could go, unsplit."""
    adm_wavelength, adm_node = legs.adms()
    wavelength, group, adms = np.unique(adm_wavelength, return_inverse=True, return_counts=True)
    arcs = arcs_of(problem, circuit)
    has_end = (adm_node == arcs[0][0]) | (adm_node == arcs[0][1])
    new_adms = 2 - np.bincount(group[has_end], minlength=len(wavelength))
    size = int(problem.circuits.size[circuit])
    blocked = [_blocked(problem, in_the_way(problem, legs, *arc), size, wavelength) for arc in arcs]
    return Openings(
        wavelength,
        new_adms,
        adms + new_adms <= (problem.ring.max_adms_per_wavelength or len(problem.ring.nodes)),
        np.min(blocked, axis=0) < problem.slots_per_wavelength // size,
    )


def _blocked(problem: Problem, legs: Legs, size: int, wavelengths: Ints) -> Ints:
    """For each wavelength, how many of its aligned blocks of `size` slots the legs touch."""
    blocks = problem.slots_per_wavelength // size
    group = np.searchsorted(wavelengths, legs.wavelength)
    first = group * blocks + np.minimum(legs.slot // size, blocks)
    past_slot = legs.slot + problem.circuits.size[legs.circuit]
    past = group * blocks + np.minimum(-(-past_slot // size), blocks)
    order = np.argsort(first, kind="stable")
    first, past = first[order], past[order]
    covered_to = np.concatenate([[0], np.maximum.accumulate(past)])[:-1]
    fresh = np.maximum(past - np.maximum(first, covered_to), 0)
    return np.bincount(group[order], fresh, len(wavelengths)).astype(np.int64)
