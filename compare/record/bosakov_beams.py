"""Bosakov (2006), chapters 1 and 2: eigenvalues of free plates, and beams."""

import math
from collections.abc import Iterator
from fractions import Fraction

from cases import Case, Couple
from compare.record.entries import Cause, Entry, Example, Reading, combined, read, variant

_TABLE_1_1 = {
    "0": "2.871224 6.145423 9.332803 12.497296 15.652643 18.803416 21.951573 25.098094",
    "0.1": "2.918874 6.164422 9.344652 12.505916 15.659421 18.809001 21.956323 25.102220",
    "0.2": "2.961727 6.182688 9.356218 12.514387 15.666106 18.814524 21.961028 25.106324",
    "0.3": "3.000523 6.200258 9.367509 12.522712 15.672701 18.819984 21.965688 25.110388",
    "0.4": "3.035847 6.217166 9.378534 12.530893 15.679206 18.825384 21.970304 25.114419",
    "0.5": "3.068170 6.233446 9.389300 12.538934 15.685623 18.830724 21.974876 25.118417",
}
_TABLE_1_2 = {
    (0.25, "1/6"): "2.890953 6.766830 10.766801 14.871181 19.011741 23.169918",
    (0.25, "1/4"): "2.893848 6.747097 10.746975 14.854427 18.997588 23.157769",
    (0.25, "1/3"): "2.887546 6.723228 10.724975 14.836427 18.982641 23.145073",
    (0.5, "1/6"): "3.087623 9.626189 15.805781 22.060501 28.327655 34.600577",
    (0.5, "1/4"): "3.068806 9.615038 15.797284 22.053988 28.322208 34.596177",
    (0.5, "1/3"): "3.037888 9.602536 15.788251 22.047196 28.316780 34.591663",
    (0.75, "1/6"): "3.968348 18.976017 31.445820 44.005389 56.566267 69.129310",
    (0.75, "1/4"): "3.934536 18.971861 31.442836 44.003145 56.564472 69.127816",
    (0.75, "1/3"): "3.884697 18.967290 31.439692 44.000822 56.562630 69.126290",
}
MISPRINT = Cause("misprint", "A wrong digit, in the book or in its scan.")
EIGENVALUE_ACCURACY = 1e-9


def eigenvalue(plate: Case, mode: int, harmonic: int = 0) -> Reading:
    """The book's lambda, on a plate whose radius, rigidity and mass are 1."""
    return combined(math.sqrt, read(plate, "frequency", mode=mode, harmonic=harmonic))


def examples() -> Iterator[Example]:
    yield from _eigenvalues()
    yield from (_winkler(), _wedge(), _strip(), _beam_on_layer())


def _eigenvalues() -> Iterator[Example]:
    remark = "The book counts the rigid translation as lambda 1. Each frequency is lambda squared."
    entries = []
    for nu, row in _TABLE_1_1.items():
        disc = variant("modes_free_disc", structure={"nu": float(nu)})
        for i, printed in enumerate(row.split(), 2):
            cause = MISPRINT if (nu, i) == ("0.1", 9) else None
            entries.append(Entry(f"nu = {nu}, lambda {i}", printed, eigenvalue(disc, i - 1), cause))
    title = "Table 1.1: eigenvalues of a free disc"
    yield Example("table_1_1", title, "modes_free_disc", remark, entries, EIGENVALUE_ACCURACY)
    entries, last_digits = [], Cause("unknown", "The last digits of the narrowest ring's roots are off.", 1e-5)
    for (hole, nu), row in _TABLE_1_2.items():
        ring = variant("modes_free_annulus", structure={"nu": float(Fraction(nu)), "inner_radius": hole})
        for i, printed in enumerate(row.split(), 2):
            cause = MISPRINT if (hole, nu, i) == (0.5, "1/6", 6) else last_digits if hole == 0.75 else None
            entries.append(Entry(f"a/b = {hole}, nu = {nu}, lambda {i}", printed, eigenvalue(ring, i - 1), cause))
    title = "Table 1.2: eigenvalues of a free annulus"
    yield Example("table_1_2", title, "modes_free_annulus", remark, entries, EIGENVALUE_ACCURACY)


