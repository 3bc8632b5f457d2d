import random

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.reports.headline import headline
from ringgroom_solver import Adm, Wavelength
from tests.support.answers import placed, priced_otn, report_of, small_blsr
from tests.support.written import workbook


def bill(report):
    return list(workbook(report)["Bill of materials"].values)


def test_the_bill_is_by_site_and_rate_with_totals():
    assert bill(priced_otn()) == [
        ("Site", "Item", "Line", "Rate", "Quantity", "Cost"),
        ("A", "ADM", "10G", "OTU2", 1, 13),
        ("B", "ADM", "10G", "OTU2", 1, 13),
        ("B", "ADM", "40G", "OTU3", 1, 32),
        ("C", "ADM", "40G", "OTU3", 1, 32),
        ("All sites", "ADM", "10G", "OTU2", 2, 26),
        ("All sites", "ADM", "40G", "OTU3", 2, 64),
        ("All sites", "Wavelength", "10G", "OTU2", 1, 1),
        ("All sites", "Wavelength", "40G", "OTU3", 1, 2),
        ("Total", None, None, None, None, 93),
    ]


def test_an_installed_card_is_not_bought_and_a_freed_one_keeps_its_line():
    before = [placed("y", ("A", "B", None, 1, 3))]
    report = priced_otn(before=before, idle=[Adm("C", 1)])
    header, *rows = bill(report)
    assert header[4:] == ("Quantity", "New", "Freed", "Cost")
    assert rows[0] == ("A", "ADM", "10G", "OTU2", 1, 0, 0, 10)
    assert rows[3] == ("C", "ADM", "10G", "OTU2", 0, 0, 1, 0)
    assert headline(report)["Cost"] == "87; the ring in service costs 31"


def test_without_prices_the_bill_only_counts():
    assert bill(small_blsr())[-2:] == [
        ("All sites", "ADM", "OC-12", 5),
        ("All sites", "Wavelength", "OC-12", 2),
    ]


@pytest.mark.parametrize("seed", range(15))
def test_the_bill_adds_up_to_the_solvers_cost(seed):
    rng = random.Random(seed)
    prices = ("adm_price", "new_adm_price", "wavelength_price")
    lines = [
        pb.Line(name=name, slots_per_wavelength=size, **{one: rng.randint(1, 99) for one in prices})
        for name, size in (("small", 12), ("large", 48))
    ]
    ends = {str(slot): rng.sample("ABCDE", 2) for slot in range(1, 13)}
    problem = pb.Problem(
        ring=pb.Ring(nodes="ABCDE", architecture=pb.ARCHITECTURE_UPSR),
        granularity=pb.Granularity(lines=lines),
        demands=[pb.Demand(id=name, source=a, target=z) for name, (a, z) in ends.items()],
    )
    before, after = (
        [placed(name, (*pair, None, rng.randint(1, 5), int(name))) for name, pair in ends.items()]
        for _ in range(2)
    )
    labels = [Wavelength(number, rng.choice(lines).name) for number in range(1, 6)]
    report = report_of(problem, after, before=before, labels=labels)
    assert report.bill.cost == report.result.plan.cost(report.baseline)
    migration, by_site = report.result.migration, report.bill.by_site
    assert sum(item.quantity for item in by_site) == report.summary.adms
    assert sum(item.new for item in by_site) == len(migration.adms_to_install)
    assert sum(item.freed for item in by_site) == len(migration.adms_freed)
