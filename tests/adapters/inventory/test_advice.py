"""The flags that an error advises work when they are pasted into the command."""

import json
import re
import shlex

import pytest

from tests.support.command import run

RING = ["--nodes", "Avon,Cole,Dale", "--architecture", "blsr4", "--line-rate", "OC-48"]
FLAG = r"--[a-z-]+ (?:'[^']*'|[^\s,;]+)"
MATRIX = ",Avon,Cole\nAvon,0,{0}\nCole,{0},0\n"
# A file, and the circuits that it gives with the flags that read and that skip what is in doubt.
CASES = {
    "a count": ("From,To,Rate,No of ckts\nAvon,Cole,DS3,4", 4, 1),
    "a second count": ("From,To,Rate,Qty,Qty 2028\nAvon,Cole,DS3,2,4", 4, 2),
    "a column with no heading": ("From,To,Rate,\nAvon,Cole,DS3,4", 4, 1),
    "an amount": ("From,To,Type,Demand\nAvon,Cole,DS3,4", 4, 1),
    "an unknown number": ("From,To,Wert\nAvon,Cole,4", 4, 1),
    "two columns of one rate": ("From,To,DS3s,Gold E1,Silver E1\nAvon,Cole,1,2,4", 7, 1),
    "a rate's column beside rates": ("From,To,Rate,E1 ports\nAvon,Cole,DS3,4", 5, 1),
    "a count or a position": ("From,To,STS-1 #\nAvon,Cole,7", 7, 1),
    "rates under another name": ("From,To,Product\nAvon,Cole,3 x DS3", 3, 1),
}


def circuits(path, *flags):
    problem = json.loads(run("import", path, *flags).stdout)
    return sum(demand.get("count", 1) for demand in problem["demands"])


def advised(path, flag, *flags):
    error = run("import", path, *flags, code=2).stderr
    found = [shlex.split(text) for text in re.findall(FLAG, error) if text.startswith(f"{flag} ")]
    assert found, error
    return [word for words in found for word in words]


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "export").write_text(text)
        return tmp_path / "export"

    return write


@pytest.mark.parametrize("case", CASES)
def test_a_column_that_looks_like_traffic_is_read_or_skipped_as_advised(write, case):
    text, if_read, if_skipped = CASES[case]
    path = write(text)
    assert circuits(path, *RING, *advised(path, "--column", *RING)) == if_read
    assert circuits(path, *RING, *advised(path, "--ignore-column", *RING)) == if_skipped


@pytest.mark.parametrize(
    "text",
    [
        "From,To,DS3,ESCON\nAvon,Cole,1,4",
        "From,To,Qty DS3,Remark,Qty FC\nAvon,Cole,1,,4",
        "From,To,Destination 2\nAvon,Cole,Dale",
        "From,To,Rate,,,,\nAvon,Cole,DS3,,Cole,Avon,E1",
    ],
)
def test_traffic_that_no_flag_reads_is_skipped_as_advised(write, text):
    path = write(text)
    assert circuits(path, *RING, *advised(path, "--ignore-column", *RING)) == 1


def test_blocks(write):
    path = write(MATRIX.format(2) + "\n" + MATRIX.format(5))
    assert advised(path, "--block", *RING) == ["--block", "N"]
    assert circuits(path, *RING, "--block", 2) == 5


def test_a_rate_in_a_title(write):
    path = write("Orders for DS3 in the north\nFrom,To,Qty\nAvon,Cole,4")
    assert circuits(path, *RING, *advised(path, "--default-rate", *RING)) == 4
    assert circuits(path, *RING, *advised(path, "--column", *RING)) == 4


def test_ports(write):
    path, upsr = write("From,To\nAvon:1,Cole:1\nAvon:2,Cole:2"), ["--architecture", "upsr"]
    error = run("import", path, *upsr, code=2).stderr
    assert circuits(path, *upsr, *shlex.split(error[error.rindex("--nodes") :])) == 2
