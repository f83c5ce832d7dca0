"""Single levels of each side, for tests that look beneath a solution."""

from fem import solver as fem_solver
from semi_analytic import solver as series_solver
from semi_analytic.plans.polar.plate import Plate


def fem_level(case, level):
    return fem_solver.model_of(fem_solver.stated(case.for_solver("fem")))(level)


def own_mesh_level(case):
    return fem_solver.on_own_mesh(fem_solver.stated(case.for_solver("fem")), case.fem.section, case.fem.degree == 2)


def series_problem(case):
    return series_solver.problem_of(case.for_solver("semi_analytic"))


def series_plan(case):
    return series_solver.plan_of(series_problem(case))


def round_plate(case):
    return Plate(series_problem(case))
