"""Any work order, given to --from, is the plan that it was written from."""

import json
import random

import pytest

from tests.support.command import run

# Each with the sizes that its demands may have.
LINES = [
    ({"line_rate": "OC-48"}, ["DS3", "OC-3", "STS-12c", "STS-1-2v", "200 Mbit/s", 2]),
    ({"line_rate": "OC-12"}, ["DS1", "DS3", "VT1.5-3v"]),
    ({"line_rate": "OC-12"}, ["DS1", "E1", "DS3"]),
    ({"line_rate": "OC-12", "slot_rate": "STS-1"}, ["DS1", "DS3"]),
    ({"line_rate": "STM-4"}, ["E1", "VC-3", "VC-4", "VC-12-5v"]),
    ({"line_rate": "OTU3"}, ["ODU0", "ODU1", "ODU2", 3, 5]),
    ({"slots_per_wavelength": 8}, [1, 2, 3, 5]),
    ({}, [1]),
    (
        {
            "lines": [
                {"name": "=small", "line_rate": "OC-12", "adm_price": 2},
                {"name": "large", "line_rate": "OC-48", "adm_price": 5},
            ]
        },
        ["DS3", "OC-3", "OC-12"],
    ),
]
NODES = ["Avon", "Brück", "=Cole", "Old, Mill", "7", "Avon/2", "-", "Total"]
IDS = [
    "007",
    "7.0",
    "7",
    "-",
    "=1+1",
    "'=1+1",
    " b",
    "a ",
    "a",
    'say "x"',
    "two\nlines",
    "Total",
    "東京",
]
BRIEF = ["--work-limit", "0.01"]


def random_problem(rng, granularity, sizes):
    nodes = rng.sample(NODES, rng.randint(3, 6))
    architecture = rng.choice(["UPSR", "BLSR2", "BLSR4", "CLOCKWISE"])
    demands = []
    for demand_id in rng.sample(IDS, rng.randint(4, 10)):
        source, target = rng.sample(nodes, 2)
        size = rng.choice(sizes)
        demand = {"id": demand_id, "source": source, "target": target, "count": rng.randint(1, 3)}
        demand["slots" if isinstance(size, int) else "rate"] = size
        may_scatter = isinstance(size, int) or size.startswith("ODU") or size.endswith("v")
        demands.append(demand | {"scatter": may_scatter and rng.random() < 0.6})
    return {
        "ring": {"nodes": nodes, "architecture": f"ARCHITECTURE_{architecture}"},
        "granularity": granularity,
        "demands": demands,
        "objective": "OBJECTIVE_COST" if "lines" in granularity else "OBJECTIVE_ADMS",
        "allow_splitting": architecture != "UPSR" and rng.random() < 0.5,
    }


def solved(problem, folder, *flags):
    path = folder / "problem.json"
    path.write_text(json.dumps(problem))
    return json.loads(run("solve", path, *BRIEF, "--json", *flags).stdout)


@pytest.mark.parametrize("seed", range(3 * len(LINES)))
def test_a_work_order_reads_back_as_its_plan(seed, tmp_path):
    rng = random.Random(seed)
    problem = random_problem(rng, *LINES[seed % len(LINES)])
    order = tmp_path / f"order.{'xlsx' if seed % 4 == 0 else 'csv'}"
    written = solved(problem, tmp_path, "--out", order, "--out", tmp_path / "plan.json")
    if seed % 2:  # an order with circuits that were moved and torn down
        del problem["demands"][0]
        again = ["--from", tmp_path / "plan.json", "--max-moves", 2]
        written = solved(problem, tmp_path, *again, "--out", order)
    read = solved(problem, tmp_path, "--from", order)
    assert read["plan"] == written["plan"]
    assert not read["migration"]


def test_split_circuits_read_back_from_an_order_that_is_the_only_file(tmp_path):
    ends = [("A", "C"), ("C", "B"), ("B", "A")]
    problem = {
        "ring": {"nodes": list("ABC"), "architecture": "ARCHITECTURE_CLOCKWISE"},
        "demands": [{"id": a + z, "source": a, "target": z} for a, z in ends],
        "allow_splitting": True,
    }
    order = tmp_path / "order.csv"
    written = solved(problem, tmp_path, "--out", order)["plan"]["assignments"]
    assert any(len(one["legs"]) > 1 for one in written)
    ring = ["--nodes", "A,B,C", "--architecture", "clockwise"]
    read = json.loads(run("solve", order, "--from", order, *ring, *BRIEF, "--json").stdout)
    assert read["plan"]["assignments"] == written


@pytest.fixture
def order(tmp_path):
    """An order of one DS3 at STS-1, and the arguments that solve from it."""
    path = tmp_path / "order.csv"
    (tmp_path / "list.csv").write_text("id,from,to,rate\nk,A,B,DS3\n")
    given = ["solve", tmp_path / "list.csv", "--architecture", "upsr", "--line-rate", "OC-12"]
    run(*given, *BRIEF, "--out", path, "--first-channel", 30)
    return path, [*given, *BRIEF, "--from", path]


def test_an_order_keeps_its_channels(order, tmp_path):
    run(*order[1], "--out", tmp_path / "next.csv")
    assert ",1,30,193,1553.33," in (tmp_path / "next.csv").read_text()


def test_an_order_that_was_edited_in_one_column_is_in_doubt(order):
    path, again = order
    path.write_text(path.read_text().replace(",STS-1,", ",STS-4,", 1))
    assert "has the Address 'STS-4', but its slots are at STS-1" in run(*again, code=2).stderr


def test_a_total_below_an_order_is_no_circuit(order):
    path, again = order
    path.write_text(path.read_text() + "Total,1\n")
    assert "filtered 1 row: a total" in run(*again).stderr


def test_an_order_with_only_the_first_thirteen_columns_is_read(order):
    path, again = order
    lines = path.read_text().splitlines()
    path.write_text("\n".join(",".join(line.split(",")[:13]) for line in lines))
    assert "Read the places of 1 circuit" in run(*again).stderr
