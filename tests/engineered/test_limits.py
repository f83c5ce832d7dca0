"""Each new model tends to a plainer one."""

import pytest

import cases
import fem
import semi_analytic

SECTION = {"E": 3.1e10, "nu": 0.22, "thickness": 0.4}
SHAPES = {
    "beam": (cases.Beam, {"length": 6.0, "width": 1.2}, [{"x": (-3.0, 0.4)}, {"x": (0.4, 3.0)}]),
    "disc": (cases.CircularPlate, {"radius": 3.0}, [{"radius": (0.0, 1.3)}, {"radius": (1.3, 3.0)}]),
    "rectangle": (
        cases.RectangularPlate,
        {"length": 6.0, "width": 4.0},
        [{"x": (-3.0, 0.4), "y": (-2.0, 2.0)}, {"x": (0.4, 3.0), "y": (-2.0, 2.0)}],
    ),
}
pytestmark = [
    pytest.mark.parametrize("shape", SHAPES),
    pytest.mark.parametrize("side", [semi_analytic, fem], ids=["series", "fem"]),
]


def build(shape, modulus=2.6e7, **keys):
    kind, size, _ = SHAPES[shape]
    load = (
        cases.Disc(pressure=3e5, radius=1.1)
        if shape == "disc"
        else cases.Patch(pressure=3e5, x=(-0.6, 1.4), y=(-0.6, 0.6))
    )
    return cases.Case(
        structure=kind(**size, **SECTION | keys),
        ground=cases.Winkler(modulus=modulus),
        loads=[load],
        probes=[cases.Probe(name=name, quantity=name, x=0.8) for name in ("settlement", "rotation_x", "moment_x")],
    )


def assert_alike(side, first, second, gap=0.0):
    """`gap` is the share by which the two models themselves may differ."""
    first, second = (side.solve(case, 1e-3, fields=False) for case in (first, second))
    assert first.converged and second.converged
    for name, one in first.probes.items():
        other = second.probes[name]
        assert abs(one.value - other.value) <= one.error + other.error + gap * abs(other.value), name


def test_thick_tends_to_thin_without_locking(side, shape):
    """At one rigidity. The edge layer's effect is of the order of the thickness over the span, 1e-4."""
    film = {"thickness": 0.4e-3, "E": 3.1e19}
    assert_alike(side, build(shape, theory="thick", **film), build(shape), 1e-4)


def test_a_vanishing_shear_gives_winklers_ground(side, shape):
    """The ground beyond adds sqrt(k G) along the edge, which is 1e-5 of k."""
    case = build(shape)
    assert_alike(side, case.replace(ground=cases.Pasternak(modulus=2.6e7, shear=2.6e-3)), case, 1e-4)
    assert_alike(side, case.replace(ground=cases.Pasternak(modulus=2.6e7, shear=0.0)), case)


def test_a_stiff_spring_is_a_prop(side, shape):
    case = build(shape)
    force = cases.Probe(name="force", quantity="support_force")
    spring, prop = (
        case.replace(supports=[cases.Support(stiffness=stiffness)], probes=[*case.probes, force])
        for stiffness in (1e17, None)
    )
    assert_alike(side, spring, prop, 1e-6)


def test_equal_zones_act_as_one(side, shape):
    parts = SHAPES[shape][2]
    zoned = build(shape, thickness=0.25, zones=[cases.Zone(thickness=0.4, **part) for part in parts])
    ground = cases.Winkler(modulus=9e7, zones=[cases.GroundZone(modulus=2.6e7, **part) for part in parts])
    assert_alike(side, zoned.replace(ground=ground), build(shape))
