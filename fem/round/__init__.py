"""Discs and rings: C1 ring elements on a meshed solid of revolution, harmonic by harmonic."""

from cases import Case, Impact, Static
from cases.results.approximation import Approximation
from fem.round.beds import bed_of
from fem.round.footing import Footing
from fem.round.impact import Collision
from fem.round.layout import Layout
from fem.round.liftoff import LiftOff as LiftOff
from fem.round.plate import Plate
from fem.round.statics import Equilibrium, bilateral
from fem.round.vibration import Vibration


def model(case: Case, degree: int) -> Approximation:
    """A round plate in bilateral contact, at one level of refinement. `LiftOff` gives the levels of one that lifts."""
    assert not case.tensionless
    layout = Layout(case, degree)
    knots = layout.knots()
    footing = Footing(Plate(layout.plate, knots, layout.degree), bed_of(layout, knots))
    if isinstance(case.analysis, Static):
        return Equilibrium(case, footing, bilateral(layout, footing))
    return Collision(case, footing, case.analysis) if isinstance(case.analysis, Impact) else Vibration(case, footing)
