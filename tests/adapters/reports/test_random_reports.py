"""Reports of the solver's own answers, with every feature and a baseline drawn at random."""

from collections import Counter

import pytest

from ringgroom_adapters.rates import Sizing
from ringgroom_adapters.reports import FORMATS, Report
from ringgroom_solver import Options, solve
from tests.support.equipped import random_case
from tests.support.written import csv_rows


def solved(seed):
    case = random_case(seed)
    problem, baseline = case.problem, case.baseline()
    sizes = [demand.slots for demand in problem.demands]
    sizing = Sizing(problem.slots_per_wavelength, sizes, "", [""] * len(sizes))
    result = solve(problem, Options(work_limit=0.05), baseline=baseline)
    return Report(problem, sizing, result, baseline)


@pytest.mark.parametrize("seed", range(25))
def test_every_report_agrees_with_the_answer(seed):
    report = solved(seed)
    plan, migration = report.result.plan, report.result.migration
    assert FORMATS[".html"](report).count(b'<g class="track') >= report.summary.wavelengths
    if plan is None:
        return
    assert FORMATS[".xlsx"](report).startswith(b"PK")
    assert report.bill.cost == report.summary.cost
    assert sum(len(use.adms) for use in report.layout.uses.values()) == plan.adms
    rows = csv_rows(report)
    assert [(int(row["Wavelength"]), int(row["First slot"])) for row in rows if row["Leg"]] == [
        (leg.wavelength, leg.slot) for one in plan.assignments() for leg in one.legs
    ]
    if migration:
        fates = Counter(row["Change"] for row in rows if row["Leg"] in ("", "1"))
        assert fates["moved"] == report.summary.moves
        assert fates["kept"] + fates["moved"] == len(list(report.baseline.assignments()))
        assert report.changes.freed == set(migration.adms_freed)
        assert report.changes.to_install == set(migration.adms_to_install)
        assert report.changes.temporary == set(migration.temporary_adms)
