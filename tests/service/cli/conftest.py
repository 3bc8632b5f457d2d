import random

import pytest


@pytest.fixture
def export(tmp_path):
    """Writes rows of id, source, target, slots and count as a CSV, and gives its path."""

    def write(*rows, name="export.csv"):
        path = tmp_path / name
        path.write_text("\n".join(["id,source,target,slots,count", *rows]), encoding="utf-8")
        return path

    return write


@pytest.fixture
def small(export):
    """The arguments for a problem with one best plan: 5 ADMs on 2 wavelengths."""
    path = export("ab,A,B,1,2", "bc,B,C,2,1", "cd,C,D,4,1")
    return [path, "--nodes", "A,B,C,D", "--architecture", "upsr", "--slots", "4"]


@pytest.fixture
def endless(export):
    """The arguments for a problem that is too hard to close, with a time limit to match."""
    rng, nodes = random.Random(1), [f"N{number}" for number in range(20)]
    rows = [f"d{n},{','.join(rng.sample(nodes, 2))},{rng.choice([1, 3, 12])},1" for n in range(400)]
    ring = ["--nodes", ",".join(nodes), "--architecture", "blsr4", "--slots", "48"]
    return [export(*rows, name="hard.csv"), *ring, "--time-limit", "3600"]
