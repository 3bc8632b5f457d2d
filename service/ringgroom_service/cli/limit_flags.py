"""The flags that say how long and how hard to try."""

import functools
from collections.abc import Callable
from typing import Any

import click

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.cli.flag_names import faults_named_by_flag
from ringgroom_service.cli.value_types import fraction
from ringgroom_solver import Options

_FOR_EVER = 1e9  # seconds: 31 years, and well within what the API's Duration holds


def limit_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, and pass it `options: pb.Options`."""

    @click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Stop after this long.  [default: 10, or none with --work-limit]",
    )
    @click.option(
        "--gap-limit",
        type=fraction,
        default="0",
        metavar="GAP",
        help="Stop once the proven gap is at most this: 5% or 0.05.",
    )
    @click.option(
        "--work-limit",
        type=float,
        metavar="UNITS",
        help="Stop after this much counted work, a unit being about a second of one core. "
        "The same seed then gives the same plan.",
    )
    @click.option("--seed", type=int, default=0, metavar="N", help="Seed every random choice.")
    @functools.wraps(function)
    def with_options(**flags: Any) -> None:
        limits = {key: flags.pop(key) for key in ("time_limit", "gap_limit", "work_limit", "seed")}
        function(options=_write_options(limits), **flags)

    return with_options


def _write_options(limits: dict[str, Any]) -> pb.Options:
    with faults_named_by_flag("options."):
        checked = Options(**limits)
    options = pb.Options(
        seed=checked.seed, gap_limit=checked.gap_limit, work_limit=checked.work_limit or 0
    )
    if checked.time_limit is not None:
        options.time_limit.FromNanoseconds(round(min(checked.time_limit, _FOR_EVER) * 1e9))
    return options
