"""How a command ends."""

from enum import IntEnum


class Exit(IntEnum):
    """The exit codes other than 0. The last two are what shells report for their signals."""

    NO_PLAN = 1
    BAD_INPUT = 2
    SERVER_FAILED = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class ServerError(Exception):
    """The server could not be reached, or did not finish the call."""
