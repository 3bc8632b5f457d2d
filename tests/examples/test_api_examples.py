"""The examples of the API, run as their readers would run them."""

import json
import re
import shlex
import sys

import pytest

from tests.support.tools import ROOT, run


def test_the_in_process_example_plans_and_then_adds_a_circuit():
    lines = run(sys.executable, ROOT / "examples/in_process.py").splitlines()
    assert lines[0] == "3 ADMs; no plan has fewer than 3"
    assert lines[-2:] == ["Install an ADM at Derby on wavelength 1", "add yd#1"]


def test_the_reoptimization_example_spends_one_move_to_free_two_adms(server):
    output = run(sys.executable, ROOT / "examples/reoptimize.py", server.address)
    assert re.findall(r"ADMs: (\d), moves: (\d)", output) == [
        ("3", "0"),
        ("5", "0"),
        ("5", "0"),
        ("3", "1"),
    ]
    assert output.count("rejected: ") == 1
    assert "roll York-Hull#1: wavelength 2" in output
    assert output.count("free the ADM") == 2


def test_a_node_client_needs_only_the_proto_files(server, node_modules):
    lines = run("node", "plan.js", server.address, cwd=node_modules.parent).splitlines()
    assert lines[0].startswith("better plan: 6 circuits")
    solved, start, added, rejected, removed = lines[-5:]
    assert solved == "solved: 6 circuits on 3 ADMs, bound 3"
    assert start.startswith("start: 6 circuits on 3 ADMs")
    assert added.startswith("change 1: 8 circuits")
    assert re.match("change 2 rejected: .*'Darby'.*'Derby'", rejected)
    assert removed.startswith("change 3: 7 circuits on 4 ADMs")


def test_the_readmes_buf_curl_line_gets_a_plan(server):
    text = (ROOT / "README.md").read_text().replace("127.0.0.1:50051", server.address)
    [command] = re.findall(r"^buf curl (.*?/Solve)$", text, re.MULTILINE | re.DOTALL)
    answer = json.loads(run("buf", "curl", *shlex.split(command)))
    assert answer["summary"]["status"] == "STATUS_OPTIMAL"
    assert answer["plan"]["assignments"]


@pytest.mark.parametrize("page", ["api.md", "reoptimization.md"])
def test_the_python_in_the_docs_runs(server, page, capsys):
    text = (ROOT / "docs" / page).read_text().replace("127.0.0.1:50051", server.address)
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})
        assert capsys.readouterr().out.endswith("10 circuits on 2 ADMs\n")
