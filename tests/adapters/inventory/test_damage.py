"""A damaged file gives a valid problem or a clear refusal, and harmless damage changes nothing."""

import io
import json
import random
import zipfile

import pytest

from ringgroom_adapters.protobuf import read_problem
from ringgroom_solver import InvalidInputError
from tests.support import inventories as made

ROUNDS, WORKBOOK_ROUNDS, HARMLESS_ROUNDS = 200, 6, 40
LENIENT = {"default_rate": "DS3", "skip_unusable": True, "nodes": [*made.NODES, "B&Q"]}
PADDING = [" ", "  ", "\xa0", "\0", "\u200b", "\ufeff", "\x1b[0m", "\u200e"]
SPLINTERS = [
    *(b"", b"\0", b"\xff", b"\n", b"\r", b'"', b",", b";", b"(", b")", b"[", b"]", b"{", b"<"),
    *(b"-1", b"1e99", b"NaN", b"9" * 30, b"\\ud800", b"&#0;", b"\x1b[2J", b"x" * 300, b" "),
]
VALUES = [None, [], {}, "", "\ud800", -1, 1e300, True, [None], {"name": []}, "x" * 300]
AVON, COLE = made.netbox_end("Avon"), made.netbox_end("Cole", 3.7)
TEXTS = {
    "table": made.TABLE,
    "UTF-16": made.TABLE.encode("utf-16"),
    "CLFI": "CLFI\n1/T3/AVON/COLE\n2/OC03/1/COLE/DALE\n",
    "by rate": "id,From,To,DS3s,OC-3,Demand\na,Avon,Cole,2,,1\nb,Cole,Dale,1,4,\nTotal,,,3,4,\n",
    "matrix": made.MATRIX,
    "NetBox circuits": made.NETBOX_CIRCUITS,
    "NetBox terminations": made.NETBOX_TERMINATIONS,
    "SNDlib": made.SNDLIB,
    "SNDlib XML": made.SNDLIB_XML,
    "GML": made.GML,
    "GraphML": made.GRAPHML,
    "links": "Avon,Cole\nCole,Dale\nDale,Avon\n",
}
JSONS = {
    "NetBox JSON": made.netbox_page(
        [made.netbox_circuit(n, "c", AVON, COLE, 1544) for n in (1, 2)]
    ),
    "NetBox JSON terminations": made.netbox_page(
        [
            {"circuit": {"id": 1, "cid": "c"}, "term_side": side, **end}
            for side, end in (("A", AVON), ("Z", COLE))
        ]
    ),
    "GNPy services": made.GNPY_SERVICES,
    "GNPy topology": made.GNPY_TOPOLOGY,
    "Problem": made.PROBLEM,
}
WORKBOOKS = {"table": {"Data": made.TABLE_CELLS}, "GNPy": made.GNPY_SHEETS}


def damage_bytes(content, generator):
    content = content.encode() if isinstance(content, str) else content
    for _ in range(generator.randint(1, 3)):
        at, other = (generator.randrange(len(content) + 1) for _ in range(2))
        insert = generator.choice([*SPLINTERS, content[other : other + 40], generator.randbytes(2)])
        cut = generator.choice([0, 1, 1, 5, len(insert), len(content)])
        content = content[:at] + insert + content[at + cut :]
    return content


def damage_value(value, generator):
    if isinstance(value, dict | list) and value and generator.random() < 0.85:
        key = generator.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = damage_value(value[key], generator)
        return value
    return generator.choice(VALUES)


def damage_member(content, generator):
    damaged = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(damaged, "w") as new:
        victim = generator.choice([name for name in old.namelist() if "sheet" in name.lower()])
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, damage_bytes(part, generator) if name == victim else part)
    return damaged.getvalue()


def check(content, generator):
    settings = {
        "nodes": generator.choice([[], made.NODES]),
        "architecture": generator.choice(["UPSR", "BLSR2", "CLOCKWISE"]),
        "granularity": generator.choice([None, {"line_rate": "OC-48"}]),
        "unit": "Mbit/s",
        "default_rate": "DS3",
        "skip_unusable": True,
    }
    faults = ()
    try:
        if generator.random() < 0.8:
            response = made.imported(content, **settings)
        else:
            response = made.imported(topology=content, **settings)
    except InvalidInputError as error:
        faults = error.faults
    else:
        problem = read_problem(response.problem)
        assert len(problem.demands) == sum(file.imported_rows for file in response.report.files)
    for field, message in faults:
        assert field.startswith(("files", "topology", "settings."))
        assert message.isprintable()
        assert len(message) < 3000


@pytest.mark.parametrize("name", TEXTS | JSONS)
def test_damaged_text(name):
    generator = random.Random(name)
    for _ in range(ROUNDS):
        check(damage_bytes((TEXTS | JSONS)[name], generator), generator)


@pytest.mark.parametrize("name", ["table", "by rate", "matrix", "NetBox circuits", "CLFI"])
def test_harmless_damage_to_a_table_is_read(name):
    generator = random.Random(name)
    expected = made.demands(TEXTS[name], **LENIENT)
    assert expected
    for _ in range(HARMLESS_ROUNDS):
        rows = [line.split(",") for line in TEXTS[name].splitlines()]
        for _ in range(generator.randint(1, 4)):
            row = generator.choice(rows)
            at, cut = generator.randrange(len(row)), generator.choice([0, 300])
            row[at] = row[at][:cut] + generator.choice(PADDING) + row[at][cut:]
        for _ in range(generator.randint(0, 2)):
            rows.insert(generator.randint(0, len(rows)), [""] * generator.choice([1, len(rows[0])]))
        text = generator.choice(["\n", "\r\n", "\r"]).join(map(",".join, rows))
        assert made.demands(text, **LENIENT) == expected, text


@pytest.mark.parametrize("name", ["NetBox JSON", "NetBox JSON terminations", "GNPy services"])
def test_fields_that_are_not_read_may_hold_anything(name):
    generator = random.Random(name)
    expected = made.demands(JSONS[name], **LENIENT)
    assert expected
    for _ in range(HARMLESS_ROUNDS):
        value = json.loads(
            JSONS[name], object_hook=lambda each: each | {"x": generator.choice(VALUES)}
        )
        assert made.demands(json.dumps(value), **LENIENT) == expected


@pytest.mark.parametrize("name", JSONS)
def test_json_with_values_of_the_wrong_kind(name):
    generator = random.Random(name)
    for _ in range(ROUNDS):
        check(json.dumps(damage_value(json.loads(JSONS[name]), generator)), generator)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_damaged_workbooks(name):
    generator = random.Random(name)
    sheets = WORKBOOKS[name]
    for _ in range(WORKBOOK_ROUNDS):
        check(damage_bytes(made.xls(**sheets), generator), generator)
        check(damage_bytes(made.xlsx(**sheets), generator), generator)
        check(damage_member(made.xlsx(**sheets), generator), generator)
        muddled = {
            title: [[generator.choice([cell] * 9 + ["", "amp", 3]) for cell in row] for row in rows]
            for title, rows in sheets.items()
        }
        check(made.xlsx(**muddled), generator)
