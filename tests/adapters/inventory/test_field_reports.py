"""Files in the shapes that bug reports had, each with its right result. Skipped without them."""

import json
import re
import shlex

import pytest

from tests.support.command import run
from tests.support.inventories import SHARED_EXPORTS

FOLDER = SHARED_EXPORTS / "field"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="there is no folder of field reports")

# By the start of a file's name: its circuits, or None for a refusal, and what must be said.
RESULTS = {
    "01": (17, "2 of 10GbE (20 Gbit/s), 12 GbE (12 Gbit/s), 3 STM-16"),
    "02": (21, "in the order of --nodes"),
    "03": (10, "2 ODU2 (20.1 Gbit/s), 8 ODU0"),
    "04": (50, "50 E1"),
    "05": (24, "84 working VT1.5 slots"),
    "06": (None, "names several nodes"),
    "07": (3, "--nodes Alder,Birch,Cedar\n"),
    "08-mangled-bom": (6, "count from 'Qty'"),
    "08-mangled-dash": (2, "1 OC-3"),
    "09": (2, "disagree on 'K-1'"),
    "10": (2, "a tunnel or server trail"),
    "11": (21, "traffic matrix"),
    "12": (4, "1 of 768 kbit/s"),
    "13": (1, "1 DS3"),
    "14": (3, "--nodes NAN,NAT,ORB"),
    "15": (None, "'Cedar', 'Ceder'"),
    "16": (None, "TL1 output"),
    "18": (2, "1 GbE (1 Gbit/s), 1 DS3"),
    "19": (2, "mirror each other"),
    "22": (None, "'#N/A'"),
    "23": (6, "2 OC-3 (311 Mbit/s), 4 DS3"),
    "24": (3, "3 DS3"),
    "25": (1, "1 OC-3"),
    "26": (3, "hidden: row 3; --skip-hidden"),
    "27": (3, "row 3 (A3, B3, C3, D3); --skip-struck-out"),
    "28": (9, "3 rows: a total or subtotal"),
    "29": (None, "calculate the formulas and save it again"),
    "30": (2, "1 OC-3 (156 Mbit/s), 1 DS3"),
    "32": (2, "1 OC-12 (622 Mbit/s), 1 DS3"),
    "33": (2, "the protect path"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_field_report_gives_its_right_result(name, monkeypatch):
    monkeypatch.chdir(FOLDER)
    listing = (FOLDER / "README.md").read_text(encoding="utf-8")
    arguments = re.search(rf"`ringgroom \w+ ({name}.*?)(?: --time-limit \d+)?`", listing)[1]
    circuits, words = RESULTS[name]
    result = run("import", *shlex.split(arguments), code=0 if circuits else 2)
    assert words in result.stderr
    if circuits:
        demands = json.loads(result.stdout)["demands"]
        assert sum(demand.get("count", 1) for demand in demands) == circuits
