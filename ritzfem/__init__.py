"""Beams and plates on elastic ground, solved twice and compared. This is the whole public surface.

Each name is imported when it is first used, also where the user has a `cases`, `fem` or `compare` of their own.
"""

from typing import TYPE_CHECKING, Any

from ritzfem import _own

if TYPE_CHECKING:
    import fem
    import semi_analytic
    from cases import (
        AnnularPlate,
        Beam,
        Buckling,
        Case,
        CaseError,
        CircularPlate,
        Couple,
        Curvature,
        Disc,
        Edges,
        FemOptions,
        GroundZone,
        HalfSpace,
        Impact,
        Layer,
        Layered,
        Line,
        MeshedPlate,
        Modes,
        Pasternak,
        Patch,
        Point,
        Potential,
        Probe,
        QuarterSpace,
        RectangularPlate,
        Ring,
        SemiAnalyticOptions,
        Solution,
        Static,
        Stratum,
        Support,
        Uniform,
        Units,
        Value,
        Wedge,
        Winkler,
        Zone,
        catalogue,
        dumps,
        load,
    )
    from compare import Comparison, run, view
    from compare.testing import assert_agrees

__all__ = [
    "AnnularPlate",
    "Beam",
    "Buckling",
    "Case",
    "CaseError",
    "CircularPlate",
    "Comparison",
    "Couple",
    "Curvature",
    "Disc",
    "Edges",
    "FemOptions",
    "GroundZone",
    "HalfSpace",
    "Impact",
    "Layer",
    "Layered",
    "Line",
    "MeshedPlate",
    "Modes",
    "Pasternak",
    "Patch",
    "Point",
    "Potential",
    "Probe",
    "QuarterSpace",
    "RectangularPlate",
    "Ring",
    "SemiAnalyticOptions",
    "Solution",
    "Static",
    "Stratum",
    "Support",
    "Uniform",
    "Units",
    "Value",
    "Wedge",
    "Winkler",
    "Zone",
    "assert_agrees",
    "catalogue",
    "dumps",
    "fem",
    "load",
    "run",
    "semi_analytic",
    "view",
]

_MODULES = {"fem": "fem", "semi_analytic": "semi_analytic", "view": "compare.view"}
_HOMES = {"Comparison": "compare", "run": "compare", "assert_agrees": "compare.testing"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ritzfem' has no attribute {name!r}")
    return _own.module(_MODULES[name]) if name in _MODULES else getattr(_own.module(_HOMES.get(name, "cases")), name)


def __dir__() -> list[str]:
    return sorted(__all__)
