"""Time to reach an accuracy on the rigid square on a half-space, beside other programs, on one thread.

Each peer is timed on the first of its models that is accurate enough, without the search for it. Ritzfem is timed on
its whole refinement, which also yields the error estimate. Needs the `peers` extra.

    python -m benchmarks.peers
"""

import math
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import cases

EXACT = 1 / (2 * math.pi * 0.3667874)
"""Settlement in units of R (1 - nu^2) / (E a), from the capacitance of the unit square."""
NU = 0.3
SHEAR, LAME = 1 / (2 + 2 * NU), NU / ((1 + NU) * (1 - 2 * NU))

STAMP = cases.Case(
    structure=cases.RectangularPlate(length=2.0, width=2.0, rigid=True),
    ground=cases.HalfSpace(E=1 - NU**2, nu=NU),
    loads=(cases.Point(force=1.0),),
    probes=(cases.Probe(name="w", quantity="settlement"),),
)


def ritzfem(side: str, tolerance: float) -> float:
    return float(import_module(side).solve(STAMP, tolerance, fields=False).probes["w"].value)


def _from_energy(quarter: float) -> float:
    """From u' K u of a quarter model with E = 1 under a unit settlement."""
    return 1 / (4 * quarter * (1 - NU**2))


def ngsolve(degree: int, layers: int, shells: int) -> float:
    """hp tetrahedra in nested cubes, graded into the stamp's edges and condensed."""
    import ngsolve as ng
    from netgen import occ

    ng.SetNumThreads(1)
    cubes = [occ.Box((0, 0, 0), (3**i,) * 3) for i in range(shells + 1)]
    for i, cube in enumerate(cubes):
        cube.faces.name = "outer" if i == shells else "inner"
        for axis, name in ((occ.X, "x"), (occ.Y, "y"), (occ.Z, "free" if i else "stamp")):
            cube.faces.Min(axis).name = name
    base = cubes[0].faces.Min(occ.Z)
    for edge in (base.edges.Max(occ.X), base.edges.Max(occ.Y)):
        edge.hpref = 1
    base.vertices.Max(occ.X + occ.Y).hpref = 1
    solid = occ.Glue([cubes[0], *(larger - smaller for smaller, larger in pairwise(cubes))])
    mesh = ng.Mesh(occ.OCCGeometry(solid).GenerateMesh(maxh=3**shells, grading=0.8))
    mesh.RefineHP(layers, 0.2)
    space = ng.VectorH1(mesh, order=degree, dirichletx="outer|x", dirichlety="outer|y", dirichletz="outer|stamp")
    first, second = (ng.Sym(ng.grad(u)) for u in space.TnT())
    form = 2 * SHEAR * ng.InnerProduct(first, second) + LAME * ng.Trace(first) * ng.Trace(second)
    K = ng.BilinearForm(form * ng.dx, symmetric=True, condense=True).Assemble().mat
    u = ng.GridFunction(space)
    u.Set((0, 0, 1), definedon=mesh.Boundaries("stamp"))
    u.vec.data -= K.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * (K * u.vec).Evaluate()
    return _from_energy(ng.InnerProduct(u.vec, (K * u.vec).Evaluate()))


def plain_scikit_fem(steps: int) -> float:
    """Quadratic hexahedra on a graded tensor mesh, assembled and factorised."""
    import skfem
    from skfem.models.elasticity import linear_elasticity

    near, far = 0.25 ** np.arange(1, steps), 4.0 ** np.arange(steps + 1)
    plan, depth = np.sort(np.r_[0, 1 - near, 1, 1 + near, 1 + far]), np.sort(np.r_[0, near, far])
    basis = skfem.Basis(
        skfem.MeshHex.init_tensor(plan, plan, depth), skfem.ElementVector(skfem.ElementHex2()), intorder=4
    )
    K, (x, y, z), way = linear_elasticity(LAME, SHEAR).assemble(basis), basis.doflocs, np.arange(basis.N) % 3
    stamp = (way == 2) & (z < 1e-9) & (np.maximum(x, y) < 1 + 1e-9)
    outer = np.isclose(np.maximum(x, y), plan[-1]) | np.isclose(z, depth[-1])
    fixed = stamp | outer | ((way == 0) & (x < 1e-9)) | ((way == 1) & (y < 1e-9))
    u = skfem.solve(*skfem.condense(K, x=stamp.astype(float), D=np.flatnonzero(fixed)))
    return _from_energy(u @ K @ u)


def contact_mechanics(cells: int) -> float:
    """Constant pressure on equal squares, by FFT and conjugate gradients."""
    from ContactMechanics import FreeFFTElasticHalfSpace
    from scipy.sparse.linalg import LinearOperator, cg

    half_space = FreeFFTElasticHalfSpace((cells, cells), 1.0, (2.0, 2.0))

    def settlement(forces: Any) -> Any:
        return -half_space.evaluate_disp(forces.reshape(cells, cells))[:cells, :cells].ravel()

    forces, _ = cg(LinearOperator((cells**2, cells**2), settlement, dtype=float), np.ones(cells**2), rtol=1e-5)
    return float(1 / abs(forces.sum()))


def timed(model: Callable[[], float]) -> tuple[float, float]:
    """CPU seconds and relative error, with whatever ritzfem has cached from earlier runs thrown away."""
    for module in [module for name, module in sys.modules.items() if name.startswith(("fem", "semi_analytic"))]:
        for member in vars(module).values():
            if hasattr(member, "cache_clear"):
                member.cache_clear()
    start = time.process_time()
    value = model()
    return time.process_time() - start, abs(value / EXACT - 1)


def race(name: str, accuracy: float, models: Iterable[Callable[[], float]]) -> None:
    """The best run of the first model that is accurate enough, or else of the last. Quick ones get more tries."""
    for model in models:
        seconds, error = timed(model)
        if error <= accuracy:
            break
    seconds = min(seconds, *(timed(model)[0] for _ in range(9 if seconds < 2 else 2)))
    print(f"| {name} | {accuracy:.0e} | {error:.1e} | {seconds:.3g} |", flush=True)


if __name__ == "__main__":
    print("| program | asked | true error | CPU seconds |\n|---|---|---|---|")
    with threadpool_limits(1):
        race("ritzfem, finite elements", 2e-4, [partial(ritzfem, "fem", 2e-4)])
        race("NGSolve", 2e-4, [partial(ngsolve, *level) for level in ((4, 3, 8), (4, 4, 9), (5, 4, 9), (6, 4, 10))])
        race("plain scikit-fem", 2e-4, [partial(plain_scikit_fem, 3)])
        race("ritzfem, semi-analytic", 1e-3, [partial(ritzfem, "semi_analytic", 1e-3)])
        race("ContactMechanics", 1e-3, [partial(contact_mechanics, cells) for cells in (256, 320, 360, 400, 512)])
