"""Runs the examples of the manual, and holds them to what its pages say."""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest

from cases.files.schema import schema
from compare import record

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted((ROOT / "docs").glob("*.md"))}
EXAMINED = {"own-mesh.md", "reports.md", "sources.md", "tutorial.md"}
"""These pages have tests of their own."""


@pytest.fixture
def follow(ritzfem, capsys, flat):
    """Does as a page says.

    A block that opens with `# NAME` is that file, `# exit N` is a status, and a comment after `print` is its output.
    """

    def run(page):
        for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", PAGES[page]):
            if name := re.match(r"# (\w+\.\w+)\n", block):
                Path(name[1]).write_text(block, encoding="utf-8")
            elif language == "console":
                for command, status in re.findall(r"(?m)^\$ ritzfem (.*?)(?: +# exit (\d))?$", block):
                    done = ritzfem(*shlex.split(command))
                    assert done.status == int(status or 0), command + done.err
            elif language == "python":
                exec(block, names := {})
                if said := re.findall(r"print\(.*  # (.*)", block):
                    assert capsys.readouterr().out.splitlines() == said
                for test in [function for name, function in names.items() if name.startswith("test_")]:
                    test()

    return run


@pytest.mark.parametrize(
    "page", [page for page, text in PAGES.items() if page not in EXAMINED and re.search("```(console|python)", text)]
)
def test_the_examples_run(follow, page):
    follow(page)


def test_the_tutorial(follow):
    follow("tutorial.md")
    stated = re.findall(r"\| (\w+) \| ([\d.]+) \| (\S+) \| (\w+) \|", PAGES["tutorial.md"])
    with Path("report/probes.csv").open(encoding="utf-8") as file:
        found = [(row["probe"], float(row["fem"]), row["unit"], row["verdict"]) for row in csv.DictReader(file)]
    assert found == [(name, pytest.approx(float(value), rel=1e-3), *rest) for name, value, *rest in stated]
    assert Path("moment.png").exists()


def test_the_page_on_reports(follow):
    follow("reports.md")
    assert {path.name for path in Path().rglob("*.*")} == {"raft.png", "slab.png", "slab-structure.vtu"}


def test_the_page_on_sources(follow):
    follow("sources.md")
    quoted = re.findall(r"(?m)^\| [^|]+ \| ([\d.]+) \| [\d.]+ \|", PAGES["sources.md"])
    printed = {entry.printed for example in record.examples().values() for entry in example.entries}
    assert len(quoted) == 11 and set(quoted) <= printed
    assert Path("record/sources.csv").exists()


def test_the_page_on_own_meshes(follow, ritzfem):
    shutil.copytree(ROOT / "meshes", "meshes")
    follow("own-mesh.md")
    stated = re.findall(r"(?m)^\| `(\S+\.msh)` .* ([\d.]+)% low \|", PAGES["own-mesh.md"])
    assert len(stated) == 2
    exact = 1.2e6 * (1 - 0.3**2) / (2 * 1.5 * 45e6)  # Boussinesq's rigid disc, with the data of the page's case
    for mesh, percent in stated:
        Path("each.toml").write_text(Path("footing.toml").read_text().replace("footing_coarse.msh", mesh))
        found = ritzfem("solve", "each.toml", "--method", "fem", "--json", "-").json["probes"]["settlement_centre"]
        assert round(100 * (1 - found["value"] / exact), len(percent.partition(".")[2])) == float(percent)


def test_the_case_reference_names_every_key_and_choice():
    text, whole = PAGES["cases.md"], schema()
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))
    keys = [pair for part in (whole, *whole["$defs"].values()) for pair in part["properties"].items()]
    words = {word for key, entry in keys for word in (key, *entry.get("enum", [entry.get("const", key)]))}
    assert {word for word in words if isinstance(word, str)} - named == set()
