"""How long and how hard to try."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from ringgroom_solver.model.errors import Fault, bad_value, is_whole, raise_faults

DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """Limits and choices for one run.

    Attributes:
        time_limit: Seconds. `None` means 10, or no limit if there is a work limit.
        seed: Seeds every random choice.
        algorithm: A name from `ALGORITHMS`. Empty picks the best method.
        gap_limit: Stop once the gap is at most this: 0.05 is 5%.
        work_limit: Counted work, a unit being about a second of one core. A run that this ends
            gives the same plan every time.
        cores: With 2 or more, the search and the proof run side by side, unless there is a
            work limit.
    """

    time_limit: float | None = None
    seed: int = 0
    algorithm: str = ""
    gap_limit: float = 0.0
    work_limit: float | None = None
    cores: int = 1

    def __post_init__(self) -> None:
        raise_faults(self._faults())

    @property
    def seconds(self) -> float:
        """Internal: the time limit in force."""
        if self.time_limit is not None:
            return self.time_limit
        return DEFAULT_TIME_LIMIT if self.work_limit is None else math.inf

    def _faults(self) -> Iterator[Fault]:
        if self.time_limit is not None and not 0 <= _number(self.time_limit) < math.inf:
            yield bad_value("time_limit", self.time_limit, "0 or more seconds")
        if not is_whole(self.seed, 0, 2**64 - 1):
            yield bad_value("seed", self.seed, "0 to 2^64 - 1")
        if not isinstance(self.algorithm, str | None):
            yield bad_value("algorithm", self.algorithm, "the name of one")
        if not 0 <= _number(self.gap_limit) <= 1:
            yield bad_value("gap_limit", self.gap_limit, "a fraction, such as 0.05 for 5%")
        if self.work_limit is not None and not 0 < _number(self.work_limit) < math.inf:
            yield bad_value("work_limit", self.work_limit, "a number above 0")
        if not _number(self.cores) >= 1:
            yield bad_value("cores", self.cores, "1 or more")


def _number(value: object) -> float:
    """What is no number lies in no range."""
    return float(value) if isinstance(value, Real) else math.nan
