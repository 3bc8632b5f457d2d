"""What the server and a worker tell each other: pickles, each after its length, on a socket pair.

Times are readings of `time.monotonic`, which all processes of a machine share.
"""

import pickle
import struct
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from ringgroom.v1 import planner_pb2 as pb

LENGTH = struct.Struct("!Q")
EXIT_CODE = struct.Struct("!i")  # from the fork server: as `subprocess` gives it
SERVICE_NAME = pb.DESCRIPTOR.services_by_name["PlannerService"].full_name


class Method(StrEnum):
    """The RPCs, by their names on the wire."""

    SOLVE = "Solve"
    STREAM_SOLVE = "StreamSolve"
    REOPTIMIZE = "Reoptimize"
    CONSOLIDATE = "Consolidate"
    CHECK_PLAN = "CheckPlan"
    IMPORT_INVENTORY = "ImportInventory"

    @property
    def is_stream(self) -> bool:
        return self in (Method.STREAM_SOLVE, Method.REOPTIMIZE, Method.CONSOLIDATE)


class Rejected(StrEnum):
    """Why a request of a Reoptimize stream was not applied."""

    INVALID = "invalid"
    NO_FIT = "no_fit"


@dataclass(frozen=True, kw_only=True)
class Job:
    """One request to answer."""

    method: Method
    request_id: str
    caller: str
    request: bytes
    arrived: float
    deadline: float  # infinite if the call has none
    max_time_limit: float
    session: bytes | None = None  # from `Finished`, for each Reoptimize request but the first
    cores: int = 1


@dataclass(frozen=True)
class Stop:
    """End the run with its best plan, from the time `at`. A later `Stop` replaces this one."""

    reason: pb.StopReason.ValueType
    at: float = 0.0

    @property
    def is_urgent(self) -> bool:
        """Whether it holds even for a run that has no plan yet."""
        return self.reason in (pb.STOP_REASON_CANCELLED, pb.STOP_REASON_SHUTDOWN)


class More:
    """The last `Progress` has been written to the caller, who is ready for another."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A better plan or a higher bound."""

    replies: list[bytes]
    summary: pb.Summary
    first_plan_at: float
    due: float  # when the job should be over
    last_chance: float  # to answer before the deadline
    # What must go with a summary to answer the call from this plan, should the worker not finish.
    # None if the answer needs a migration or a session, which only a worker can make.
    fallback: bytes | None


@dataclass(frozen=True, kw_only=True)
class Finished:
    """The job's last replies. The worker is free."""

    replies: list[bytes] = field(default_factory=list)
    summary: pb.Summary | None = None  # if there was a run
    first_plan_at: float | None = None
    adms_freed: int = 0  # by its migrations
    adms_installed: int = 0
    session: bytes | None = None
    rejected: Rejected | None = None
    left_a_thread: bool = False  # which may compute on, so the worker is not to be used again


@dataclass(frozen=True)
class Invalid:
    """The request is faulty: pairs of a field and what is wrong with it. The worker is free."""

    faults: list[tuple[str, str]]


@dataclass(frozen=True)
class Crashed:
    """The job met a bug. The worker is not to be used again."""

    trace: str


Order: TypeAlias = Job | Stop | More
Report: TypeAlias = Progress | Finished | Invalid | Crashed


def frame(message: Order | Report) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(body)) + body
