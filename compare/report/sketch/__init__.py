"""Dimensioned drawings of a case: an elevation, and a plan unless it is a cross-section."""

from cases import Case
from compare.report.blocks import Gallery
from compare.report.sketch.elevation import elevation
from compare.report.sketch.plan import plan


def sketches(case: Case, legend: bool = True) -> Gallery:
    """With `legend`, a table of the loads follows."""
    figures = [elevation(case)] if case.plane_strain else [elevation(case), plan(case)]
    caption = "Cross-section." if case.plane_strain else "Elevation and plan."
    caption += " Lengths along the ground are to scale; depths and thicknesses are not."
    return Gallery(figures, caption + (" L1, L2, … are the loads of the table below." if case.loads and legend else ""))
