import gzip
import io
import json
import tracemalloc
import zipfile

import pytest

from ringgroom_adapters.inventory import limits
from ringgroom_adapters.workbooks.xls import XlsDetails
from tests.support.inventories import TABLE, TABLE_CELLS, refusal, xls, xlsx

HEADER = "source,target\n"
CORNERS = {(0, 0): "source", (0, 1): "target"}


def zip_bomb():
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MIB + 1):
            member.write(bytes(limits.MIB))
    return content.getvalue()


CASES = {
    "bytes": (lambda: b"a" * (limits.MAX_BYTES + 1), "64 MiB"),
    "lines": (lambda: HEADER + "\n" * limits.MAX_LINES, "more lines"),
    "rows": (lambda: HEADER + "a,b\n" * (limits.MAX_ROWS + 100), "more rows"),
    "cells": (lambda: HEADER + "," * limits.MAX_CELLS, "more cells"),
    "long cell": (lambda: HEADER + "a" * 200_000, "line 2 has a cell of over"),
    "circuits": (lambda: "source,target,qty\n" + "Avon,Cole,150000\n" * 2, "300,000 circuits"),
    "JSON depth": (lambda: "[" * 100_000, "nested deeper"),
    "JSON breadth": (lambda: "[" + "[]," * limits.MAX_ELEMENTS, "more objects"),
    "JSON number": (lambda: '{"count": ' + "9" * 10_000 + "}", "too large"),
    "XML depth": (lambda: "<a>" * 100_000, "nested deeper"),
    "XML entities": (lambda: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    "GML depth": (lambda: "graph [ " + "a [ " * 5_000, "nested deeper"),
    "unpacked size": (zip_bomb, "unpacked bytes"),
    "vast sheet": (lambda: xlsx(S=CORNERS | {(1_048_575, 16_383): "x"}), "10,000,000 cells"),
    "sparse sheet": (lambda: xls(S=CORNERS | {(65_535, 155): "x"}), "10,000,000 cells"),
    "gzip": (lambda: gzip.compress(TABLE.encode()), "unpack it"),
    "web page": (lambda: "<html><table><tr><td>A End", "web page"),
    "cut workbook": (lambda: xlsx(S=TABLE_CELLS)[:2000], "damaged"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_file_past_a_limit_is_refused_by_name(case):
    make, words = CASES[case]
    assert words in refusal(make())


def test_a_workbook_that_runs_out_of_memory_ends_only_its_reader():
    assert "MiB of memory" in refusal(xlsx(S=CORNERS | {(900_000, 99): "x"}))


def test_a_stray_cell_does_not_pad_the_rows_of_an_old_workbook():
    content = xls(S=CORNERS | {(20_000, 150): "x"})
    tracemalloc.start()
    try:
        XlsDetails(content).of("S")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 10 * limits.MIB  # padded, the rows take over 30


def test_too_many_files_or_none():
    assert "1,001 files" in refusal(*[""] * 1001)
    assert "at least one file" in refusal()


def test_too_many_links():
    links = "".join(f"{n},{n + 1}\n" for n in range(limits.MAX_LINKS + 1))
    assert "more links" in refusal(topology=links, nodes=[])


@pytest.mark.parametrize("text", ["[" * 99, '"[' * 99, "\\", '\\"]', "", "é]"])
def test_brackets_in_strings_are_not_nesting(text):
    def nested(depth):
        return f"{{{json.dumps(text)}:" * depth + "0" + "}" * depth

    assert "nested deeper" not in refusal(nested(limits.MAX_NESTING))
    assert "nested deeper" in refusal(nested(limits.MAX_NESTING + 1))
