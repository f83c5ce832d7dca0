"""Frequencies and critical forces: where the stiffness, less a multiple of some weight, is singular."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details, remembered
from cases.values import Array, CaseError
from semi_analytic.core.strains import Energy
from semi_analytic.core.system import Pencil, Plan

_WIDEST = 1e4
"""A value this many times the lowest has lost as many of its digits, and is found again with a shift."""


class _Mode(NamedTuple):
    value: float
    amounts: Array
    settlement: Callable[[Array, Array], Array]


class Spectrum(Approximation):
    """A harmonic is solved when it is first asked for. Zero frequencies are left out."""

    def __init__(self, plan: Plan, terms: int, weights: Sequence[Energy]) -> None:
        self._plan, self._terms, self._weights = plan, terms, weights
        self._details = self._solved(plan.problem.probes[0].harmonic, self._count(1))[1]

    @property
    def details(self) -> Details:
        return self._details

    def evaluate(self, query: Query) -> Array:
        assert query.mode
        modes = self._solved(query.harmonic, self._count(query.mode))[0]
        if query.mode > len(modes):
            return np.array(math.nan)
        value, amounts, settlement = modes[query.mode - 1]
        if query.quantity == "settlement":
            return settlement(amounts, query.x + 1j * query.y)
        return np.array(math.sqrt(max(value, 0.0)) if query.quantity == "frequency" else value)

    def _count(self, mode: int) -> int:
        highest = self._plan.problem.highest_mode
        return highest if mode <= highest else 8 * math.ceil(mode / 8)

    @remembered
    def _solved(self, harmonic: int, count: int) -> tuple[list[_Mode], Details]:
        modes, sizes = list[_Mode](), []
        for pencil in self._plan.pencils(self._terms, self._weights, harmonic, count):
            modes += self._lowest(pencil, count)
            sizes.append(int(pencil.details["unknowns"]))
        # Equal values keep the order of their classes from level to level.
        modes.sort(key=lambda mode: float(f"{mode.value:.11e}"))
        return modes, {**pencil.details, "unknowns": sum(sizes), "solved_unknowns": max(sizes)}

    def _lowest(self, pencil: Pencil, count: int) -> list[_Mode]:
        body, span, shift = self._plan.problem.body, self._plan.problem.span, 0.0
        if pencil.adrift:
            shift = 100 * body.rigidity.range[0] / (body.mass.range[1] * span**4 or math.nan)
        values, shapes = pencil.stiffness.eigen(pencil.weight, count + pencil.adrift, shift)
        if len(values) and values[-1] > _WIDEST * (values[0] + shift):
            higher = pencil.stiffness.eigen(pencil.weight, len(values), values[-1] / math.sqrt(_WIDEST))
            if len(higher[0]) == len(values):
                better = values > math.sqrt((values[0] + shift) * values[-1]) / 10
                values, shapes = np.where(better, higher[0], values), np.where(better, higher[1], shapes)
        return [_Mode(float(value), shape, pencil.settlement) for value, shape in zip(values, shapes.T)][
            pencil.adrift :
        ]


def critical_forces(plan: Plan, terms: int) -> Spectrum:
    body = plan.problem.body
    return Spectrum(plan, terms, [body.stretched(1 / body.breadth)])


def refuse_buckled(plan: Plan, force: float) -> None:
    """Only a beam below its critical force has a static or vibrating state. The plan's own has no axial force."""
    critical, weights = 0.0, [plan.problem.body.stretched(1 / plan.problem.body.breadth)]
    for terms in plan.levels():
        (pencil,) = plan.pencils(terms, weights, 0, 1)
        if pencil.adrift:
            break
        last, critical = critical, pencil.stiffness.eigen(pencil.weight, 1)[0][0]
        if force < critical - 10 * abs(critical - last):
            return
        if abs(critical - last) < 1e-6 * critical:
            break
    if force >= critical:
        raise CaseError(
            f"structure.axial_force: {force:g} is at or past the critical force, {critical:.6g}, so the beam"
            ' buckles; lower it, or set analysis.kind = "buckling"'
        )
