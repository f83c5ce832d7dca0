"""The finite-element side: structure and ground meshed with scikit-fem elements, refined to the accuracy asked for."""

from fem.solver import solve

__all__ = ["solve"]
