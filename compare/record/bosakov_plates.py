"""Bosakov (2006), chapters 3 and 4: round and rectangular plates. Bosakov, Genfoud and Shutov (2002)."""

import math
from collections.abc import Iterator
from statistics import fmean

from cases import Case, Couple, HalfSpace, Point
from compare.record.bosakov_beams import EIGENVALUE_ACCURACY, MISPRINT, eigenvalue
from compare.record.entries import Cause, Entry, Example, combined, read, variant

_ROOTS = {
    0: "3.0005285 6.2002579 9.3675093 12.522712",
    4: "4.6728110 8.5756990 11.9344435 15.1996864",
    8: "9.0390454 13.4828015 17.0859176 20.5103651",
}
_QUOTED = Cause("approximation", "An earlier approximate solution.")
_HALF_SPACE = HalfSpace(E=0.91, nu=0.3)
"""The catalogue's examples have E* = E / (1 - nu²) = 1."""
_FORCE, _MOMENT = [Point(force=1.0)], [Couple(moment=1.0)]


def examples() -> Iterator[Example]:
    yield from (_disc(), _annulus(), _round_stamp(), _roots(), _cross(), _square(), _square_stamp(), _quarter_space())


def zhemochkin_examples() -> Iterator[Example]:
    base = "disc_off_centre_force"
    disc = variant(base)
    cells = variant(disc, semi_analytic={"method": "zhemochkin"})
    places = {"Under the force": 0.25, "Centre": 0.0, "Near edge": 1.0, "Far edge": -1.0}
    entries = [
        Entry(label, None, read(disc, "settlement", x=x), None, read(cells, "settlement", x=x))
        for label, x in places.items()
    ]
    remark = (
        "Settlements in P / (E* b), with Zhemochkin's method as the source's. The paper draws its results and prints"
        " neither values nor the plate's nu, taken here as 1/6. The sum in its (8) is twice too large, and so are the"
        " coefficients of (11) that follow from it."
    )
    yield Example("example", "A disc under a force off its centre", base, remark, entries, 1e-5)


def _disc() -> Example:
    base = "disc_smooth_layer_uniform"
    disc = variant(base)
    modes = variant(disc, semi_analytic={"basis": "modes", "terms": 5})
    stated = variant(disc, structure={"nu": 1 / 6, "rigidity": math.pi / 1000})
    sign = Cause("mistake", "The kernel's b3 was used with the wrong sign, and a column of the matrix lacks a √2.")
    few = Cause("mistake", "The same two slips, and five modes are far too few for a moment.")
    rows = (
        ("Settlement of the centre", "settlement", 0.0, "1.030", sign),
        ("Settlement of the edge", "settlement", 1.0, "0.647", sign),
        ("Moment at the centre", "moment_x", 0.0, "0.00022", few),
    )
    entries = [
        Entry(label, printed, read(disc, quantity, x=x), cause, read(modes, quantity, x=x))
        for label, quantity, x, printed, cause in rows
    ]
    entries += [Entry(f"{row[0]}, data as stated", None, read(stated, row[1], x=row[2])) for row in rows]
    remark = (
        "From the printed series, in q a / E* and q a². It was worked with nu = 0.2 and E* a³ / D = 1000,"
        " though the text states 1/6 and 1000 / π."
    )
    return Example("section_3_1", "Section 3.1: a disc on a smooth layer", base, remark, entries, 1e-6)


def _annulus() -> Example:
    base = "annulus_smooth_layer_uniform"
    wrong = Cause("unknown", "The printed pressure carries a tenth of the load, and the ring tilts the wrong way.")
    places = {"Inner edge": (0.5, "0.894"), "Middle": (0.75, "1.042"), "Outer edge": (1.0, "1.143")}
    ring = variant(base)
    entries = [Entry(label, printed, read(ring, "settlement", x=x), wrong) for label, (x, printed) in places.items()]
    root = eigenvalue(variant("modes_free_annulus"), 4)
    entries.append(Entry("Eigenvalue lambda 5", "22.06005009", root, MISPRINT))
    remark = "Settlements from the printed series, in q b / E*."
    return Example("section_3_2", "Section 3.2: an annulus on a smooth layer", base, remark, entries, 1e-6)


def _round_stamp() -> Example:
    base = "rigid_disc_smooth_layer"
    pushed, turned = variant(base, loads=_FORCE), variant(base, loads=_MOMENT)
    copied = Cause("mistake", "The printed matrix is that of section 3.1, with a/h = 1 and the wrong sign of b3.")
    doubled = Cause("unknown", "The printed matrix is wrong; its second diagonal entry is about doubled.")
    stray = Cause("misprint", "The formula has a stray π: 3 / (4π) for 3/4.")
    entries = [
        Entry("Half-space: settlement", "0.5000", read(variant(pushed, ground=_HALF_SPACE), "settlement")),
        Entry("Half-space: tilt", "0.2387", read(variant(turned, ground=_HALF_SPACE), "slope_x"), stray),
        Entry("Layer: settlement", "0.25433", read(pushed, "settlement"), copied),
        Entry("Layer: tilt", "0.7291", read(turned, "slope_x"), doubled),
    ]
    remark = "From the printed formulas and matrices. Settlements are in R / (E* a), and tilts in M / (E* a³)."
    return Example("section_3_3", "Section 3.3: a rigid disc under a force and a moment", base, remark, entries)


