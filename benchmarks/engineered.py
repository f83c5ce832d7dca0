"""One footing, 8 m long and 0.8 m thick, in each shape and theory, on three grounds, with one addition at a time."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import cases

SHAPES: dict[str, tuple[Any, dict[str, float], dict[str, tuple[float, float]]]] = {
    "plane strain": (cases.Beam, {"length": 8.0}, {"x": (-0.6, 1.6)}),
    "beam": (cases.Beam, {"length": 8.0, "width": 1.2}, {"x": (-0.6, 1.6)}),
    "disc": (cases.CircularPlate, {"radius": 4.0}, {"radius": (0.0, 1.5)}),
    "rectangle": (cases.RectangularPlate, {"length": 8.0, "width": 6.0}, {"x": (-0.6, 1.6), "y": (-1.0, 1.0)}),
}
"""The class, its size, and the shape of a thickening."""
GROUNDS = (
    cases.Winkler(modulus=4e7),
    cases.Pasternak(modulus=4e7, shear=6e7),
    cases.Layer(E=2e8, nu=0.3, thickness=6.0, base="bonded"),
)


def footings(shape: str, theory: str) -> Iterator[tuple[str, cases.Case]]:
    kind, size, zone = SHAPES[shape]
    column: cases.Disc | cases.Patch = cases.Disc(pressure=2e6, radius=0.5)
    if shape != "disc":
        column = cases.Patch(pressure=2e6, x=(0.1, 0.9), y=(-0.4, 0.4) if shape == "rectangle" else None)
    loads = cases.Uniform(pressure=2e4), column
    piles = [cases.Support(x=x, stiffness=4e8, radius=None if kind is cases.Beam else 0.3) for x in (-2.0, 2.5)]
    additions: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
        "nothing": ({}, {}),
        "a zone": ({"zones": [cases.Zone(thickness=1.2, **zone)]}, {}),
        "piles": ({}, {"supports": piles}),
        "a clamped side": ({"edge": "clamped" if shape == "disc" else cases.Edges(x_min="clamped")}, {}),
        "a curvature": ({}, {"loads": (*loads, cases.Curvature(curvature=3e-4))}),
        "modes": ({"mass_per_area": 2000.0}, {"loads": (), "analysis": cases.Modes()}),
    }
    for ground, (name, (own, others)) in product(GROUNDS, additions.items()):
        structure = kind(E=3e10, nu=0.2, thickness=0.8, theory=theory, **size, **own)
        keys = {"plane_strain": shape == "plane strain", "structure": structure, "ground": ground, "loads": loads}
        yield f"{name}, {ground.kind}", cases.Case(**keys | others)
