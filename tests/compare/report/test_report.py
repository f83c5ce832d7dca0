"""What a checking engineer finds in a report's files."""

import csv
import html
import pickle
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import cases
import compare
from compare import report
from compare.report.blocks import Gallery, Table
from compare.report.sketch import sketches
from compare.view import rendering

TITLE = "Slab <script>alert(1)</script> & $x$ | *y*"
PROBES = """
[[probes]]
name = "=1+1"
quantity = "settlement"
x = 1.25

[[probes]]
name = "<img src=x onerror=alert(2)>"
quantity = "moment_x"
x = -0.5
expected = 1.0
source = "a guess, </li> and a wrong one"
"""


@pytest.fixture
def awkward(ritzfem, slab):
    def make():
        case = slab("slab.toml", ('"Slab"', f'"{TITLE}"'), extra=PROBES)
        slab("broken.toml", ("nu = 0.2", "nu = 0.7"))
        assert ritzfem("compare", case, "broken.toml", "--out", "out").status == 2
        return Path("out").absolute()

    return make


def section(chapter, heading):
    return next(s.blocks for s in chapter.sections if s.heading == heading)


def rows(chapter, heading):
    table = next(block for block in section(chapter, heading) if isinstance(block, Table))
    return {row[0].text: row[1:] for row in table.cells}


def chapter_of(case, folder, tolerance=None):
    return report.chapter(compare.run(cases.load(case) if isinstance(case, str) else case, tolerance), folder, "case")


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium (Debian: chromium)")
def test_chromium_shows_it_whole_and_offline_on_a_laptop_a_phone_and_paper(awkward):
    playwright = pytest.importorskip("playwright.sync_api")
    address, trouble, requests = (awkward() / "report.html").as_uri(), [], []
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for event in ("console", "pageerror", "dialog", "requestfailed"):
            page.on(event, lambda message: trouble.append(message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) >= 7 and min(widths) > 0
        assert page.locator("script").count() == 0
        assert page.locator("h2.case").inner_text() == f"1. {TITLE}"
        assert page.evaluate("[...document.links].every(link => document.querySelector(link.hash))")
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 800})
            wide = "[document.documentElement, ...document.querySelectorAll('.table')]"
            assert page.evaluate(f"{wide}.every(box => box.scrollWidth <= box.clientWidth)")
        assert 3 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 8
    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [address]


def test_the_users_text_stays_text_and_a_lost_case_is_not_hidden(awkward, flat):
    folder = awkward()
    page, markdown = (folder / "report.html").read_text("utf-8"), (folder / "report.md").read_text("utf-8")
    assert "<script" not in page and "<img src=x" not in page
    assert TITLE in html.unescape(page)
    assert r"Slab \<script\>alert(1)\</script\> \& \$x\$ \| \*y\*" in markdown
    with (folder / "probes.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["probe"] == "'=1+1"
    for text in (page, markdown):
        assert "Verdict: inconclusive. Of 2 cases, 1 agree, 1 without a result." in text
        assert "structure.nu" in text and "ritzfem compare" in text and "scikit-fem" in text


def test_the_tables_hold_the_comparison_and_the_case_reads_back(tmp_path, slab, flat):
    case = cases.load(slab(extra=PROBES))
    comparison = compare.run(case)
    chapter = pickle.loads(pickle.dumps(report.chapter(comparison, tmp_path, "slab")))
    report.write([chapter], [], tmp_path, "ritzfem")
    with (tmp_path / "probes.csv").open(encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    probe = comparison.probes["=1+1"]
    assert (float(first["semi_analytic"]), float(first["fem_error"])) == (probe.semi_analytic.value, probe.fem.error)
    settlement, moment = rows(chapter, "Values at the probes").values()
    assert float(settlement[1].text) == pytest.approx(probe.fem.value, abs=max(probe.fem.error, 1e-9 * probe.fem.value))
    assert (moment[4].tone, moment[5].text) == ("disagree", "agree")
    # Statics: the one force, and its lever.
    assert [cell.text for cell in rows(chapter, "Balance")["Moment, force times x"]] == ["387.5e3"] * 3
    peak = rows(chapter, "Extremes on the structure")["Bending moment Mx"][1]
    assert float(peak.text) == pytest.approx(comparison.fem.field("moment_x", 1.25), rel=1e-3)
    assert peak.detail == "x = 1.25"
    (tmp_path / "again.toml").write_text(section(chapter, "The case as given")[0].text, encoding="utf-8")
    assert cases.load(tmp_path / "again.toml") == case


def test_a_disagreement_leads_the_report(tmp_path, slab, flat):
    comparison = compare.run(cases.load(slab()))
    softer = compare.run(cases.load(slab("softer.toml", ("2.6e7", "2.5e7"))))
    chapter = report.chapter(replace(comparison, fem=softer.fem), tmp_path, "slab")
    page = report.write([chapter], [], tmp_path, "ritzfem").read_text("utf-8")
    # The springs differ by 4%, and the tolerance is 0.1%.
    assert chapter.worst.share > 30
    assert '<p class="headline disagree">Verdict: disagree.' in page


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("chimney_ring_rigid", {"Whole fields", "Extremes on the structure", "Balance"}),
        ("buckling_half_plane", set()),
        ("filippov_free_velocity", set()),
    ],
)
def test_each_family_gets_its_sections_within_two_megabytes(name, headings, tmp_path, flat):
    chapter = chapter_of(name, tmp_path, 1e-2)
    always = {"Problem", "Assumptions", "Values at the probes", "Profiles", "Fields", "Methods and convergence"}
    assert {s.heading for s in chapter.sections if s.blocks} >= always | headings
    assert chapter.notices == [rendering.ADVICE]
    report.write([chapter], [], tmp_path, "ritzfem")
    assert sum(path.stat().st_size for path in tmp_path.rglob("*")) < 2e6


