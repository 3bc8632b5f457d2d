"""A first run has to compile the solver. It says so, and gives a part to a second core."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from ringgroom_service.cli.terminal import note
from ringgroom_service.server.cores import usable_cores
from ringgroom_solver.core.compiled import before_compiling

_COMPILE_AHEAD = "from ringgroom_solver.planning import strategy; strategy.warm_up_later_methods()"


@contextmanager
def easing_a_first_run() -> Iterator[None]:
    with ExitStack() as stack:

        def on_first_compilation() -> None:
            note("Preparing the solver. A first run compiles what it needs, in about ten seconds.")
            if usable_cores() > 1:
                with suppress(OSError):  # this process then compiles it all
                    stack.enter_context(_compiling_ahead())

        with before_compiling(on_first_compilation):
            yield


@contextmanager
def _compiling_ahead() -> Iterator[None]:
    """Numba holds the GIL, so it takes another process. Its work arrives through the cache."""
    command, quiet = [sys.executable, "-P", "-c", _COMPILE_AHEAD], subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as helper:
        try:
            yield
        finally:
            helper.kill()
