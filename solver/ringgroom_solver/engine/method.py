"""A method is a function of a run, and declares the features that it is right for."""

from collections.abc import Callable
from functools import partial

from ringgroom_solver.engine.run import Run
from ringgroom_solver.model import Feature


class Method:
    """Calling it does nothing if the run has a feature that it does not support."""

    def __init__(self, features: tuple[Feature, ...], function: Callable[[Run], None]) -> None:
        self.features, self._function = features, function
        self.__name__, self.__doc__ = function.__name__, function.__doc__

    def suits(self, run: Run) -> bool:
        return run.features.issubset(self.features)

    def __call__(self, run: Run) -> None:
        if self.suits(run):
            self._function(run)


def supports(*features: Feature) -> Callable[[Callable[[Run], None]], Method]:
    """Make a method whose plans are valid, and whose bounds hold, with any of these features."""
    return partial(Method, features)
