"""Orders the moves, and breaks their cycles.

A circuit rolls as soon as all those in its way have left. When none can, following the waits leads
to a cycle, and one of its circuits steps aside. Choosing the fewest is the feedback vertex set
problem, which is NP-hard, so this takes the circuit most likely to lie on other cycles too.
"""

import heapq
from collections import deque
from collections.abc import Callable, Iterable
from functools import cached_property

from ringgroom_solver.core import Ints, LegRow
from ringgroom_solver.migration.spares import Spares
from ringgroom_solver.model import StepKind

# What breaking a cycle may cost: 0, 1 or 2 temporary ADMs, or else an outage.
_NO_ADM, _TWO_ADMS, _OUTAGE = 0, 2, 3
_SEARCH_EFFORT = 20_000  # shared among the moves: how many circuits of a cycle look for spares


class Ordering:
    """Construction does the work, and leaves it in `steps` and `spare_legs`.

    Circuits that have `arrived` made their moves before, and so left their slots.
    """

    def __init__(
        self,
        movers: list[int],
        pairs: tuple[Ints, Ints],
        make_spares: Callable[[], Spares],
        arrived: Iterable[int] = (),
    ) -> None:
        self.steps: list[tuple[StepKind, int]] = []
        self.spare_legs: list[LegRow] = []
        self._make_spares = make_spares
        self._candidates = max(_SEARCH_EFFORT // max(len(movers), 1), 1)
        # Both hold only waits that are not over. A circuit leaves `_waiters` with its old slots,
        # and `_blockers` once it is on its new ones.
        self._blockers: dict[int, set[int]] = {circuit: set() for circuit in movers}
        self._waiters: dict[int, set[int]] = {circuit: set() for circuit in movers}
        for waiter, blocker in zip(pairs[0].tolist(), pairs[1].tolist(), strict=True):
            self._blockers[waiter].add(blocker)
            self._waiters[blocker].add(waiter)
        self._down: set[int] = set()
        self._unreleased = list(arrived)
        self._roll([circuit for circuit in movers if not self._blockers[circuit]])
        # A dear cycle waits its turn, since breaking the cheap ones may free slots for it.
        for cost in (_NO_ADM, _TWO_ADMS, _OUTAGE):
            self._break_cycles(cost)

    @cached_property
    def _spares(self) -> Spares:
        return self._make_spares()

    def _roll(self, ready: list[int]) -> None:
        """Bring these circuits to their new legs, and all that can follow."""
        queue = deque(ready)
        while queue:
            circuit = queue.popleft()
            del self._blockers[circuit]
            kind = StepKind.RESTORE if circuit in self._down else StepKind.ROLL
            self.steps.append((kind, circuit))
            self._unreleased.append(circuit)
            queue.extend(self._vacate(circuit))

    def _vacate(self, circuit: int) -> list[int]:
        """The circuit leaves its old slots, if it has not yet. Returns those that can now roll."""
        waiters = self._waiters.pop(circuit, ())
        for waiter in waiters:
            self._blockers[waiter].remove(circuit)
        return sorted(waiter for waiter in waiters if not self._blockers[waiter])

    def _break_cycles(self, cost: int) -> None:
        """Break each cycle that costs no more. A circuit behind a dearer one is passed over."""
        passed_over: set[int] = set()
        for root in list(self._blockers):
            path: list[int] = []
            depth: dict[int, int] = {}
            while root in self._blockers and root not in passed_over:
                blocker = self._a_blocker(path[-1]) if path else root
                if blocker not in depth and blocker not in passed_over:
                    depth[blocker] = len(path)
                    path.append(blocker)
                    continue
                aside = self._step_aside(path[depth[blocker] :], cost) if blocker in depth else None
                if aside is None:
                    passed_over.update(path)
                    break
                while aside in depth or (path and path[-1] not in self._waiters):
                    del depth[path.pop()]

    def _a_blocker(self, circuit: int) -> int:
        """Its own old slots come last, so that it steps aside for as short a time as it can."""
        for blocker in self._blockers[circuit]:
            if blocker != circuit:
                return blocker
        return circuit

    def _step_aside(self, cycle: list[int], cost: int) -> int | None:
        """Get one circuit of the cycle out of the way, as cheaply as possible, and return it."""
        # One that is in its own way has to step aside in any case.
        candidates = [circuit for circuit in cycle if circuit in self._blockers[circuit]][:1]
        candidates = candidates or heapq.nlargest(self._candidates, cycle, key=self._tangle)
        circuit = self._roll_to_spare(candidates, min(cost, _TWO_ADMS))
        if circuit is None:
            if cost < _OUTAGE:
                return None
            circuit = candidates[0]
            self.steps.append((StepKind.OUTAGE, circuit))
            self._down.add(circuit)
            self._unreleased.append(circuit)
        self._roll(self._vacate(circuit))
        return circuit

    def _roll_to_spare(self, candidates: list[int], most_adms: int) -> int | None:
        while self._unreleased:
            self._spares.release(self._unreleased.pop())
        for new_adms in range(most_adms + 1):
            for circuit in candidates:
                if spare := self._spares.find(circuit, new_adms):
                    self.spare_legs.extend(self._spares.take(circuit, spare))
                    self.steps.append((StepKind.ROLL_TO_SPARE, circuit))
                    return circuit
        return None

    def _tangle(self, circuit: int) -> int:
        """The chains of waits that pass through the circuit."""
        return len(self._blockers[circuit]) * len(self._waiters[circuit])