def _winkler() -> Example:
    base, entries = "winkler_bosakov_table_1_3", []
    beam, short = variant(base), Cause("truncation", "Three terms of the series.")
    rows = {
        ("Settlement × 1e4", "settlement", 1e4): ("1.00224", "1.00246", "1.00247", "1.00250"),
        ("Moment", "moment_x", 1.0): ("1.56011", "2.01577", "2.05388", "2.49723"),
    }
    for (label, quantity, factor), printed in rows.items():
        for basis, figure in zip(("powers", "trigonometric", "modes"), printed):
            own = read(variant(beam, semi_analytic={"basis": basis, "terms": 3}), quantity, factor)
            entries.append(Entry(f"{label}, {basis}", figure, read(beam, quantity, factor), short, own))
        entries.append(Entry(f"{label}, exact", printed[3], read(beam, quantity, factor)))
    remark = "At the centre, in m and kN m. Three terms give the settlement well, and the moment up to 38% low."
    return Example("table_1_3", "Table 1.3: a beam on a Winkler bed, in three bases", base, remark, entries)


def _wedge() -> Example:
    base = "wedge_bosakov_example_2_1"
    pushed = read(variant(base), "slope_x", 1 / (1 - 0.3**2))
    turned = read(variant(base, loads=[Couple(moment=1.0)]), "slope_x", 1 / (1 - 0.3**2))
    offset = combined(lambda force, moment: -force / moment, pushed, turned)
    matrix = Cause("mistake", "The matrix (2.34) has the wrong sign and weights, and these figures follow from it.")
    logarithm = Cause("approximation", "The logarithmic term of the kernel alone.")
    entries = [
        Entry("Tilt per force, in 1 / (E* l)", "1.17602", pushed, matrix),
        Entry("Tilt per moment, in 1 / (E* l²)", "-4.79484", turned, matrix),
        Entry("Offset of a force that gives no tilt, e / l", "0.24527", offset, matrix),
        Entry("The same, quoted from its reference 14", "0.27685", offset, logarithm),
    ]
    remark = "E* = E / (1 - nu²). The book blames the gap on its reference, but the reference is the nearer of the two."
    return Example("example_2_1", "Example 2.1: a stamp on a quarter-plane", base, remark, entries)


def _strip() -> Example:
    base, stamp = "layer_bosakov_example_2_2", variant("layer_bosakov_rigid_stamp")
    matrix = Cause("unknown", "The printed matrix C is wrong, and no truncation of the series (2.43) gives it.")
    quoted = read(variant(stamp, ground={"nu": 0.3}), "settlement", 1 / (1 - 0.3**2))
    entries = [
        Entry("Beam's centre, from the printed series", "0.4715", read(variant(base), "settlement", 9 / 8), matrix),
        Entry("Rigid stamp, nu = 1/3", "0.391", read(stamp, "settlement", 9 / 8), matrix),
        Entry("Rigid stamp, nu = 0.3, quoted from its reference 14", "0.362", quoted),
    ]
    remark = "Settlements in P / E*. The book puts 0.391 against 0.362 down to nu, but settlement falls as nu rises."
    return Example("example_2_2", "Example 2.2: a beam on a bonded layer", base, remark, entries)


def _beam_on_layer() -> Example:
    base = "bosakov_2_3_beam_on_smooth_layer"
    beam, rigid = variant(base), variant("bosakov_2_3_rigid_10_to_1", loads=[Couple(moment=1.0)])
    modes = variant(beam, semi_analytic={"basis": "modes", "terms": 5, "cross_shape": "axis"})
    shaped = read(variant(rigid, semi_analytic={"cross_shape": "axis"}), "slope_x")
    few = Cause("mistake", "Five modes are too few under a couple, and the printed matrix C is faulty too.")
    faulty = Cause("mistake", "The faulty matrix C, and then the fixed shape (2.46) of the pressure across the beam.")
    rotations = [read(case, "slope_x", math.pi * 0.1) for case in (beam, modes)]
    entries = [
        Entry("Rotation from the printed series, in M / (π E* b l²)", "13.99", rotations[0], few, rotations[1]),
        Entry("Tilt of a rigid beam on a half-space, in M / (E* l³)", "1.792", read(rigid, "slope_x"), faulty, shaped),
        Entry(
            "The same, quoted from Gorbunov-Posadov",
            "2.088",
            read(rigid, "slope_x"),
            Cause("approximation", "An earlier approximate solution."),
        ),
    ]
    remark = "The book's b/l = 10 is a misprint for l/b = 10, and its flexibility lacks a factor π."
    return Example("example_2_3", "Example 2.3: a beam under a couple on a smooth layer", base, remark, entries, 1e-5)
