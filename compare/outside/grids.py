"""Convergence over a series of meshes, by the procedure of Celik et al. (2008)."""

from collections.abc import Sequence
from dataclasses import dataclass

SAFETY = 1.25
ORDERS = 0.05, 20.0


@dataclass(frozen=True)
class Convergence:
    """One probe's values from coarse to fine, and what the three finest show.

    Attributes:
        order: the observed order of convergence.
        index: the fine-grid convergence index, relative to the finest value.
        note: why there is no order, if so.
    """

    values: tuple[float, ...]
    order: float | None = None
    extrapolated: float | None = None
    index: float | None = None
    note: str | None = None


def convergence(sizes: Sequence[float], values: Sequence[float]) -> Convergence:
    """Their equations 3, 4 and 7, for cell sizes that fall strictly. Values that swing or spread get no order."""
    from scipy.optimize import brentq

    series = tuple(values)
    if len(series) < 3:
        return Convergence(series, note="an order needs three meshes")
    (coarse, middle, fine), (h3, h2, h1) = series[-3:], sizes[-3:]
    e32, e21 = coarse - middle, middle - fine
    if abs(e21) <= 1e-12 * abs(fine):
        return Convergence(series, note="the two finest meshes give the same value")
    if e32 / e21 < 0:
        return Convergence(series, note="the values swing, so they show no order; add a finer mesh")

    def misfit(p: float) -> float:
        return float(((h3 / h2) ** p - 1) / (1 - (h1 / h2) ** p) - e32 / e21)

    if misfit(ORDERS[0]) * misfit(ORDERS[1]) > 0:
        return Convergence(series, note="the values do not converge steadily; add a finer mesh")
    order = float(brentq(misfit, *ORDERS))
    step = e21 / ((h2 / h1) ** order - 1)
    return Convergence(series, order, fine - step, SAFETY * abs(step / fine) if fine else None)
