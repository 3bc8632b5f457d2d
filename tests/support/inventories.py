"""Small inventory files in every format, and short ways to import them."""

import io
import json
import os
from collections import Counter
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import import_inventory
from ringgroom_solver import InvalidInputError

SHARED_EXPORTS = Path(
    os.environ.get("REAL_EXPORTS") or Path(__file__).parents[3] / "shared/inventory"
)

NODES = ["Avon", "Brück", "Cole", "Dale"]


def request(*files, nodes=NODES, architecture="BLSR4", topology=None, granularity=None, **options):
    def named(name, content):
        return {"name": name, "content": content.encode() if isinstance(content, str) else content}

    return pb.ImportInventoryRequest(
        files=[named(f"f{number}", content) for number, content in enumerate(files, 1)],
        topology=None if topology is None else named("net", topology),
        settings={
            "ring": {"nodes": nodes, "architecture": f"ARCHITECTURE_{architecture}"},
            "granularity": granularity,
        },
        options=options,
    )


def imported(*files, **settings):
    return import_inventory(request(*files, **settings))


def demands(*files, **settings):
    """Each demand as (id, source, target, rate, count)."""
    return [
        (each.id, each.source, each.target, each.rate, each.count or 1)
        for each in imported(*files, **settings).problem.demands
    ]


def notes(*files, **settings):
    return "\n".join(imported(*files, **settings).report.notes)


def refusal(*files, **settings):
    with pytest.raises(InvalidInputError) as caught:
        imported(*files, **settings)
    return str(caught.value)


def circuits(*files, **settings):
    """How many circuits there are of each (end, end, rate), with the ends in order."""
    return tally(imported(*files, **settings).problem)


def tally(problem):
    found = Counter()
    for each in problem.demands:
        found[(*sorted((each.source, each.target)), each.rate)] += each.count or 1
    return dict(found)


