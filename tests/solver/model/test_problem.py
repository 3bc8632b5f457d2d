"""A problem names every fault at once, and refuses an oversized one before expanding it."""

import pytest

from ringgroom_solver import Architecture, Demand, InvalidInputError, Options, Problem, Ring, Route

RING = Ring(["Gdansk", "Warsaw", "Lodz"], Architecture.BLSR2)


def faults_of(build, *arguments, **fields):
    with pytest.raises(InvalidInputError) as raised:
        build(*arguments, **fields)
    return dict(raised.value.faults)


def test_every_faulty_field_is_named():
    demands = [
        Demand("a", "gdansk", "Lodz"),
        Demand("a", "Lodz", "Lodz"),
        Demand("", "Lodz", "Warszawa", count=-1, slots=5),
    ]
    faults = faults_of(Problem, RING, demands, 4)
    assert list(faults) == [
        "demands[0].source",
        "demands[1].id",
        "demands[1].target",
        *(f"demands[2].{field}" for field in ("id", "target", "count", "slots")),
    ]
    assert "the nearest name is 'Gdansk'" in faults["demands[0].source"]
    assert "the nearest name is 'Warsaw'" in faults["demands[2].target"]


@pytest.mark.parametrize(
    ("ring", "fields", "field"),
    [
        (Ring(["A"], "upsr"), {}, "ring.nodes"),
        (Ring(["A", "B", "A"], "upsr"), {}, "ring.nodes[2]"),
        (Ring([str(number) for number in range(65)], "upsr"), {}, "ring.nodes"),
        (Ring("AB", "upsr", max_wavelengths=0), {}, "ring.max_wavelengths"),
        (Ring("AB", "upsr"), {"allow_splitting": True}, "allow_splitting"),
        (Ring("AB", "upsr"), {"slots_per_wavelength": 21_505}, "slots_per_wavelength"),
        (Ring("AB", "upsr"), {"slots_per_wavelength": 1.5}, "slots_per_wavelength"),
        (Ring("AB", "upsr", max_adms_per_wavelength=2.5), {}, "ring.max_adms_per_wavelength"),
        (Ring("AB", "upsr"), {"demands": [Demand("d", "A", "B", count=2.5)]}, "demands[0].count"),
        (Ring("AB", "upsr"), {"demands": [Demand("d", "A", "B", slots=1.5)]}, "demands[0].slots"),
        (Ring("AB", "blsr4"), {"demands": [Demand("d", "A", "B", route="cw")]}, "demands[0].route"),
        (Ring("AB", "upsr"), {"demands": [Demand("d", "A", "B", count=2**40)]}, "demands"),
        (
            Ring("AB", "clockwise"),
            {"demands": [Demand("d", "A", "B", route=Route.COUNTERCLOCKWISE)]},
            "demands[0].route",
        ),
    ],
)
def test_one_fault(ring, fields, field):
    assert list(faults_of(Problem, ring, **fields)) == [field]


def test_a_flood_of_faults_is_cut_short_and_says_so():
    faults = faults_of(Problem, RING, [Demand(str(n), f"x{n}", "Lodz") for n in range(5000)])
    assert len(faults) == 1001
    assert "more faults" in faults[""]


def test_options_name_every_faulty_field():
    fields = {"time_limit": -1, "seed": -1, "gap_limit": 5, "work_limit": float("nan"), "cores": 0}
    assert list(faults_of(Options, **fields)) == list(fields)
