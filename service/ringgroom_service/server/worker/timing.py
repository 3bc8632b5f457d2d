"""When a search must end, given its time limit, the server's cap and the call's deadline."""

from typing import NamedTuple

from ringgroom_service.server.messages import Job, Method

# The margin before a deadline: a share of the call's time, within these limits, to stop the
# search and cross the network, and then time to write, send and read each row of the answer.
_MARGIN_SHARE, _MIN_MARGIN, _MAX_MARGIN = 0.1, 0.05, 0.5
_SECONDS_PER_ROW = 15e-6
_SLOWEST = 5  # times as long may that take on a crowded machine, and be no hang


class Timing(NamedTuple):
    search_ends: float
    due: float
    last_chance: float  # for the server to send the last plan reported, if the worker overruns


def plan_time(job: Job, started: float, time_limit: float, rows: int) -> Timing:
    """The limit counts from the job's arrival, but the queue takes at most half of it."""
    seconds = min(time_limit, job.max_time_limit)
    ends = max(job.arrived + seconds, started + seconds / 2)
    margin = min(max(_MARGIN_SHARE * (job.deadline - job.arrived), _MIN_MARGIN), _MAX_MARGIN)
    if job.method is Method.CONSOLIDATE:  # it has no earlier answer to fall back on
        margin *= 2
    writing = _SECONDS_PER_ROW * rows
    ends = min(ends, job.deadline - margin - writing)
    return Timing(
        search_ends=ends,
        due=max(ends, started) + _SLOWEST * writing,
        last_chance=job.deadline - (margin + writing) / 3,
    )