def test_a_fault_in_a_picture_is_owned_up_to_and_spares_the_verdict(ritzfem, slab, monkeypatch):
    monkeypatch.setattr(rendering, "rendered", lambda frames: 1 / 0)
    done = ritzfem("compare", slab(), "--out", "out")
    page = Path("out/report.html").read_text("utf-8")
    assert done.status == 0 and "Verdict: agree" in page
    assert "could not be drawn (ZeroDivisionError" in done.err and "could not be drawn" in page


def test_hookes_layer_stands_beside_the_potential_ground(tmp_path, flat):
    base = rows(chapter_of("badalakha_4_layer_line", tmp_path), "Beside Hooke's law")["Base"]
    # P / 2h by Badalakha's (21); the other two by a Fourier integral that is independent of this project.
    assert [cell.text for cell in base] == ["0.5000", "0.9195", "0.8078"]
    assert base[1].detail == "this medium: 46% lower"


def test_the_contact_zone_of_a_rigid_footing_past_its_middle_third(tmp_path, flat):
    case = cases.Case(
        plane_strain=True,
        structure=cases.Beam(length=3.6, rigid=True),
        ground=cases.Winkler(modulus=3e7),
        loads=[cases.Point(force=4e5, x=1.0)],
        analysis=cases.Static(contact="tensionless"),
    )
    share, zone = rows(chapter_of(case, tmp_path), "Contact zone").values()
    # A triangle of pressure with its centroid under the force is 3 (1.8 - 1.0) long.
    assert [float(cell.text) for cell in share] == pytest.approx([2.4 / 3.6] * 2, abs=5e-3)
    for cell in zone:
        assert [float(end) for end in cell.text.split(" to ")] == pytest.approx([-0.6, 1.8], abs=0.02)


def test_outside_results_get_their_chapter(ritzfem, slab, flat):
    solution = compare.run(cases.load(slab())).fem
    places = [-3.5 + 0.25 * step for step in range(29)]
    Path("theirs.csv").write_text(
        "x,settlement\n" + "".join(f"{x},{1.05 * solution.field('settlement', x)}\n" for x in places)
    )
    assert ritzfem("check", "slab.toml", "theirs.csv", "--out", "out").status == 1
    page = Path("out/report.html").read_text("utf-8")
    assert "Verdict: disagree" in page and "theirs.csv" in page and "both sides and their difference" in page
    with Path("out/fields.csv").open(encoding="utf-8") as file:
        field = next(csv.DictReader(file))
    assert float(field["largest_difference"]) / float(field["scale"]) == pytest.approx(0.05, rel=0.02)


@pytest.mark.parametrize("name", list(cases.catalogue()))
def test_every_shipped_case_has_a_sketch_that_names_its_first_load(name):
    case = cases.load(name)
    gallery = sketches(case)
    assert isinstance(gallery, Gallery) and len(gallery.figures) == 2 - case.plane_strain
    for figure in gallery.figures:
        assert b"nan" not in figure.data and (b">L1" in figure.data) == bool(case.loads)