def formatted_xlsx(rows, format_sheet):
    """`format_sheet` is called with the workbook and its one sheet, once the rows are written."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Ring")
        _fill(sheet, rows)
        format_sheet(book, sheet)
    return content.getvalue()


def formatted_xls(rows, format_sheet):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Ring", cell_overwrite_ok=True)
    _fill(sheet, rows)
    format_sheet(sheet)
    book.save(content)
    return content.getvalue()


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            _fill(book.add_worksheet(name), rows)
    return content.getvalue()


def xls(**sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        _fill(book.add_sheet(name), rows)
    book.save(content)
    return content.getvalue()


def _fill(sheet, rows):
    """`rows` is a list of rows, or a dictionary of cells by (row, column)."""
    if isinstance(rows, list):
        rows = {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}
    for (row, column), value in rows.items():
        sheet.write(row, column, value)


TABLE = """\
id,source,target,rate,count
000123,Avon,Brück,STS-1,2
7,Brück,Dale,OC-3,1
x9,Cole,Avon,DS3,12
"""
TABLE_DEMANDS = [
    ("000123", "Avon", "Brück", "STS-1", 2),
    ("7", "Brück", "Dale", "OC-3", 1),
    ("x9", "Cole", "Avon", "DS3", 12),
]
TABLE_CELLS = [
    ["Circuit report"],
    [],
    ["", "Circuit Name", "A End", "Z End", "Bandwidth (Mbit/s)", "Qty"],
    ["", "000123", "Avon", "Brück", "STS1", 2],
    ["", 7, "Brück", "Dale", 155.52, "-"],
    [],
    ["", "x9", "Cole", "Avon", 44.736, 12.0],
]

MATRIX = """\
,Avon,Brück,Cole,Total
Avon,-,3,0,3
Brück,5,x,1,6
Cole,,1,0.0,1
Total,5,4,1,10
"""

NETBOX_CIRCUITS = """\
Circuit ID,Provider,Type,Status,Side A,Side Z,ID,Commit Rate
0007,North,DS3,Active,Avon,B&amp;Q,1,44736
port,North,Leased,Planned,B&amp;Q,Cole,2,
old,North,DS1,Decommissioned,Avon,Cole,3,1544
0007,South,OC-3,Active,Cage 4,Avon,4,
"""
NETBOX_TERMINATIONS = """\
ID,Circuit,Provider,Side,Termination Type,Termination Point,Site,Port speed (Kbps)
1,0007,North,A,dcim.site,Avon,Avon,
2,0007,North,Z,dcim.site,B&Q,B&Q,
3,port,North,Z,dcim.site,Cole,Cole,622080
4,port,North,A,dcim.site,B&Q,B&Q,622080
5,0007,South,A,dcim.location,Cage 4,Cole,155520
6,0007,South,Z,dcim.site,Avon,Avon,
"""


def netbox_end(name, version=4.2, kind="dcim.site", speed=None):
    if version >= 4.2:
        return {"termination_type": kind, "termination": {"name": name}, "port_speed": speed}
    key = "site" if kind == "dcim.site" else "provider_network"
    return {"site": None, "provider_network": None, key: {"name": name}, "port_speed": speed}


def netbox_circuit(key, cid, a, z, rate=None, status="active"):
    return {
        "id": key,
        "cid": cid,
        "provider": {"name": "North"},
        "type": {"name": "Leased"},
        "status": {"value": status, "label": "translated"},
        "commit_rate": rate,
        "termination_a": a,
        "termination_z": z,
    }


def netbox_page(records, count=None):
    return json.dumps({"count": count or len(records), "next": None, "results": records})


SNDLIB = """\
?SNDlib native format; type: network; version: 1.0
# a comment ( with a bracket
META (
  origin = made up (for tests), see: nowhere
)
NODES (
  Avon ( 1.0 2.0 )
  Cole
  Dale () ()
)
LINKS (
  L1 ( Avon Cole ) 0.00 0.00 0.00 0.00 ( 155.00 1.00 )
  L2 ( Cole Dale ) 0.00 0.00 0.00 0.00 ( )
  L3 ( Dale Avon ) 0.00 0.00 0.00 0.00 ( )
  L4 ( Avon Dale ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( Avon Cole ) 1 100.000 UNLIMITED
  D2 ( Cole Dale ) 2 48.384 3
)
ADMISSIBLE_PATHS (
  D1 (
    P1 ( L1 )
  )
)
"""
SNDLIB_XML = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network"><meta><unit>MBITPERSEC</unit></meta>
<networkStructure><links>
<link id="1"><source>Avon</source><target>Brück</target></link>
<link id="2"><source>Brück</source><target>Cole</target></link>
<link id="3"><source>Cole</source><target>Avon</target></link>
</links></networkStructure><demands>
<demand id="D1"><source>Avon</source><target>Brück</target><demandValue>100.0</demandValue></demand>
</demands></network>
""".encode("latin-1")

GNPY_SHEETS = {
    "Nodes": [
        ["notes"],
        ["City", "State", "Type"],
        ["Avon", "", "ROADM"],
        ["amp", "", "ILA"],
        ["hut", "", ""],
        ["Cole", "", "ROADM"],
        ["Dale", "", "ROADM"],
    ],
    "Links": [
        ["", "", "east cable"],
        ["Node A", "Node Z", "Distance (km)"],
        ["Avon", "amp", 50],
        ["amp", "hut", 50],
        ["hut", "Cole", 50],
        ["Cole", "Dale", 50],
        ["Dale", "Avon", 50],
    ],
    "Service": [
        ["route id", "Source", "Destination", "TRX type", "path bandwidth"],
        [0.0, "Avon", "Cole", "t", 10],
        ["7b", "Cole", "Dale", "t", 250],
    ],
}
GNPY_SERVICES = json.dumps(
    {
        "path-request": [
            {
                "request-id": "0",
                "source": "trx Avon",
                "destination": "trx Cole",
                "path-constraints": {"te-bandwidth": {"path_bandwidth": 1e11}},
            }
        ]
    }
)
GNPY_TOPOLOGY = json.dumps(
    {
        "elements": [{"uid": f"roadm {name}", "type": "Roadm"} for name in ("Avon", "Cole", "Dale")]
        + [{"uid": f"fibre {number}", "type": "Fiber"} for number in range(3)],
        "connections": [
            {"from_node": a, "to_node": z}
            for number, ends in enumerate([("Avon", "Cole"), ("Cole", "Dale"), ("Dale", "Avon")])
            for a, z in (
                (f"roadm {ends[0]}", f"fibre {number}"),
                (f"fibre {number}", f"roadm {ends[1]}"),
            )
        ],
    }
)

# A ring of three, with a parallel link and two stubs of one label.
_LABELS = ["Avon", "Cole", "Dale", "None", "None"]
_EDGES = [(0, 1), (1, 2), (2, 0), (0, 1), (2, 3), (0, 4)]
GML = (
    'Creator "a test"\ngraph [\n'
    + "".join(f'node [ id {key} label "{label}" ]\n' for key, label in enumerate(_LABELS))
    + "".join(f"edge [ source {a} target {z} key 0 ]\n" for a, z in _EDGES)
    + "]\n"
)
GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key attr.name="label" for="graph" id="g"/><key attr.name="label" for="node" id="n"/><graph>'
    + "".join(
        f'<node id="{k}"><data key="n">{name}</data></node>' for k, name in enumerate(_LABELS)
    )
    + "".join(f'<edge source="{a}" target="{z}"/>' for a, z in _EDGES)
    + "</graph></graphml>"
)

PROBLEM = json.dumps(
    {
        "ring": {"nodes": NODES, "architecture": "ARCHITECTURE_UPSR", "maxWavelengths": 4},
        "granularity": {"slots_per_wavelength": 12},
        "demands": [{"id": "p", "source": "Avon", "target": "Cole", "pinned": True}],
    }
)
