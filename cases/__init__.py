"""What a case is, how it is read, and what a solution is. This package holds no mechanics."""

from cases.analyses import Buckling, FemOptions, Impact, Modes, SemiAnalyticOptions, Static
from cases.case import Case
from cases.grounds import HalfSpace, Layer, Layered, Potential, QuarterSpace, Stratum, Wedge, Winkler
from cases.loads import Couple, Disc, Line, Patch, Point, Ring, Uniform
from cases.probes import Probe
from cases.reading import catalogue, load
from cases.solution import Solution, Value
from cases.structures import AnnularPlate, Beam, CircularPlate, MeshedPlate, RectangularPlate
from cases.units import Units
from cases.values import CaseError
from cases.writing import dumps

__all__ = [
    "AnnularPlate",
    "Beam",
    "Buckling",
    "Case",
    "CaseError",
    "CircularPlate",
    "Couple",
    "Disc",
    "FemOptions",
    "HalfSpace",
    "Impact",
    "Layer",
    "Layered",
    "Line",
    "MeshedPlate",
    "Modes",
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
    "Uniform",
    "Units",
    "Value",
    "Wedge",
    "Winkler",
    "catalogue",
    "dumps",
    "load",
]
