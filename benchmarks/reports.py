"""The time and size of each --out format, beside openpyxl writing the same work order.

python -m benchmarks.reports [--quick]
"""

import argparse
import csv
import io
import time
from functools import partial

import openpyxl

from ringgroom_adapters.reports import FORMATS
from tests.support.answers import filled_upsr


def with_openpyxl(rows):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(content)
    return content.getvalue()


def measure(circuits):
    def new_report():  # each format pays for its own join of the plan with the problem
        nodes = [f"N{number}" for number in range(16)]
        return filled_upsr([f"circuit-{n}" for n in range(circuits)], slots=192, nodes=nodes)

    for extension, render in FORMATS.items():
        print_row(circuits, extension, partial(render, new_report()))
    rows = list(csv.reader(FORMATS[".csv"](new_report()).decode().splitlines()))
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
