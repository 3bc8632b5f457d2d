"""Which waiting job goes next, so that neither long solves nor one caller can starve the rest.

There is one worker more than the solves that may run at once. Changes may always take it, and
other short jobs may while no change waits. Beyond that, the caller that holds the fewest workers
goes first, and then the oldest job.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from google.protobuf.message import DecodeError

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.server.messages import Job, Method

_SMALL_BYTES = 1 << 19  # takes the event loop a millisecond or two to parse
_SHORT_SECONDS = 1


class Priority(Enum):
    CHANGE = auto()  # gives up its worker to a waiting change once it has had a turn
    SHORT = auto()
    LONG = auto()


class Claim(NamedTuple):
    caller: str
    priority: Priority


def priority_of(job: Job) -> Priority:
    if job.session is not None:
        return Priority.CHANGE
    if len(job.request) > _SMALL_BYTES:
        return Priority.LONG
    if job.method is Method.REOPTIMIZE:
        return _priority_of_start(job.request)
    return Priority.SHORT if job.method is Method.CHECK_PLAN else Priority.LONG


def next_to_run(
    waiting: Sequence[Claim], running: Sequence[Claim], workers: int, share: int
) -> int | None:
    """The position in `waiting` of the job that gets an idle worker, if any may.

    `share` is to one caller's jobs what `workers` is to them all.
    """
    held = Counter(one.caller for one in running)
    solves = Counter(one.caller for one in running if one.priority is not Priority.CHANGE)
    only_the_reserved_is_free = solves.total() >= workers

    def may_run(claim: Claim) -> bool:
        is_long = claim.priority is Priority.LONG
        if is_long and (only_the_reserved_is_free or solves[claim.caller] >= share):
            return False
        return held[claim.caller] <= share

    def rank(position: int) -> tuple[bool, int, int]:
        caller, priority = waiting[position]
        return only_the_reserved_is_free and priority is not Priority.CHANGE, held[caller], position

    return min((at for at, one in enumerate(waiting) if may_run(one)), key=rank, default=None)


def cores_for_next(cores: int, taken: int) -> int:
    """A second core, on which the proof runs beside the search, if no other job has a claim."""
    return 2 if taken + 2 <= cores else 1


def _priority_of_start(request: bytes) -> Priority:
    try:
        start = pb.ReoptimizeRequest.FromString(request).start
    except DecodeError:
        return Priority.SHORT
    if start.baseline.HasField("max_moves") and start.baseline.max_moves == 0:
        return Priority.CHANGE  # a session that resumes
    nanoseconds = start.options.time_limit.ToNanoseconds()
    is_short = start.options.HasField("time_limit") and nanoseconds <= _SHORT_SECONDS * 10**9
    return Priority.SHORT if is_short else Priority.LONG
