"""The Ritz core: trial functions, Chebyshev pressure series, and the work of loads on them."""
