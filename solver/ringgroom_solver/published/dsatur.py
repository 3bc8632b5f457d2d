"""DSATUR branch and bound (Brelaz), the exact method that Lee and Chung compare theirs with.

Colour a large clique first. Then always take the lightpath that is barred from the most
wavelengths, breaking ties by how many uncoloured ones it overlaps, and try it on each wavelength
that is free and on one new one. It knows no bound but the clique, so a proof can take very long.
"""

from typing import NamedTuple

import numpy as np

from ringgroom_solver.core import Flags, Masks
from ringgroom_solver.engine import Run
from ringgroom_solver.published.arcs import lightpath_masks
from ringgroom_solver.published.reporting import (
    may_spend,
    offer_colouring,
    report_least_wavelengths,
)

_WORK_PER_STEP = 2e-5


class _Colouring:
    """A partial colouring, whose steps can be taken back."""

    def __init__(self, masks: Masks) -> None:
        self.masks = masks
        self.overlaps: Flags = masks[:, None] & masks != 0
        self.wavelength = np.full(len(masks), -1)
        self.busy = np.zeros_like(masks)  # the spans taken on each wavelength
        self.saturation = np.zeros(len(masks), np.int64)
        self.degree = self.overlaps.sum(axis=1)

    def assign(self, lightpath: int, wavelength: int) -> None:
        self.saturation += self._barred_by(lightpath, wavelength)
        self.degree -= self.overlaps[lightpath]
        self.busy[wavelength] ^= self.masks[lightpath]
        self.wavelength[lightpath] = wavelength

    def withdraw(self, lightpath: int) -> None:
        wavelength, self.wavelength[lightpath] = self.wavelength[lightpath], -1
        self.busy[wavelength] ^= self.masks[lightpath]
        self.degree += self.overlaps[lightpath]
        self.saturation -= self._barred_by(lightpath, wavelength)

    def _barred_by(self, lightpath: int, wavelength: int) -> Flags:
        barred: Flags = self.overlaps[lightpath] & (self.masks & self.busy[wavelength] == 0)
        return barred

    def next_choice(self, used: int) -> "_Choice | None":
        urgency = np.where(self.wavelength < 0, self.saturation * len(self.masks) + self.degree, -1)
        if urgency.max(initial=-1) < 0:
            return None
        lightpath = int(urgency.argmax())
        free = np.flatnonzero(self.busy[: used + 1] & self.masks[lightpath] == 0)
        return _Choice(lightpath, free[::-1].tolist(), used)


class _Choice(NamedTuple):
    lightpath: int
    untried: list[int]  # the lowest wavelength is last
    used: int  # the wavelengths in use before this choice


def dsatur(run: Run) -> None:
    colouring = _Colouring(lightpath_masks(run.problem))
    clique = _large_clique(colouring, len(run.problem.ring.nodes))
    for wavelength, lightpath in enumerate(clique):
        colouring.assign(lightpath, wavelength)
    report_least_wavelengths(run, len(clique))
    to_beat = no_plan = len(colouring.masks) + 1
    too_many = (run.problem.ring.max_wavelengths or no_plan) + 1
    choices: list[_Choice] = []
    used: int | None = len(clique)
    # The first descent takes no step back and is quick, so it always ends in a plan.
    while used is not None:
        if to_beat != no_plan and not may_spend(run, _WORK_PER_STEP):
            return
        if choice := colouring.next_choice(used):
            choices.append(choice)
        else:
            offer_colouring(run, colouring.wavelength.copy())
            to_beat = min(used, too_many)
        used = _advance(colouring, choices, to_beat)
    report_least_wavelengths(run, to_beat)


def _advance(colouring: _Colouring, choices: list[_Choice], to_beat: int) -> int | None:
    """Take the next branch that could do better. Returns the wavelengths that it has in use."""
    while choices:
        lightpath, untried, used = choices[-1]
        if colouring.wavelength[lightpath] >= 0:
            colouring.withdraw(lightpath)
        if untried and (used := max(used, untried[-1] + 1)) < to_beat:
            colouring.assign(lightpath, untried.pop())
            return used
        choices.pop()
    return None


def _large_clique(colouring: _Colouring, nodes: int) -> list[int]:
    """The best of: the lightpaths of one span, and greedily others that overlap them all."""
    best: list[int] = []
    for span in range(nodes):
        on_span = colouring.masks & np.uint64(1 << span) != 0
        clique = np.flatnonzero(on_span).tolist()
        may_join = colouring.overlaps[on_span].all(axis=0) & ~on_span
        while may_join.any():
            clique.append(int((may_join * colouring.degree).argmax()))
            may_join &= colouring.overlaps[clique[-1]]
            may_join[clique[-1]] = False
        best = max(best, clique, key=len)
    return best
