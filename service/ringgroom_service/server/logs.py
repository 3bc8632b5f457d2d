"""Logs as JSON lines on standard error. They hold counts and codes, and nothing of a request."""

import asyncio
import json
import logging
import traceback
from datetime import UTC, datetime

_logger = logging.getLogger("ringgroom")
_BURST, _PERIOD = 20, 10.0  # lines, and seconds


def log(level: int, message: str, /, **fields: object) -> None:
    _logger.log(level, message, extra={"fields": fields})


class RateLimitedLog:
    """For events that anyone can cause. One line at each period's end counts those left out."""

    def __init__(self, message: str, **fields: object) -> None:
        self._message, self._fields = message, fields
        self._events = 0

    @property
    def is_flooded(self) -> bool:
        return self._events > _BURST

    def log(self, level: int, message: str, /, **fields: object) -> None:
        if not self._events:
            asyncio.get_running_loop().call_later(_PERIOD, self.flush)
        self._events += 1
        if not self.is_flooded:
            log(level, message, **fields)

    def flush(self) -> None:
        if self.is_flooded:
            log(logging.WARNING, self._message, **self._fields, count=self._events - _BURST)
        self._events = 0


def describe_bug(error: BaseException) -> str:
    """Where an exception came from, without its message, which may quote a request."""
    return "".join(traceback.format_tb(error.__traceback__)) + type(error).__qualname__


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(level.upper())


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            entry["trace"] = describe_bug(record.exc_info[1])
        return json.dumps(entry, default=str)
