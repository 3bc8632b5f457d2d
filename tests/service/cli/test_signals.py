"""SIGTERM and SIGHUP end a run as Ctrl-C does."""

import re
import signal

import pytest

from tests.support.command import on_terminal, run


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP], ids=lambda each: each.name)
def test_the_best_plan_is_printed_and_written(endless, tmp_path, number):
    answer, printed = tmp_path / "answer.json", tmp_path / "printed"
    with on_terminal("solve", *endless, "--out", answer, stdout=printed) as terminal:
        terminal.wait_for("gap")
        terminal.process.send_signal(number)
        assert terminal.finish() == 0
    assert re.search("Stopped +interrupted", printed.read_text())
    assert run("check", *endless[:-2], answer).stdout.startswith("Valid: 400 circuits")


def test_a_terminal_that_closes_costs_no_file(endless, tmp_path):
    outputs = [tmp_path / "answer.json", tmp_path / "order.csv"]
    flags = [word for path in outputs for word in ("--out", path)]
    with on_terminal("solve", *endless, *flags, stdout=tmp_path / "printed") as terminal:
        terminal.wait_for("gap")
        terminal.close()
        for _ in range(2):  # one from the system, and one from the shell
            terminal.process.send_signal(signal.SIGHUP)
        assert terminal.process.wait() == 0
    assert all(path.stat().st_size for path in outputs)
