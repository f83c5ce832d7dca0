"""Models the footing of footing.toml in CalculiX, for `ritzfem check` to judge.

    python footing.py coarse --box 5 --cells 2
    python footing.py good --box 1000 --cells 12
    ritzfem check footing.toml good.frd --tolerance 0.01

The ground is a cylinder of eight-node axisymmetric elements, with y upward. The footing is its surface nodes, tied
to settle together and free to slide.
"""

import argparse
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ritzfem


def lines(radius: float, box: float, cells: int) -> tuple[np.ndarray, np.ndarray]:
    """Radii and depths of the rows of nodes. The cells shrink toward the footing's edge, and grow toward the box."""
    inside = radius * (1 - np.linspace(1, 0, cells + 1) ** 3)
    steps = np.linspace(0, 1, 2 * cells + 1)
    away = radius * np.expm1(steps**2 * np.log(box))
    corners = np.r_[inside, radius + away[1:]], away
    radii, depths = (np.interp(np.arange(2 * len(c) - 1) / 2, np.arange(len(c)), c) for c in corners)
    return radii, depths


def deck(case: ritzfem.Case, box: float, cells: int) -> Iterator[str]:
    """The lines of the input file, for a box of that many radii and that many cells under the footing."""
    radii, depths = lines(case.structure.radius, box, cells)
    node = 1 + np.arange(len(radii) * len(depths)).reshape(len(radii), len(depths))
    yield "*NODE"
    for i, j in np.ndindex(node.shape):
        if not (i % 2 and j % 2):
            yield f"{node[i, j]}, {radii[i]:.10e}, {-depths[j]:.10e}, 0"
    yield "*ELEMENT, TYPE=CAX8, ELSET=GROUND"
    around = [(0, 2), (2, 2), (2, 0), (0, 0), (1, 2), (2, 1), (1, 0), (0, 1)]
    for number, (i, j) in enumerate(np.ndindex(len(radii) // 2, len(depths) // 2), 1):
        yield ", ".join(map(str, [number, *(node[2 * i + di, 2 * j + dj] for di, dj in around)]))
    yield f"*MATERIAL, NAME=SOIL\n*ELASTIC\n{case.ground.E}, {case.ground.nu}"
    yield "*SOLID SECTION, ELSET=GROUND, MATERIAL=SOIL"
    yield "*BOUNDARY"
    yield from (f"{n}, 1, 1" for n in [*node[0, :-1], *node[-1, :-1]])
    yield from (f"{n}, 1, 2" for n in node[:, -1])
    yield "*EQUATION"
    yield from (f"2\n{n}, 2, 1.0, {node[0, 0]}, 2, -1.0" for n in node[1 : 2 * cells + 1, 0])
    yield f"*STEP\n*STATIC\n*CLOAD\n{node[0, 0]}, 2, {-case.loads[0].force}"
    yield "*NODE FILE, OUTPUT=2D\nU\n*END STEP"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", help="of the job: NAME.inp is written, and CalculiX makes NAME.frd")
    parser.add_argument("--box", type=float, default=1000, help="the size of the model, in radii of the footing")
    parser.add_argument("--cells", type=int, default=12, help="along the footing's radius")
    asked = parser.parse_args()
    case = ritzfem.load(Path(__file__).with_name("footing.toml"))
    Path(f"{asked.name}.inp").write_text("\n".join(deck(case, asked.box, asked.cells)) + "\n")
    subprocess.run(["ccx", asked.name], check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main()
