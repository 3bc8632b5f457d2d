import csv
import errno
import os

import openpyxl
import pytest

from tests.support.command import run


def test_each_extension_gives_its_format(small, tmp_path):
    answer, order, book, page = (
        tmp_path / f"plan.{end}" for end in ("json", "CSV", "xlsx", "html")
    )
    outputs = [flag for path in (answer, order, book, page) for flag in ("--out", path)]
    run("solve", *small, *outputs, "--grid", "50", "--first-channel", "30")
    assert run("check", *small, answer).stdout == "Valid: 4 circuits, 5 ADMs on 2 wavelengths\n"
    rows = list(csv.DictReader(order.read_text().splitlines()))
    assert {row["Frequency (THz)"] for row in rows} == {"193", "193.05"}
    assert openpyxl.load_workbook(book)["Work order"].max_row == 5
    assert "<title>Ring plan: 5 ADMs on 2 wavelengths</title>" in page.read_text(encoding="utf-8")
    assert len(list(tmp_path.iterdir())) == 5


def test_every_bad_output_is_refused_before_the_run(endless, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "link.csv").symlink_to(endless[0])
    (tmp_path / "loop.csv").symlink_to(tmp_path / "loop.csv")
    complaints = {
        "plan.pdf": "the extension picks the format; use one of .json, .csv, .xlsx, .html",
        "missing/plan.csv": "there is no folder",
        "folder.csv": "is not a regular file",
        "loop.csv": "is not a regular file",
        "hard.csv": "is an input of this run",
        "link.csv": "is an input of this run",
    }
    outputs = [flag for name in complaints for flag in ("--out", tmp_path / name)]
    errors = run("solve", *endless, *outputs, code=2).stderr
    for name, complaint in complaints.items():
        assert f"{name}: {complaint}" in errors


def test_a_failed_write_keeps_the_old_file_and_still_prints_the_plan(small, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    order = tmp_path / "order.csv"
    order.write_text("the old order")
    monkeypatch.setattr(os, "fsync", full_disk)
    result = run("solve", *small, "--out", order, code=2)
    assert "order.csv: was not written: No space left on device" in result.stderr
    assert "5 ADMs" in result.stdout
    assert order.read_text() == "the old order"
    assert set(tmp_path.iterdir()) == {order, small[0]}


def test_a_replaced_file_keeps_its_permissions_and_its_links(small, tmp_path):
    order, link = tmp_path / "order.csv", tmp_path / "latest.csv"
    order.touch(0o600)
    link.symlink_to(order)
    run("solve", *small, "--out", link)
    assert order.read_text().startswith("Circuit ID")
    assert order.stat().st_mode & 0o777 == 0o600


def test_no_plan_gives_a_page_but_no_work_order(small, tmp_path):
    order, page = tmp_path / "order.csv", tmp_path / "plan.html"
    result = run("solve", *small, "--max-wavelengths", 1, "--out", order, "--out", page, code=1)
    assert "order.csv was not written" in result.stderr
    assert not order.exists()
    assert "No plan exists" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "warns"), [("order.csv", True), ("answer.json", False)])
def test_running_off_the_band_is_said_where_channels_are_written(small, tmp_path, name, warns):
    errors = run("solve", *small, "--first-channel", 61, "--out", tmp_path / name).stderr
    assert ("1 wavelength with no channel" in errors) == warns
