"""Polynomials, quadrature and linear algebra, with no mechanics in them."""