def _roots() -> Example:
    disc, entries = variant("modes_free_disc"), []
    for harmonic, row in _ROOTS.items():
        for mode, printed in enumerate(row.split(), 1):
            cause = MISPRINT if (harmonic, mode) == (0, 1) else None
            label = f"Harmonic {harmonic}, lambda {mode + (harmonic == 0)}"
            entries.append(Entry(label, printed, eigenvalue(disc, mode, harmonic), cause))
    title, remark = "Section 3.4: eigenvalues of a free disc", "Each frequency is lambda squared; nu = 0.3."
    return Example("section_3_4_roots", title, "modes_free_disc", remark, entries, EIGENVALUE_ACCURACY)


def _cross() -> Example:
    base = "bosakov_3_4_cross_load"
    lost = Cause("mistake", "The ground is all but missing from harmonics 4 and 8, and mis-transformed in harmonic 0.")
    places = {
        "Centre": (0.0, 0.0, "1.770"),
        "Middle of an arm": (0.5, 0.0, "2.337"),
        "End of an arm": (1.0, 0.0, "4.847"),
        "Edge, between arms": (math.sqrt(0.5), math.sqrt(0.5), "-0.070"),
    }
    disc = variant(base)
    entries = [Entry(name, figure, read(disc, "settlement", x=x, y=y), lost) for name, (x, y, figure) in places.items()]
    remark = "Settlements from the printed series, in q / E*. The book's load is not uniform: it grows as 2 q r / a."
    return Example("section_3_4", "Section 3.4: a disc under a cross-shaped load", base, remark, entries, 1e-5)


def _square() -> Example:
    base = "bosakov_4_1_square_plate"
    plate, rigidity = variant(base), math.pi / 10
    nodes = [math.cos((2 * i + 1) * math.pi / 24) for i in range(6)]
    mean = combined(lambda *w: fmean(w), *(read(plate, "settlement", rigidity, x=x, y=y) for x in nodes for y in nodes))
    entries = [
        Entry("Coefficient A00", "5.54787", mean, Cause("unknown", "About the flexibility, 10, times too large.")),
        Entry("Centre", None, read(plate, "settlement", rigidity)),
        Entry("Corner", None, read(plate, "settlement", rigidity, x=1.0, y=1.0)),
    ]
    remark = (
        "Settlements in q a⁴ / D. A00 is their mean with Chebyshev's weight, here over 12 by 12 nodes."
        " The book gives no nu for the plate; it is taken as 1/6."
    )
    return Example("example_4_1", "Example 4.1: a square plate on a half-space", base, remark, entries, 1e-5)


def _square_stamp() -> Example:
    base = "bosakov_table_4_1_rigid_square"
    settlement = read(variant(base), "settlement")
    one_term = read(variant(base, semi_analytic={"terms": 1}), "settlement")
    cut = Cause("approximation", "One pressure term, with its integral summed short: the two errors partly cancel.")
    entries = [
        Entry("The author", "0.4363", settlement, cut, one_term),
        Entry("Quoted from Borodachev", "0.4265", settlement, _QUOTED),
        Entry("Quoted from Gorbunov-Posadov", "0.46", settlement, _QUOTED),
    ]
    title = "Table 4.1: a rigid square on a half-space"
    return Example("table_4_1", title, base, "Settlement in R / (E* a).", entries, 1e-5)


def _quarter_space() -> Example:
    base = "bosakov_4_2_quarter_space"
    image = Cause("approximation", "An image kernel that ignores nu, with four terms and coarse quadrature.")
    slip = Cause("misprint", "The book's own matrix gives 0.587661; the rest is its image kernel and four terms.")
    printed = {
        "Square": (2.0, "0.567661", "-0.034997", "0.583403", "0.46", "0.57"),
        "b/a = 2": (4.0, "0.437601", "-0.028562", "0.34689", "0.3182", "0.322"),
    }
    entries = []
    for shape, (width, *figures) in printed.items():
        pushed = variant(base, structure={"width": width})
        turned = variant(pushed, loads=_MOMENT)
        rows: list[tuple[str, Case, str]] = [
            ("settlement", pushed, "settlement"),
            ("tilt per force", pushed, "slope_x"),
            ("tilt per moment", turned, "slope_x"),
        ]
        for (label, case, quantity), figure in zip(rows, figures):
            own = read(variant(case, semi_analytic={"kernel": "image", "terms": 1}), quantity)
            cause = slip if figure == "0.567661" else image
            entries.append(Entry(f"{shape}: {label}", figure, read(case, quantity), cause, own))
        for (label, case, quantity), figure in zip(rows[::2], figures[3:]):
            whole = read(variant(case, ground=_HALF_SPACE), quantity)
            entries.append(Entry(f"{shape} on a half-space, quoted: {label}", figure, whole, _QUOTED))
    remark = "In R / (E* a), R / (E* a²) and M / (E* a³). The true values depend on the ground's nu, here 0.3."
    return Example("example_4_2", "Example 4.2: a stamp near the edge of a quarter-space", base, remark, entries, 1e-4)
