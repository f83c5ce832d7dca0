"""A case whose answer is plain statics: a rigid raft on springs, w = P / (k A) + P e x / (k I_y) + P f y / (k I_x)."""

from pathlib import Path

import numpy as np
import pytest

CASE = """
[structure]
kind = "rectangular_plate"
length = 6.0
width = 4.0
rigid = true

[ground]
kind = "winkler"
modulus = 2.5e7

[[loads]]
kind = "point"
force = 3e6
x = 0.4
y = {f}

[[probes]]
name = "between"
quantity = "settlement"
x = 1.1
y = -0.3

[[probes]]
name = "corner"
quantity = "settlement"
x = 3.0
y = 2.0
"""


class Raft:
    def __init__(self, f=0.25, extra=""):
        self.f = f
        Path("raft.toml").write_text(CASE.format(f=f) + extra)

    def settlement(self, x, y):
        return 3e6 / (2.5e7 * 24) * (1 + 0.4 * x * 12 / 6**2 + self.f * y * 12 / 4**2)

    def grid(self, cells=4):
        """x, y and the settlement at the nodes, and the quadrilaterals between them."""
        x, y = (c.ravel() for c in np.meshgrid(np.linspace(-3, 3, cells + 1), np.linspace(-2, 2, cells + 1)))
        first = np.arange(len(x)).reshape(cells + 1, -1)[:-1, :-1].reshape(-1, 1)
        return x, y, self.settlement(x, y), first + np.array([0, 1, cells + 2, cells + 1])

    @staticmethod
    def table(name="results.csv", **columns):
        rows = [",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values())]
        Path(name).write_text("\n".join([",".join(columns), *rows]) + "\n")
        return name


@pytest.fixture
def raft(ritzfem):
    return Raft
