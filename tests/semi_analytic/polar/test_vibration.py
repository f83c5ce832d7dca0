"""Frequencies and mode shapes of discs and rings."""

import math

import numpy as np
import pytest

import cases
import semi_analytic
from semi_analytic.plans.polar.bessel import BesselModes
from semi_analytic.plans.polar.green import Bending
from semi_analytic.plans.polar.grid import Grid, Zone
from tests.levels import round_plate

A, D, MASS = 2.6, 4.4e5, 310.0

# Bosakov 2006, tables 1.1 and 1.2. Entries marked * are corrected: the printed ones do not satisfy his (1.50), (1.54).
TABLES = {
    (0, 0.0): "2.871224 6.145423 9.332803 12.497296 15.652643 18.803416 21.951573 25.098094",
    (0, 0.1): "2.918874 6.164422 9.344652 12.505916 15.659421 18.809001 21.956323 25.102226*",
    (0, 0.2): "2.961727 6.182688 9.356218 12.514387 15.666106 18.814524 21.961028 25.106324",
    (0, 0.3): "3.000523 6.200258 9.367509 12.522712 15.672701 18.819984 21.965688 25.110388",
    (0, 0.4): "3.035847 6.217166 9.378534 12.530893 15.679206 18.825384 21.970304 25.114419",
    (0, 0.5): "3.068170 6.233446 9.389300 12.538934 15.685623 18.830724 21.974876 25.118417",
    (0.25, 1 / 6): "2.890953 6.766830 10.766801 14.871181 19.011741 23.169918",
    (0.25, 1 / 4): "2.893848 6.747097 10.746975 14.854427 18.997588 23.157769",
    (0.25, 1 / 3): "2.887546 6.723228 10.724975 14.836427 18.982641 23.145073",
    (0.5, 1 / 6): "3.087623 9.626189 15.805781 22.060501 28.327466* 34.600577",
    (0.5, 1 / 4): "3.068806 9.615038 15.797284 22.053988 28.322208 34.596177",
    (0.5, 1 / 3): "3.037888 9.602536 15.788251 22.047196 28.316780 34.591663",
    (0.75, 1 / 6): "3.968366* 18.976017 31.445820 44.005389 56.566267 69.129310",
    (0.75, 1 / 4): "3.934540* 18.971861 31.442834* 44.003145 56.564472 69.127816",
    (0.75, 1 / 3): "3.884699* 18.967290 31.439692 44.000822 56.562630 69.126290",
}


def vibrating(hole=0.0, ground=None, **keys):
    keys = {"radius": A, "mass_per_area": MASS} | ({} if keys.get("rigid") else {"rigidity": D, "nu": 0.3}) | keys
    structure = cases.AnnularPlate(inner_radius=hole * A, **keys) if hole else cases.CircularPlate(**keys)
    return cases.Case(structure=structure, ground=ground, analysis=cases.Modes())


@pytest.mark.parametrize(("hole", "nu"), TABLES)
def test_free_plates_have_the_books_eigenvalues(hole, nu):
    expected = [float(root.rstrip("*")) for root in TABLES[hole, nu].split()]
    roots = BesselModes(round_plate(vibrating(hole, nu=nu)), 0, len(expected) + 1).roots
    assert roots == pytest.approx([0, *expected], abs=1e-6)


@pytest.mark.parametrize("hole", [0.0, 1e-4, 0.05, 0.6])
@pytest.mark.parametrize(
    ("edge", "n"), [("clamped", 0), ("simply_supported", 1), ("free", 2), ("free", 20), ("free", 100)]
)
def test_modes_are_all_the_eigenfunctions_of_the_greens_function(hole, edge, n):
    plate = round_plate(vibrating(hole, edge=edge))
    modes, zone = BesselModes(plate, n, 12), Zone(hole, 1.0)
    grid = Grid([zone], [zone.cuts(modes.panels + 8 + (n if hole < 0.01 else 0) // 4)])
    bending, area = Bending(plate, grid, n + 1), grid.jacobian(grid.t)
    shapes = modes(grid.r)
    deflections = bending.values(n, bending.amplitudes(n, shapes * area[:, None]))
    assert shapes.T * area * grid.weights @ deflections * modes.roots**4 == pytest.approx(np.eye(12), abs=1e-6)
    # Mode k has k - 1 nodal circles, so none was skipped.
    last = shapes[np.abs(shapes[:, -1]) > 1e-7, -1]
    assert np.count_nonzero(np.diff(last > 0)) == 11


def test_clamped_disc_on_springs_has_leissas_frequencies():
    """Leissa 1969, table 2.1; springs add k / m to the square of each."""
    got = semi_analytic.solve(vibrating(ground=cases.Winkler(modulus=7e5), edge="clamped"))
    for harmonic, mode, square in [(0, 1, 10.2158), (1, 1, 21.2604), (0, 2, 39.771)]:
        expected = math.sqrt((square**2 * D / A**4 + 7e5) / MASS)
        assert got.field("frequency", mode=mode, harmonic=harmonic) == pytest.approx(expected, rel=1e-5)
    assert got.field("settlement", [A, 0], [0, 1.3], mode=1, harmonic=1) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("stiffness", [{"rigid": True}, {"rigidity": 1e17}])
def test_stiff_disc_bounces_and_rocks_on_the_half_spaces_stiffness(stiffness):
    """Boussinesq's 2 a E* and Abramov's 4 a^3 E* / 3."""
    got, modulus = semi_analytic.solve(vibrating(ground=cases.HalfSpace(E=2e7, nu=0.4), **stiffness)), 2e7 / 0.84
    assert got.field("frequency") ** 2 == pytest.approx(2 * modulus / (math.pi * A * MASS), rel=1e-8)
    assert got.field("frequency", harmonic=1) ** 2 == pytest.approx(16 * modulus / (3 * math.pi * A * MASS), rel=1e-8)
