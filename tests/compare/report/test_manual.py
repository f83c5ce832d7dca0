"""Runs the examples of the tutorial and of the pages on reports and sources, and holds them to what those pages say."""

import csv
import re
import shlex
from pathlib import Path

import pytest

from compare import record
from compare.view import rendering

DOCS = Path(__file__).parents[3] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def follow(ritzfem, capsys, monkeypatch):
    """Does as a page says. A comment after `print` is its output. VTK has tests of its own, and is left out."""
    monkeypatch.setattr(rendering, "rendered", lambda frames: None)

    def run(page):
        for command in "".join(blocks(page, "sh")).splitlines():
            assert ritzfem(*shlex.split(command)[1:]).status == 0
        for code in blocks(page, "python"):
            exec(code, {})
            assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code)

    return run


def test_the_tutorial(follow):
    Path("footing.toml").write_text(blocks("tutorial.md", "toml")[0], encoding="utf-8")
    follow("tutorial.md")
    stated = re.findall(r"\| (\w+) \| ([\d.]+) \| (\S+) \| (\w+) \|", (DOCS / "tutorial.md").read_text("utf-8"))
    with Path("report/probes.csv").open(encoding="utf-8") as file:
        found = [(row["probe"], float(row["fem"]), row["unit"], row["verdict"]) for row in csv.DictReader(file)]
    assert found == [(name, pytest.approx(float(value), rel=1e-3), *rest) for name, value, *rest in stated]
    assert Path("moment.png").exists()


def test_the_page_on_reports(follow):
    follow("reports.md")
    assert {path.name for path in Path().rglob("*.*")} == {"raft.png", "slab.png", "slab-structure.vtu"}


def test_the_page_on_sources(follow):
    follow("sources.md")
    quoted = re.findall(r"^\| [^|]+ \| ([\d.]+) \| [\d.]+ \|", (DOCS / "sources.md").read_text("utf-8"), re.MULTILINE)
    printed = {entry.printed for example in record.examples().values() for entry in example.entries}
    assert len(quoted) == 11 and set(quoted) <= printed
    assert Path("record/sources.csv").exists()
