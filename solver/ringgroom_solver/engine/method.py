"""A method is a function of a run, and declares the features that it is right for."""

from collections.abc import Callable
from typing import Concatenate, Generic, ParamSpec

from ringgroom_solver.engine.run import Run
from ringgroom_solver.model import Feature

_Extras = ParamSpec("_Extras")


class Method(Generic[_Extras]):
    """Calling it does nothing if the run has a feature that it does not support."""

    def __init__(
        self, features: tuple[Feature, ...], function: Callable[Concatenate[Run, _Extras], None]
    ) -> None:
        self.features, self._function = features, function
        self.__name__, self.__doc__ = function.__name__, function.__doc__

    def suits(self, run: Run) -> bool:
        return run.features.issubset(self.features)

    def __call__(self, run: Run, *extras: _Extras.args, **named: _Extras.kwargs) -> None:
        if self.suits(run):
            self._function(run, *extras, **named)


def supports(
    *features: Feature,
) -> Callable[[Callable[Concatenate[Run, _Extras], None]], Method[_Extras]]:
    """Make a method whose plans are valid, and whose bounds hold, with any of these features."""
    return lambda function: Method(features, function)
