"""A table of measured figures beside their targets."""

from typing import NamedTuple


class Figure(NamedTuple):
    """With no target, it is there for comparison."""

    name: str
    value: float
    unit: str = ""
    at_most: float | None = None

    @property
    def holds(self):
        return self.at_most is None or self.value <= self.at_most


def print_figures(figures):
    """Returns the exit code: 1 if any figure misses its target."""
    print("| Figure | Measured | At most | Holds |\n|---|--:|--:|---|")
    for figure in figures:
        target = verdict = ""
        if figure.at_most is not None:
            target = _amount(figure.at_most, figure.unit)
            verdict = "yes" if figure.holds else "NO"
        print(f"| {figure.name} | {_amount(figure.value, figure.unit)} | {target} | {verdict} |")
    return int(not all(figure.holds for figure in figures))


def _amount(value, unit):
    digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{digits} {unit}".strip()
