"""The structures' fast operators against plain scikit-fem assembly of the textbook forms."""

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from skfem import Basis, BilinearForm, ElementQuadBFS, ElementTriArgyris, MeshQuad, MeshTri
from skfem.helpers import dd, ddot, trace

import cases
from fem.core.energy import DEFLECTION
from fem.plans.polar.space import Space as Rings
from fem.plans.polygon.argyris import Argyris
from fem.plans.polygon.triangles import Sizes, Triangulation
from fem.plans.tensor.space import Form, Space
from fem.solver import stated

NU, USUAL, IN_ZONE = 0.27, 4e6, 1.1e7


def problem(structure):
    return stated(
        cases.Case(structure=structure, ground=cases.Winkler(modulus=2e7), loads=[cases.Uniform(pressure=1e4)])
    )


def kirchhoff(rigidity):
    return BilinearForm(
        lambda u, v, w: rigidity(*w.x) * ((1 - NU) * ddot(dd(u), dd(v)) + NU * trace(dd(u)) * trace(dd(v)))
    )


def test_kronecker_products_are_the_matrix_of_bicubic_elements():
    zone = cases.Zone(x=(-0.4, 1.5), y=(0.3, 1.0), rigidity=IN_ZONE)
    body = problem(cases.RectangularPlate(length=3.0, width=2.0, rigidity=USUAL, nu=NU, zones=[zone])).body
    knots = np.array([-1.5, -0.4, 0.5, 1.5]), np.array([-1.0, 0.3, 1.0])
    space = Space.on(body, knots, 3, (0, 0), False)
    basis = Basis(MeshQuad.init_tensor(*knots), ElementQuadBFS(), intorder=8)
    plain = kirchhoff(lambda x, y: np.where((x > -0.4) & (y > 0.3), IN_ZONE, USUAL)).assemble(basis).toarray()
    change, (x, y) = np.zeros((basis.N, space.size)), basis.mesh.p
    for dofs, (i, j) in zip(basis.nodal_dofs, [(0, 0), (1, 0), (0, 1), (1, 1)]):
        change[dofs] = (space.x.at(x, i)[:, :, None] * space.y.at(y, j)[:, None]).reshape(len(x), -1)
    wanted, form, every = change.T @ plain @ change, Form(body.elastic, space), np.eye(space.size)
    root = space.energy_root(body.bending) @ every
    for found in (form.matrix(np.arange(space.size)), np.array([*map(form, every)]), root.T @ root):
        assert_allclose(found, wanted, atol=1e-9 * wanted.max())
    assert_allclose(form.diagonal, wanted.diagonal(), atol=1e-9 * wanted.max())


@pytest.mark.parametrize("n", [0, 1, 4])
def test_the_roots_of_ring_elements_multiply_to_the_matrix_of_a_harmonic(n):
    zone = cases.Zone(radius=(1.9, 3.0), rigidity=IN_ZONE)
    ring = problem(cases.AnnularPlate(inner_radius=1.5, radius=3.0, rigidity=USUAL, nu=NU, zones=[zone]))
    space = Rings(ring, np.array([1.5, 1.7, 1.9, 2.2, 2.6, 3.0]), 6)

    def curvatures(u, r):
        return u.hess[0, 0], u.grad[0] / r - n**2 * u / r**2, n * (u.grad[0] / r - u / r**2)

    @BilinearForm
    def harmonic(u, v, w):
        (a, b, c), (d, e, f) = curvatures(u, r := w.x[0]), curvatures(v, r)
        return np.where(r > 1.9, IN_ZONE, USUAL) * (a * d + b * e + NU * (a * e + b * d) + 2 * (1 - NU) * c * f) * r

    columns, root = space.columns(min(n, 2)).toarray(), space.root(ring.body.bending, n)
    wanted = columns.T @ harmonic.assemble(Basis(space.axis.mesh, space.axis.element, intorder=24)) @ columns
    assert ring.body.fields == (DEFLECTION,)
    assert_allclose(root.T @ root, wanted, atol=1e-9 * wanted.max())


def test_argyris_triangles_have_the_matrix_of_scikit_fems_own(tmp_path):
    points = [[-1.0, -1, 0], [1.2, -0.9, 0], [0.8, 1, 0], [-1, 0.7, 0]]
    meshio.write(tmp_path / "plan.vtu", meshio.Mesh(points, {"quad": [[0, 1, 2, 3]]}))
    body = problem(cases.MeshedPlate(mesh=str(tmp_path / "plan.vtu"), rigidity=USUAL, nu=NU)).body
    element = Argyris(mesh := Triangulation(body.shape, Sizes(0.8, np.zeros(1, dtype=complex), np.full(1, 0.8))))
    basis = Basis(MeshTri(np.array([mesh.nodes.real, mesh.nodes.imag]), mesh.cells.T.copy()), ElementTriArgyris())
    wanted = kirchhoff(lambda x, y: USUAL).assemble(basis).toarray()
    # The two may point a side's normal either way, which changes signs but no eigenvalue.
    found = element.stiffness(body.bending)[0].toarray()
    assert_allclose(np.abs(found), np.abs(wanted), atol=1e-7 * wanted.max())
    assert_allclose(np.linalg.eigvalsh(found), np.linalg.eigvalsh(wanted), atol=1e-7 * wanted.max())
