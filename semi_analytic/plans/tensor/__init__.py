"""Beams and rectangles: piecewise polynomials for the deflection, and Chebyshev's for the pressure."""
