"""Runs the `ringgroom` command: in this process where that will do, since it starts at once."""

import os
import pty
import select
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from click.testing import CliRunner

from ringgroom_service.cli import main

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
UNDERSIZED = FIXTURES.with_name("format-1-undersized")
RINGGROOM = [sys.executable, "-m", "ringgroom_service"]


def run(*arguments, code=0):
    """The result of a command that must end with that exit code."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


class Terminal:
    """A command in a process of its own, whose standard error is a terminal."""

    def __init__(self, process, screen):
        self.process, self._screen, self.shown = process, screen, ""

    def wait_for(self, text):
        while text not in self.shown:
            assert self._read(), f"ended without {text!r}: {self.shown}"

    def finish(self):
        """The exit code, once everything has been shown."""
        while self._read():
            pass
        return self.process.wait()

    def close(self):
        """Hang up, as closing the window does. The descriptor stays valid, to be closed later."""
        with Path(os.devnull).open() as nothing:
            os.dup2(nothing.fileno(), self._screen)

    def _read(self):
        select.select([self._screen], [], [])
        try:
            output = os.read(self._screen, 65536)
        except OSError:  # how Linux says that the other end is closed
            return False
        self.shown += output.decode(errors="replace")
        return bool(output)


@contextmanager
def on_terminal(*arguments, stdout):
    """Standard output goes to the file at `stdout`."""
    screen, device = pty.openpty()
    command = [*RINGGROOM, *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with stdout.open("wb") as file:
        process = subprocess.Popen(command, stdout=file, stderr=device, env=environment)
    os.close(device)
    try:
        yield Terminal(process, screen)
    finally:
        process.kill()
        process.wait()
        os.close(screen)
