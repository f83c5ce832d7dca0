"""What a case is, how it is read, and what a solution is. This package holds no mechanics."""

from cases.case import Case
from cases.files.reading import catalogue, load
from cases.files.writing import dumps
from cases.model.analyses import Buckling, FemOptions, Impact, Modes, SemiAnalyticOptions, Static
from cases.model.grounds import HalfSpace, Layer, Layered, Pasternak, Potential, QuarterSpace, Stratum, Wedge, Winkler
from cases.model.loads import Couple, Curvature, Disc, Line, Patch, Point, Ring, Uniform
from cases.model.probes import Probe
from cases.model.structures import AnnularPlate, Beam, CircularPlate, Edges, MeshedPlate, RectangularPlate
from cases.model.supports import Support
from cases.model.units import Units
from cases.model.zones import GroundZone, Zone
from cases.results.solution import Solution, Value
from cases.values import CaseError

__all__ = [
    "AnnularPlate",
    "Beam",
    "Buckling",
    "Case",
    "CaseError",
    "CircularPlate",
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
    "catalogue",
    "dumps",
    "load",
]
