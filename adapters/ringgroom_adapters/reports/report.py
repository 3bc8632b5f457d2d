"""An answer joined with its problem: the facts that every output is drawn from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ringgroom_adapters.channels import Grid
from ringgroom_adapters.plurals import counted
from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.reports.changes import Changes
from ringgroom_adapters.reports.layout import Layout
from ringgroom_adapters.reports.materials import Bill, bill_of
from ringgroom_adapters.reports.wavelengths import Wavelengths
from ringgroom_adapters.reports.windows import Window
from ringgroom_solver import Baseline, Problem, Result, Summary, Wavelength
from ringgroom_solver.model import some_of


@dataclass(frozen=True)
class Report:
    """A problem and its answer.

    Attributes:
        history: The summaries that came before the answer, oldest first.
        windows: For a programme, each window's result. The last is `result`.
        carried: Cells of the export to show beside a demand's circuits, by id and heading.
        ending: What ended the run, where the model has no reason for it.
    """

    problem: Problem
    sizing: Sizing
    result: Result
    baseline: Baseline | None = None
    history: Sequence[Summary] = ()
    grid: Grid = field(default_factory=Grid)
    windows: Sequence[Result] = ()
    carried: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    ending: str = ""

    @property
    def summary(self) -> Summary:
        return self.result.summary

    @property
    def has_plan(self) -> bool:
        return self.result.plan is not None

    @property
    def nodes(self) -> Sequence[str]:
        return self.problem.ring.nodes

    @cached_property
    def layout(self) -> Layout:
        """The ring as planned. It is empty if there is no plan."""
        plan = self.result.plan
        adms, circuits = (plan.adm_sites(), list(plan.assignments())) if plan else ([], [])
        return Layout(self._stages[-1], adms, circuits)

    @cached_property
    def changes(self) -> Changes | None:
        """What it takes to get from the baseline to the plan."""
        if (baseline := self.baseline) is None or self.result.migration is None:
            return None
        stages, adms = self._stages, sorted(baseline.installed_adms)
        windows = [
            Window(number, one.summary, one.migration, stages[number - 1], stages[number])
            for number, one in enumerate(self._results, 1)
            if one.migration
        ]
        before = Layout(stages[0], adms, list(baseline.assignments()), baseline.teardowns)
        return Changes(before, self.layout, windows)

    @cached_property
    def bill(self) -> Bill:
        return bill_of(self.layout, self.changes)

    @cached_property
    def carried_headings(self) -> list[str]:
        return list(dict.fromkeys(heading for cells in self.carried.values() for heading in cells))

    def carried_cells(self, demand_id: str) -> list[str]:
        cells = self.carried.get(demand_id, {})
        return [cells.get(heading, "") for heading in self.carried_headings]

    @property
    def answer_warnings(self) -> list[str]:
        """Those of every window, once each. One that arises after the first says in which."""
        windows: dict[str, list[str]] = {}
        for number, window in enumerate(self.windows, 1):
            for warning in window.summary.warnings:
                windows.setdefault(warning, []).append(str(number))
        for warning in self.result.summary.warnings:
            windows.setdefault(warning, [])
        return [
            f"In window{'s' * (len(numbers) > 1)} {some_of(numbers)}: {warning}"
            if numbers and "1" not in numbers
            else warning
            for warning, numbers in windows.items()
        ]

    @property
    def channel_warning(self) -> str | None:
        """Says so if the plan lights wavelengths that have neither a name nor a channel."""
        lit = (use.facts for use in self.layout.lit)
        if not (unknown := [one.label for one in lit if not (one.name or one.channel)]):
            return None
        if self.layout.wavelengths.names:
            return (
                f"The plan lights {counted(len(unknown), 'wavelength')} with no name or channel "
                f"in the inventory: {some_of(unknown)}. Choose a free channel for each."
            )
        return (
            f"The band ends at wavelength {self.grid.capacity} on the {self.grid}, which leaves "
            f"{counted(len(unknown), 'wavelength')} with no channel. Use a finer --grid or a lower "
            f"--first-channel, or plan again with --max-wavelengths {self.grid.capacity}."
        )

    @property
    def warnings(self) -> list[str]:
        return [*self.answer_warnings, *filter(None, [self.channel_warning])]

    @property
    def _results(self) -> Sequence[Result]:
        return self.windows or [self.result]

    @cached_property
    def _stages(self) -> list[Wavelengths]:
        """The wavelengths before the first window, and after each."""
        in_service = self.baseline.wavelengths if self.baseline else ()
        planned = [one.plan.wavelength_labels() if one.plan else [] for one in self._results]
        labels = [*in_service, *(label for stage in planned for label in stage)]
        names = {label.number: label.name for label in labels if label.name}
        channels = self.grid.channels(self._numbers_in_use(), names)
        stages = [Wavelengths(self.problem, self.sizing, names, channels, _lines(in_service))]
        for stage in planned:
            stages.append(replace(stages[-1], lines={**stages[-1].lines, **_lines(stage)}))
        return stages

    def _numbers_in_use(self) -> set[int]:
        """At any time, since a wavelength must have the same channel on every sheet."""
        adms = set(self.baseline.installed_adms if self.baseline else ())
        adms.update(self.result.plan.adm_sites() if self.result.plan else ())
        for migration in filter(None, (one.migration for one in self._results)):
            adms.update(migration.adms_to_install, migration.temporary_adms)
        reserved = {one.wavelength for one in self.problem.ring.reservations}
        return {adm.wavelength for adm in adms} | reserved


def _lines(labels: Iterable[Wavelength]) -> dict[int, str]:
    return {label.number: label.line for label in labels if label.line}
