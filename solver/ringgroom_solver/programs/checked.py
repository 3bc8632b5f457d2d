"""HiGHS returns its errors as statuses. This raises them, so that none goes unread."""
# ruff: noqa: N815 (the names are those of HiGHS)

from collections.abc import Callable
from typing import Any

import highspy

_FAILED = highspy.HighsStatus.kError
_THREADS_AS_FOUND = 0
# After these the model is sound, and callers treat it as they do any unfinished solve.
_NUMERICAL_TROUBLE = highspy.HighsModelStatus.kSolveError, highspy.HighsModelStatus.kUnknown


class HighsError(RuntimeError):
    """HiGHS refused a call, which is a bug here or a version of it that is not supported."""


def _checked(name: str) -> Callable[..., highspy.HighsStatus]:
    def call(self: highspy.Highs, *arguments: Any) -> highspy.HighsStatus:
        status: highspy.HighsStatus = getattr(highspy.Highs, name)(self, *arguments)
        if status == _FAILED:
            subject = arguments[0] if name == "setOptionValue" else "..."
            raise HighsError(f"HiGHS {self.version()} refused {name}({subject})")
        return status

    return call


class CheckedHighs(highspy.Highs):
    """Has every call that the solver makes and that returns a status."""

    addCols = _checked("addCols")
    changeColsBounds = _checked("changeColsBounds")
    changeColsCost = _checked("changeColsCost")
    changeColsIntegrality = _checked("changeColsIntegrality")
    changeRowBounds = _checked("changeRowBounds")
    clearSolver = _checked("clearSolver")
    passModel = _checked("passModel")
    setBasis = _checked("setBasis")
    setOptionValue = _checked("setOptionValue")

    def run(self) -> highspy.HighsStatus:
        """Solve, with the pool of threads that HiGHS has if other code has already sized it.

        HiGHS refuses to run with any other size, and resetting the pool would break that code.
        """
        status = super().run()
        if status == _FAILED and self.getOptions().threads != _THREADS_AS_FOUND:
            self.setOptionValue("threads", _THREADS_AS_FOUND)
            status = super().run()
        if status == _FAILED and self.getModelStatus() not in _NUMERICAL_TROUBLE:
            outcome = self.modelStatusToString(self.getModelStatus())
            raise HighsError(f"HiGHS {self.version()} could not run: {outcome}")
        return status
