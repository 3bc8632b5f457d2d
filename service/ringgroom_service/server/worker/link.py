"""A worker's end of its socket to the server."""

import os
import pickle
import socket
import threading
import time
from dataclasses import dataclass, field
from queue import SimpleQueue

from ringgroom_service.server.messages import LENGTH, Job, More, Report, Stop, frame


@dataclass
class Task:
    """A job, and what the server has said of it since."""

    job: Job
    link: "Link"
    started: float = field(default_factory=time.monotonic)
    threads: int = field(default_factory=threading.active_count)  # before the job
    stop: Stop | None = None
    wants_more: bool = True


class Link:
    """Listens on a thread of its own, so that orders arrive while a job runs."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._incoming = connection.makefile("rb")
        self._tasks: SimpleQueue[Task] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def next_task(self) -> Task:
        return self._tasks.get()

    def send(self, report: Report) -> None:
        self._connection.sendall(frame(report))

    def _listen(self) -> None:
        """The process ends with the socket: nobody is left to want its work."""
        try:
            while header := self._incoming.read(LENGTH.size):
                match order := pickle.loads(self._incoming.read(*LENGTH.unpack(header))):
                    case Job():
                        task = Task(order, self)
                        self._tasks.put(task)
                    case Stop():
                        task.stop = order
                    case More():
                        task.wants_more = True
        finally:
            os._exit(0)
