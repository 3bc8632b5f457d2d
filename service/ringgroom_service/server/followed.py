"""Values that follow their files, so that rotation needs no restart."""

import logging
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic, TypeVar

from ringgroom_service.server import metrics
from ringgroom_service.server.logs import log
from ringgroom_solver import InvalidInputError

_Value = TypeVar("_Value")


class Followed(Generic[_Value]):
    """A value loaded from files, again when they change. A bad change leaves the last good one."""

    def __init__(self, name: str, files: Iterable[Path | None], load: Callable[[], _Value]) -> None:
        self._name, self._load = name, load
        self._files = [file for file in files if file is not None]
        self._failing = metrics.RELOAD_FAILING.labels(name)
        self._lock = threading.Lock()  # handshakes and scrapes have threads of their own
        self._stamps = [_stamp(file) for file in self._files]
        self._value = load()

    def current(self) -> _Value:
        with self._lock:
            if (stamps := [_stamp(file) for file in self._files]) != self._stamps:
                self._stamps = stamps
                self._reload()
            return self._value

    def _reload(self) -> None:
        try:
            self._value = self._load()
        except InvalidInputError as error:
            self._failing.set(1)
            log(logging.ERROR, "reload failed", files=self._name, error=str(error))
        else:
            self._failing.set(0)
            log(logging.INFO, "reloaded", files=self._name)


def _stamp(file: Path) -> tuple[int, ...] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_ctime_ns
