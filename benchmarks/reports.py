"""The time and size of each report, beside openpyxl writing the same work order.

python -m benchmarks.reports [--quick]
"""

import argparse
import csv
import io
import time
from dataclasses import replace
from functools import partial

import openpyxl

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_adapters.reports import FORMATS
from tests.support.answers import placed, report_of

SLOTS = 192


def with_openpyxl(rows):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(content)
    return content.getvalue()


def new_and_in_service(circuits):
    """DS3s on an OC-192 UPSR. In service, every tenth is on a wavelength that is to be freed."""
    ring = pb.Ring(nodes=[f"N{number}" for number in range(16)], architecture=pb.ARCHITECTURE_UPSR)
    demands = [
        pb.Demand(id=f"circuit-{n}", source="N0", target="N1", rate="DS3") for n in range(circuits)
    ]
    problem = pb.Problem(ring=ring, granularity=pb.Granularity(line_rate="OC-192"), demands=demands)

    def at(number, place):
        return placed(
            f"circuit-{number}", ("N0", "N1", None, place // SLOTS + 1, place % SLOTS + 1)
        )

    plan = [at(number, number) for number in range(circuits)]
    before = [at(n, n if n % 10 else circuits + SLOTS + n // 10) for n in range(circuits)]
    return report_of(problem, plan), report_of(problem, plan, before=before)


def measure(circuits):
    new, in_service = new_and_in_service(circuits)
    for report, case in ((new, ""), (in_service, ", a tenth moved")):
        for extension, render in FORMATS.items():
            # A copy has nothing worked out yet, so each format pays for its own rows.
            print_row(circuits, extension + case, partial(render, replace(report)))
    rows = list(csv.reader(FORMATS[".csv"](new).decode().splitlines()))
    print_row(circuits, ".xlsx by openpyxl, rows only", partial(with_openpyxl, rows))


def print_row(circuits, name, write):
    started = time.process_time()
    size = len(write())
    print(f"| {circuits:,} | {name} | {time.process_time() - started:.2f} | {size / 1e6:.2f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    sizes = [2_000] if parser.parse_args().quick else [2_000, 20_000, 200_000]
    print("| Circuits | Format | CPU s | MB |\n|--:|---|--:|--:|")
    for size in sizes:
        measure(size)
