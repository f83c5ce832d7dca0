"""Which quantities a case has."""

from cases.model.analyses import Buckling, Impact, Modes
from cases.model.grounds import Potential, Stratified
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate, RoundPlate
from cases.quantities import query as q


def offered(case: Statement) -> frozenset[str]:
    """The quantities that a case can report."""
    if isinstance(case.analysis, Modes):
        return frozenset({"frequency"})
    if isinstance(case.analysis, Buckling):
        return frozenset({"critical_force"})
    if isinstance(case.analysis, Impact):
        return frozenset({"settlement", "frequency", "modal_weight", "peak_settlement", "dynamic_factor"})
    if isinstance(case.ground, Potential):
        return q.POTENTIAL_FIELDS | q.STRESSES
    names = {"settlement", "slope_x"} | (set() if case.plane_strain else {"slope_y"})
    if isinstance(case.ground, Stratified):
        names |= q.STRESSES
    if case.structure:
        names |= {"moment_x", "shear_x", "rotation_x"}
        if not isinstance(case.structure, Beam):
            names |= {"moment_y", "moment_xy", "shear_y", "rotation_y"}
        if isinstance(case.structure, RoundPlate):
            names |= {"moment_radial", "moment_hoop"}
        names |= {"support_force"} if case.supports else set()
        if case.ground:
            names |= {"pressure", "contact_fraction"}
            names |= set() if isinstance(case.structure, MeshedPlate) else {"edge_intensity"}
            names |= {"line_reaction"} if isinstance(case.structure, Beam) else set()
    return frozenset(names)
