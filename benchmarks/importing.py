"""How long an import takes as the export grows, beside a bare parse of the same bytes.

The aim is 100,000 rows in 3 s, and the same time for each row at every size. The NetBox JSON
holds only the fields that are read, since 100,000 whole records pass the limit on bytes.
"""

import argparse
import csv
import html
import io
import json
import os
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.inventory import import_inventory

PACKAGE_FOLDERS = ("proto", "solver", "adapters", "service")
NODES = [f"Site {number} & Co" for number in range(32)]
RATES = {"DS1": 1_544, "DS3": 44_736, "OC-3": 155_520, "GbE": 1_000_000}
HEADER = ["Circuit Name", "A End", "Z End", "Rate", "Qty"]

Circuits = list[tuple[str, str, str, str]]


def random_circuits(rows: int) -> Circuits:
    generator = random.Random(rows)
    circuits = []
    for number in range(rows):
        source, target = generator.sample(NODES, 2)
        circuits.append((f"{number:07}", source, target, generator.choice(list(RATES))))
    return circuits


def to_csv(header: list[str], rows: list[list[object]], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([header, *rows])
    return text.getvalue()


def plain_csv(circuits: Circuits) -> bytes:
    return to_csv(HEADER, [[*circuit, 1] for circuit in circuits]).encode()


def report_with_ports(circuits: Circuits) -> bytes:
    rows: list[list[object]] = [
        [name, f"{a}/s{n % 16}/p{n % 12}", f"{z}/s{n % 14}/p{n % 48}", rate, 1]
        for n, (name, a, z, rate) in enumerate(circuits)
    ]
    return ("Circuit report\n\n" + to_csv(HEADER, rows, "\t")).encode("utf-16")


def netbox_csv(circuits: Circuits) -> bytes:
    header = ["Circuit ID", "Provider", "Type", "Status", "Side A", "Side Z", "ID", "Commit Rate"]
    rows: list[list[object]] = [
        [name, "Carrier", rate, "Active", html.escape(a), html.escape(z), n, RATES[rate]]
        for n, (name, a, z, rate) in enumerate(circuits)
    ]
    return to_csv(header, rows).encode()


def netbox_json(circuits: Circuits) -> bytes:
    results = [
        {
            "id": n,
            "cid": name,
            "provider": {"name": "Carrier"},
            "type": {"name": rate},
            "status": {"value": "active"},
            "commit_rate": RATES[rate],
            "termination_a": {"termination_type": "dcim.site", "termination": {"name": a}},
            "termination_z": {"termination_type": "dcim.site", "termination": {"name": z}},
        }
        for n, (name, a, z, rate) in enumerate(circuits)
    ]
    return json.dumps({"count": len(results), "results": results}, separators=(",", ":")).encode()


def workbook(circuits: Circuits) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *([*circuit, 1] for circuit in circuits)]):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def parse_csv(content: bytes) -> object:
    return list(csv.reader(io.StringIO(content.decode())))


def parse_utf16_tsv(content: bytes) -> object:
    return list(csv.reader(io.StringIO(content.decode("utf-16")), delimiter="\t"))


def parse_workbook(content: bytes) -> object:
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


FORMATS = {
    "CSV": (plain_csv, "csv", parse_csv),
    "UTF-16 TSV, ends with ports": (report_with_ports, "csv", parse_utf16_tsv),
    "NetBox CSV": (netbox_csv, "csv", parse_csv),
    "NetBox JSON": (netbox_json, "json", json.loads),
    "XLSX": (workbook, "calamine", parse_workbook),
}


def import_all(content: bytes, rows: int) -> None:
    settings = pb.Problem(
        ring=pb.Ring(nodes=NODES, architecture=pb.ARCHITECTURE_BLSR2),
        granularity=pb.Granularity(line_rate="OC-192"),
    )
    request = pb.ImportInventoryRequest(files=[{"content": content}], settings=settings)
    if (found := len(import_inventory(request).problem.demands)) != rows:
        raise SystemExit(f"imported {found:,} of {rows:,} rows")


def best_seconds(repeats: int, work: Callable[..., object], *arguments: object) -> float:
    """CPU time, with that of the child process that reads a workbook."""
    times = []
    for _ in range(repeats):
        start = sum(os.times()[:4])
        work(*arguments)
        times.append(sum(os.times()[:4]) - start)
    return min(times)


def seconds_in(checkout: Path, content: bytes, rows: int, repeats: int) -> float:
    """The time of an import by the code in a checkout, in a process of its own."""
    path = os.pathsep.join(str(checkout.resolve() / folder) for folder in PACKAGE_FOLDERS)
    child = subprocess.run(
        [sys.executable, "-P", __file__, "--time-stdin", str(rows), str(repeats)],
        input=content,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": path},
        check=True,
    )
    return float(child.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small sizes, once each")
    parser.add_argument("--rows", type=int, nargs="+", help="the sizes, in place of the usual")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="time that one too")
    parser.add_argument("--time-stdin", type=int, nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.time_stdin:
        rows, repeats = given.time_stdin
        print(best_seconds(repeats, import_all, sys.stdin.buffer.read(), rows))
        return
    sizes, repeats = ((1_000, 4_000), 1) if given.quick else ((25_000, 50_000, 100_000, 200_000), 3)
    other = " Other checkout (s) | Ratio |" if given.against else ""
    print(f"| Format | Rows | Import (s) | µs a row | Bare parse (s) | Bare parser |{other}")
    print(f"|---|--:|--:|--:|--:|---|{other and '--:|--:|'}")
    for name, (write, peer, parse) in FORMATS.items():
        for rows in given.rows or sizes:
            content = write(random_circuits(rows))
            ours = seconds_in(Path(__file__).parents[1], content, rows, repeats)
            bare = best_seconds(repeats, parse, content)
            line = f"| {name} | {rows:,} | {ours:.2f} | {ours / rows * 1e6:.1f} |"
            line += f" {bare:.2f} | {peer} |"
            if given.against:
                theirs = seconds_in(given.against, content, rows, repeats)
                line += f" {theirs:.2f} | {ours / max(theirs, 0.01):.2f} |"
            print(line, flush=True)


if __name__ == "__main__":
    main()
