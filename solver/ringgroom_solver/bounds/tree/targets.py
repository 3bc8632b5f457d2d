"""Which target each level of the tree search gets."""

import math

_SLOW_GROWTH, _FAST_GROWTH = 1.5, 8.0  # in cases, from one level to the next
_FIRST_STEP = 0.25  # of an ADM
_OPTIMISM = 2.0


class Targets:
    """Raises the target by steps that make each level a few times as large as the one before."""

    def __init__(self, adm_cost: float) -> None:
        self._step = math.ceil(_FIRST_STEP * adm_cost)
        self._cases, self._seconds, self._growth = 0, 0.0, 1.0

    def record(self, cases: int, seconds: float) -> None:
        """Take note of a level that is finished."""
        growth = cases / self._cases if self._cases else math.sqrt(_FAST_GROWTH)
        self._cases, self._seconds = cases, seconds
        self._growth = min(max(growth, 1.0), _FAST_GROWTH)
        if growth <= _SLOW_GROWTH:
            self._step *= 2
        elif growth > _FAST_GROWTH:
            self._halve_step()

    def next(self, bound: int, highest: int, seconds_left: float) -> int | None:
        """From `bound` to `highest`. None if there is no hope of finishing another level."""
        while self._step > 1 and self._seconds * self._growth > seconds_left:
            self._halve_step()
        target = bound + self._step - 1
        if highest - target <= self._step // 2:
            return highest  # this level ends the run, so it is worth any odds
        return None if self._seconds * self._growth > _OPTIMISM * seconds_left else target

    def _halve_step(self) -> None:
        if self._step > 1:
            self._step, self._growth = self._step // 2, math.sqrt(self._growth)
