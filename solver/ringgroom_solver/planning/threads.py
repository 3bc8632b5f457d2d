"""Two parts of one run, each on a core."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ringgroom_solver.engine import Run


def has_second_core(run: Run) -> bool:
    """Counted work is repeatable only on one thread."""
    return run.options.cores > 1 and run.options.work_limit is None


def side_by_side(run: Run, here: Callable[[Run], object], there: Callable[[Run], object]) -> None:
    """Give each a stage of the run, and wait for both. If either raises, the other stops."""
    is_over = threading.Event()
    ours, theirs = (run.until(is_over.is_set).stage("") for _ in range(2))

    def work_there() -> None:
        try:
            there(theirs)
        except BaseException:
            is_over.set()
            raise

    with ThreadPoolExecutor(1, "second-core") as pool:
        try:
            other = pool.submit(work_there)
            here(ours)
            other.result()
        finally:
            is_over.set()
