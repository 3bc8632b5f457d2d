"""A report's files, read as another program would read them."""

import csv
import io

import openpyxl

from ringgroom_adapters.reports import FORMATS


def csv_rows(report):
    text = FORMATS[".csv"](report).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def workbook(report):
    return openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"](report)))


def columns(sheet, *headings):
    header, *rows = sheet.values
    return [tuple(row[header.index(heading)] for heading in headings) for row in rows]
