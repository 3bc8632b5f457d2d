"""A Consolidate call. It looks ahead, so no window is settled until all are."""

import copy
import time

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.protobuf import read_consolidate_request, write_windows
from ringgroom_service.server.messages import Finished
from ringgroom_service.server.worker.link import Task
from ringgroom_service.server.worker.runs import finish, within_limits
from ringgroom_solver import consolidate


def plan_programme(task: Task, message: pb.ConsolidateRequest) -> Finished:
    request, moves_per_window, max_windows = read_consolidate_request(message)
    assert request.baseline is not None
    windows = consolidate(
        request.problem,
        request.baseline,
        moves_per_window,
        within_limits(task, request)[0],
        max_windows=max_windows,
        cancelled=lambda: task.stop is not None,
    )
    planned_at = None if windows[-1].plan is None else time.monotonic()
    replies, stop = [], task.stop
    for response in write_windows(windows, request):
        # Even a window that is proved best, since the programme may lack later ones.
        if stop is not None and response.update.HasField("done"):
            response.update.done.stop_reason = stop.reason
        replies.append(response.SerializeToString())
    summary = copy.copy(response.update.done)
    summary.moves = sum(window.summary.moves for window in windows)
    return finish(task, replies, summary, windows, planned_at)
