"""The loads' resultant and symmetry, for the rules, the balance and reports. Each solver finds its own."""

import math
from collections import Counter
from typing import Literal

from cases.model.grounds import QuarterSpace, Springs, Stratified, Wedge
from cases.model.loads import Couple, Curvature, Disc, Line, Load, Patch, Point, Ring, Uniform
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate
from cases.quantities.query import Resultant


def resultant(case: Statement, load: Load) -> Resultant:
    match load:
        case Uniform():
            assert case.structure
            force, (x, y) = load.pressure * case.structure.area, case.structure.centroid
        case Curvature():
            return Resultant(0.0, 0.0, 0.0)
        case Point():
            force, x, y = load.force, load.x, load.y
        case Couple():
            return Resultant(0.0, *load.components)
        case Disc():
            force, x, y = load.pressure * load.shape.area, load.x, load.y
        case Ring():
            force, x, y = load.intensity * 2 * math.pi * load.radius, 0.0, 0.0
        case Patch():
            left, right, front, back = load.bounds
            width = back - front or (isinstance(case.structure, Beam) and case.structure.width) or 1.0
            first, last = (pressure * (right - left) * width / 2 for pressure in load.pressures)
            moment = first * (2 * left + right) / 3 + last * (left + 2 * right) / 3
            return Resultant(first + last, moment, (first + last) * (front + back) / 2)
        case Line():
            first, last = load.intensities
            shares = load.shape.length * (2 * first + last) / 6, load.shape.length * (first + 2 * last) / 6
            return Resultant(sum(shares), *(shares[0] * a + shares[1] * b for a, b in zip(load.start, load.end)))
    return Resultant(force, force * x, force * y)


def total_load(case: Statement) -> Resultant:
    parts = [resultant(case, load) for load in case.loads]
    return Resultant(sum(p.force for p in parts), sum(p.moment_x for p in parts), sum(p.moment_y for p in parts))


def load_size(case: Statement) -> float:
    """A force of the order of the loads, in which nothing cancels."""

    def size(load: Load) -> float:
        if isinstance(load, Couple):
            return abs(load.moment) / case.span
        if isinstance(load, Line):
            return load.shape.length * sum(map(abs, load.intensities)) / 2
        if isinstance(load, Curvature):
            assert case.structure
            return (
                abs(load.curvature) * case.structure.stiffness / (case.span if isinstance(case.structure, Beam) else 1)
            )
        if isinstance(load, Patch):
            load = load.model_copy(update={"pressure": tuple(map(abs, load.pressures))})
        return abs(resultant(case, load).force)

    return sum(map(size, case.loads))


def least_settlement(case: Statement) -> float:
    """The least length that the loads make with any one stiffness of the case, by their dimensions alone."""
    structure, ground, span = case.structure, case.ground, case.span
    width = 1.0 if case.plane_strain else (isinstance(structure, Beam) and structure.width) or span
    moduli = [ground.modulus] if isinstance(ground, Springs) else []
    if isinstance(ground, Stratified | Wedge | QuarterSpace):
        layers = ground.profile.layers if isinstance(ground, Stratified) else [ground]
        moduli.append(max(layer.E for layer in layers) / min(span, case.depth))
    moduli += [support.stiffness / (span * width) for support in case.supports if support.stiffness]
    if structure and not structure.rigid:
        moduli.append(structure.stiffness / (width if isinstance(structure, Beam) else 1.0) / span**4)
    return load_size(case) / (span * width * max(moduli, default=math.inf))


def is_symmetric(case: Statement, axis: Literal["x", "y"]) -> bool:
    """Whether the case stays the same when that coordinate changes sign. A mesh is taken not to."""
    if isinstance(case.structure, MeshedPlate) or (axis == "x" and isinstance(case.ground, Wedge | QuarterSpace)):
        return False
    signs = (-1, 1) if axis == "x" else (1, -1)
    return Counter(_image(load, 1, 1) for load in case.loads) == Counter(_image(load, *signs) for load in case.loads)


def is_axisymmetric(case: Statement) -> bool:
    """Whether the loads stay the same under any turn about the origin."""
    return all(
        isinstance(load, Uniform | Curvature | Ring) or (isinstance(load, Point | Disc) and load.x == load.y == 0)
        for load in case.loads
    )


def _image(load: Load, sx: int, sy: int) -> object:
    """A hashable description of the load with its coordinates multiplied by the signs."""
    match load:
        case Point() | Disc():
            return load.model_copy(update={"x": sx * load.x, "y": sy * load.y})
        case Couple():
            return sx * load.x, sy * load.y, sx * load.components[0], sy * load.components[1]
        case Patch():
            return frozenset((sx * x, q) for x, q in zip(load.x, load.pressures)), frozenset(
                sy * y for y in load.y or ()
            )
        case Line():
            return frozenset((sx * x, sy * y, q) for (x, y), q in zip((load.start, load.end), load.intensities))
    return load
