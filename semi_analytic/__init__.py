"""The semi-analytic side: Ritz series, orthogonal polynomials, Zhemochkin's cells and closed forms."""

from semi_analytic.solver import solve

__all__ = ["solve"]
