"""The manual, used as its readers would use it."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import pytest
from markdown_it import MarkdownIt

from ringgroom_solver import Options, solve
from ringgroom_solver.engine import Incumbent, Run
from tests.support.command import RINGGROOM, ROOT
from tests.support.problems import tiny_problem
from tests.support.tools import tool

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("benchmarks/**/*.md")])
# A work limit takes the place of the ten seconds, so that every machine gets the same answer.
BRIEF_RINGGROOM = f"""
ringgroom() {{
    case $1 in audit | consolidate | solve) set -- "$@" --work-limit 0.1 ;; esac
    {shlex.join(RINGGROOM)} "$@"
}}
"""


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page, language):
    return [one.content for one in tokens(ROOT / page) if one.info == language]


def anchors(page):
    """As GitHub makes them of headings."""
    parsed = tokens(page)
    titles = (parsed[at + 1].content for at, one in enumerate(parsed) if one.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    """The file and anchor of each link and picture that stays within the project."""
    for inline in (child for one in tokens(page) for child in one.children or ()):
        address = urlsplit(inline.attrs.get("href") or inline.attrs.get("src") or "none:")
        if not address.scheme:
            yield (page.parent / address.path).resolve() if address.path else page, address.fragment


def in_shell(commands, folder):
    script = "\n".join([BRIEF_RINGGROOM, *commands])
    done = subprocess.run(
        [tool("bash"), "-euc", script], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_tutorial_leads_to_checked_work_orders(tmp_path):
    shutil.copy(ROOT / "examples/aged-ring.csv", tmp_path)
    output = in_shell(blocks("docs/tutorial.md", "sh"), tmp_path)

    assert output.startswith("No findings\n\n54 ADMs on 8 wavelengths.")
    assert "'PL-10010' clashes with 'PL-10066'" in output
    assert "Correct the records first." in output
    of_programme, of_workbook = map(int, re.findall(r"Valid: 102 circuits, (\d+) ADMs", output))
    assert of_programme == of_workbook < 54
    assert f"this plan frees {54 - of_programme} and installs none" in output
    assert "ADMs against moves" in (tmp_path / "programme.html").read_text(encoding="utf-8")
    book = openpyxl.load_workbook(tmp_path / "programme.xlsx")
    assert "Customer" in next(book["Window 1"].values)
    assert book["Cards recovered"].max_row - 1 == 54 - of_programme
    revised = openpyxl.load_workbook(tmp_path / "revised.xlsx")
    assert not any("RING-08" in row for row in revised["Wavelengths"].values)


@pytest.mark.parametrize(
    ("page", "files"),
    [
        ("README.md", {"programme.html", "programme.xlsx"}),
        ("docs/command-line.md", {"programme.json", "plan.json", "plan.html", "order.xlsx"}),
    ],
)
def test_the_commands_on_the_examples_work(page, files, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    commands = (one for one in blocks(page, "sh") if " examples/" in one)
    in_shell([one.removeprefix("source .venv/bin/activate\n") for one in commands], tmp_path)
    assert {path.name for path in tmp_path.glob("*.*")} == files


def test_the_example_of_a_bound_is_one():
    [block], names = blocks("docs/architecture.md", "python"), {}
    exec(block, names)
    problems = (tiny_problem(seed) for seed in range(20))
    bounds = []
    for problem in problems:
        run = Run(Incumbent(problem, None, None), Options(), lambda: False)
        names["end_bound"](run)
        bounds.append(run.best.bound)
        if plan := solve(problem, Options(work_limit=0.05)).plan:
            assert run.best.bound <= plan.adms
    assert any(bounds)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_the_readme_leads_to_every_page_and_each_picture_is_shown():
    assert set(ROOT.glob("docs/*.md")) <= {target for target, _ in links(ROOT / "README.md")}
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set(ROOT.glob("docs/images/*")) <= shown


def test_every_page_that_the_source_names_exists():
    folders = ("solver", "adapters", "service", "benchmarks", "examples")
    sources = [path for folder in folders for path in ROOT.glob(f"{folder}/**/*.py")]
    named = {
        Path(name)
        for path in (*sources, *ROOT.glob("proto/**/*.proto"))
        for name in re.findall(r"docs/[\w-]+\.md", path.read_text(encoding="utf-8"))
    }
    assert named
    assert not [name for name in named if not (ROOT / name).exists()]
