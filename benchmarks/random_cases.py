"""Seeded random cases over the whole contract. The same group and seed always give the same case."""

import math
import random
from collections.abc import Callable
from typing import Any

import cases
from cases.files.reading import from_table
from cases.quantities.default_probes import probes_of
from cases.quantities.offered import offered
from cases.quantities.query import ON_STRUCTURE, ROTATIONS, SCALARS, query_of
from cases.quantities.sampling import MARGIN, datum
from cases.quantities.singularities import clearance, reasons

Table = dict[str, Any]


class Dice(random.Random):
    """Draws the parts of one case, whose half-size is `a` and whose ground has the modulus `E`."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.a, self.E = self.log(1e-3, 300), self.log(1e5, 1e9)
        self.pressure = self.E * self.log(1e-5, 1e-2)

    def log(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def chance(self, share: float) -> bool:
        return self.random() < share

    def poisson(self) -> float:
        return self.choice([0.0, 0.5, *[self.uniform(0, 0.5)] * 4])

    def place(self) -> float:
        """From -1 to 1, and one time in five near an edge."""
        return self.choice([-1, 1]) * (1 - self.log(1e-3, 0.1)) if self.chance(0.2) else self.uniform(-1, 1)

    def stretch(self, half: float) -> list[float]:
        size = self.log(0.03, 1)
        middle = (1 - size) * self.place()
        return [half * (middle - size), half * (middle + size)]

    def size(self) -> float:
        """Of a load; one in six lifts."""
        return self.pressure * self.uniform(0.2, 1) * (-1 if self.chance(1 / 6) else 1)

    def ground(self, *kinds: str) -> Table:
        kind, base = self.choice(kinds), self.choice(["bonded", "smooth"])
        elastic = {"kind": kind, "E": self.E, "nu": self.poisson()}
        match kind:
            case "winkler":
                return {"kind": kind, "modulus": self.E / self.a}
            case "layer":
                return elastic | {"thickness": self.a * self.log(0.05, 100), "base": base}
            case "layered":
                moduli = [self.E * self.log(1000**-0.5, 1000**0.5) for _ in range(self.randint(2, 4))]
                layers = [{"E": E, "nu": self.poisson(), "thickness": self.a * self.log(0.05, 30)} for E in moduli]
                if self.chance(0.5):
                    return {"kind": kind, "layers": layers, "base": base}
                return {"kind": kind, "layers": [*layers[:-1], {"E": moduli[-1], "nu": self.poisson()}]}
            case "wedge":
                return elastic | {"angle": self.uniform(30, 180), "edge_distance": self.a * (1 + self.log(0.02, 20))}
            case "quarter_space":
                return elastic | {"edge_distance": self.a * (1 + self.log(0.02, 20))}
        return elastic

    def stiffness(self, ground: Table, width: float = 1.0, rigid: float = 0.15) -> Table:
        """E a^3 / D runs from 0.1 to 100,000, with the modulus of the top layer."""
        E = ground["layers"][0]["E"] if "layers" in ground else self.E
        given = {"rigid": True} if self.chance(rigid) else {"rigidity": width * E * self.a**3 / self.log(0.1, 1e5)}
        return given | {"nu": self.poisson()}

    def loads(self, kinds: list[str], draw: Callable[[str], Table]) -> list[Table]:
        return [draw(self.choice(kinds)) for _ in range(self.randint(1, 3))]

    def in_box(self, kind: str, a: float, b: float, on_axis: bool = False) -> Table:
        """A load within |x| < a, |y| < b; in plane strain b is zero."""
        area, across = a * (b or 1), 0.0 if on_axis else b
        spot = {"kind": kind, "x": a * self.place(), "y": across * self.place()}
        match kind:
            case "point":
                return spot | {"force": self.size() * area}
            case "couple":
                return spot | {"moment": 0.2 * self.size() * area * a, "direction": self.uniform(0, 360) * bool(across)}
            case "patch":
                sides = {"x": self.stretch(a)} | ({"y": self.stretch(b)} if across else {})
                return {"kind": kind, "pressure": 4 * self.size()} | sides
            case "disc":
                r = min(a, b) * self.log(0.05, 0.9)
                centre = {"x": (a - r) * self.place(), "y": max(across - r, 0) * self.place()}
                return spot | centre | {"radius": r, "pressure": 4 * self.size()}
            case "ring":
                return {"kind": kind, "radius": min(a, b) * self.uniform(0.1, 1), "intensity": self.size() * b}
            case "line":
                ends = {key: [a * self.place(), across * self.place()] for key in ("start", "end")}
                return {"kind": kind, "intensity": [self.size() * b, self.size() * b]} | ends
        return {"kind": kind, "pressure": self.size()}


STRATIFIED = ("half_space", "layer", "layered")
IN_PLAN = ["point", "couple", "patch", "disc", "ring", "line"]
LIFT_OFF = {"analysis": {"contact": "tensionless"}}


def beam(dice: Dice, width: float | None = None) -> Table:
    ground = dice.ground("winkler", *STRATIFIED, "quarter_space" if width else "wedge")
    structure = {"kind": "beam", "length": 2 * dice.a, "width": width} | dice.stiffness(ground, width or 1.0)
    structure["edge"] = dice.choice(["simply_supported", "clamped", *["free"] * 8])
    table = {"plane_strain": not width, "structure": structure, "ground": ground}
    if dice.chance(0.1):
        structure["mass_per_area"] = dice.log(1, 1e4)
        return table | {"analysis": {"kind": dice.choice(["modes", "buckling"])}}
    if "rigidity" in structure and dice.chance(0.15):
        structure["axial_force"] = structure["rigidity"] / dice.a**2 * dice.choice([-dice.log(0.1, 100), 0.03])
    kinds = ["uniform", "point", "couple", "patch"] + (["disc", "line"] if width else [])
    return table | {"loads": dice.loads(kinds, lambda kind: dice.in_box(kind, dice.a, (width or 0) / 2, on_axis=True))}


def wide_beam(dice: Dice) -> Table:
    return beam(dice, 2 * dice.a / dice.log(2, 20))


def round_plate(dice: Dice, centred: bool | None = None) -> Table:
    ground, a = dice.ground("winkler", *STRATIFIED), dice.a
    hole = a * dice.uniform(0.1, 0.85) if dice.chance(0.3) else 0.0
    shape = {"kind": "annular_plate", "inner_radius": hole} if hole else {"kind": "circular_plate"}
    structure = shape | {"radius": a} | dice.stiffness(ground)
    structure["edge"] = dice.choice(["simply_supported", "clamped", *["free"] * 6])
    table = {"structure": structure, "ground": ground}
    if dice.chance(0.15):
        structure["mass_per_area"] = mass = dice.log(1, 1e4)
        impact = {"mass": mass * a**2 * dice.log(0.1, 10), "velocity": dice.choice([0.0, 1.0]), "gravity": 9.81}
        return table | {"analysis": {"kind": "impact"} | impact if dice.chance(0.5) else {"kind": "modes"}}

    def about_centre(kind: str) -> Table:
        load = dice.in_box(kind, a, a)
        return load | {"x": 0.0, "y": 0.0} if "x" in load else load

    if dice.chance(0.65) if centred is None else centred:
        return table | {"loads": dice.loads(["uniform", "point", "disc", "ring"], about_centre)}
    return table | {"loads": dice.loads(["uniform", *IN_PLAN], lambda kind: dice.in_box(kind, a, a))}


def rectangle(dice: Dice) -> Table:
    ground, b = dice.ground("winkler", *STRATIFIED, "quarter_space"), dice.a / dice.log(1, 20) ** dice.random()
    structure = {"kind": "rectangular_plate", "length": 2 * dice.a, "width": 2 * b} | dice.stiffness(ground, rigid=0.25)
    table = {"structure": structure, "ground": ground}
    if dice.chance(0.1):
        structure["mass_per_area"] = dice.log(1, 1e4)
        return table | {"analysis": {"kind": "modes"}}
    return table | {"loads": dice.loads(["uniform", *IN_PLAN], lambda kind: dice.in_box(kind, dice.a, b))}


def bare_section(dice: Dice) -> Table:
    ground = dice.ground(*STRATIFIED, "wedge")
    if dice.chance(0.35):
        ground = {"kind": "potential", "thickness": dice.a * dice.log(0.2, 5), "sliding_share": dice.random()}
        ground |= {"shear_compliance": dice.a**2 / dice.E, "volume_compliance": 1 / dice.E}
        ground |= {"half_width": dice.a * (1 + dice.log(0.05, 5))} if dice.chance(0.5) else {}
    loads = dice.loads(["point", "couple", "patch"], lambda kind: dice.in_box(kind, dice.a, 0.0))
    return {"plane_strain": True, "ground": ground, "loads": loads}


def bare_space(dice: Dice) -> Table:
    loads = dice.loads(IN_PLAN, lambda kind: dice.in_box(kind, dice.a, dice.a))
    return {"ground": dice.ground(*STRATIFIED, "quarter_space"), "loads": loads}


def outline(dice: Dice) -> Table:
    """On the catalogue's outlines, whose size is fixed."""
    plate = cases.load(dice.choice(["l_shaped_raft", "octagonal_base"])).structure
    assert isinstance(plate, cases.MeshedPlate)
    left, right, front, back = plate.bounds
    dice.a, middle = plate.span / 2, {"x": (left + right) / 2, "y": (front + back) / 2}

    def moved(kind: str) -> Table:
        load = dice.in_box(kind, (right - left) / 2, (back - front) / 2)
        for key in middle.keys() & load.keys():
            load[key] = [end + middle[key] for end in load[key]] if kind == "patch" else load[key] + middle[key]
        return load

    ground = dice.ground("winkler", *STRATIFIED)
    structure = {"kind": "meshed_plate", "mesh": str(plate.outline.mesh.path)} | dice.stiffness(ground)
    return {"structure": structure, "ground": ground, "loads": dice.loads(["uniform", "point", "patch", "disc"], moved)}


def engineered(dice: Dice, table: Table) -> Table:
    """Adds some keys of real structures: theory, edges, zones, supports, Pasternak's ground and further loads."""
    structure, a, plane = table["structure"], dice.a, table.get("plane_strain")
    kind, b = structure["kind"], (structure.get("width") or 0) / 2
    hole, round_, static = structure.get("inner_radius", 0.0), "radius" in structure, "loads" in table

    def region(half: int) -> Table:
        """In one half of the structure, so that two do not overlap."""
        low, high = (
            (hole + (a - hole) * half / 2, hole + (a - hole) * (half + 1) / 2) if round_ else (a * (half - 1), a * half)
        )
        ends = [(low + high) / 2 + end for end in dice.stretch((high - low) / 2)]
        return {"radius": ends} if round_ else {"x": ends} | ({} if kind == "beam" else {"y": dice.stretch(b)})

    if "rigidity" in structure:
        depth, rigidity = min(a - hole, b or a) * dice.log(0.02, 0.5), structure.pop("rigidity")
        structure |= {"thickness": depth, "E": 12 * rigidity / depth**3 / (2 * b if kind == "beam" and b else 1)}
        structure["theory"] = dice.choice(["thin", "thick"])
        if dice.chance(0.3):
            structure["zones"] = [
                region(i) | {"thickness": depth * dice.log(0.6, 2.5)} for i in range(dice.randint(1, 2))
            ]
        elif dice.chance(0.2) and kind != "rectangular_plate":
            places = [hole if round_ else -a, hole + (a - hole) * dice.uniform(0.2, 0.8), a]
            structure["thickness"] = [[place, depth * dice.log(0.5, 2)] for place in places]
        if dice.chance(0.4):
            sides = (
                ["outer", "inner"][: 1 + bool(hole)]
                if round_
                else ["x_min", "x_max", "y_min", "y_max"][: 2 if kind == "beam" else 4]
            )
            structure["edge"] = {
                side: dice.choice(["free", "free", "simply_supported", "clamped", "guided"]) for side in sides
            }
        if static and dice.chance(0.25):
            table["loads"].append({"kind": "curvature", "curvature": dice.size() / dice.E / a})
    if dice.chance(0.45):
        table["ground"] = ground = {"kind": dice.choice(["winkler", "pasternak"]), "modulus": dice.E / a}
        ground |= (
            {"shear": dice.E * a * dice.log(1e-3, 3), "beyond": dice.chance(0.6)}
            if ground["kind"] == "pasternak"
            else {}
        )
        ground["zones"] = [
            region(i) | {"modulus": dice.E / a * dice.choice([0, 0.3, 5])} for i in range(dice.randint(0, 2))
        ]
    if dice.chance(0.35):
        table["supports"] = [
            {
                "x": 0.85 * a * dice.uniform(-1, 1),
                "y": 0.0 if kind == "beam" else 0.85 * (b or a / 2) * dice.uniform(-1, 1),
            }
            | ({"stiffness": dice.E * (1 if plane else a) * dice.log(0.1, 100)} if dice.chance(0.6) else {})
            | ({"radius": min(b or a, a - hole) * dice.uniform(0.03, 0.12)} if dice.chance(0.6) else {})
            for _ in range(dice.randint(1, 4))
        ]
        table["supports"] = (
            [table["supports"][0] | {"x": 0.0, "y": 0.0}] if round_ and dice.chance(0.5) else table["supports"]
        )
        table["ground"] = None if dice.chance(0.2) else table["ground"]
    for load in table.get("loads", ()):
        if load["kind"] == "patch" and dice.chance(0.5):
            load["pressure"] = [load["pressure"], 4 * dice.size()]
        elif load["kind"] == "disc" and dice.chance(0.5):
            load["inner_radius"] = load["radius"] * dice.uniform(0.2, 0.9)
    return table


Family = Callable[[Dice], Table]
GROUPS: dict[str, tuple[float, dict[Family, float]]] = {
    "2d": (
        1e-3,
        {
            beam: 40,
            round_plate: 36,
            bare_section: 12,
            lambda dice: beam(dice) | LIFT_OFF: 8,
            lambda dice: round_plate(dice, centred=True) | LIFT_OFF: 4,
        },
    ),
    "3d": (1e-3, {rectangle: 55, wide_beam: 30, bare_space: 15}),
    "engineered_2d": (
        1e-3,
        {
            lambda dice: engineered(dice, beam(dice)): 45,
            lambda dice: engineered(dice, round_plate(dice)): 40,
            lambda dice: engineered(dice, beam(dice)) | LIFT_OFF: 10,
            lambda dice: engineered(dice, round_plate(dice, centred=True)) | LIFT_OFF: 5,
        },
    ),
    "engineered_3d": (
        1e-3,
        {lambda dice: engineered(dice, rectangle(dice)): 70, lambda dice: engineered(dice, wide_beam(dice)): 30},
    ),
    "engineered_coarse": (
        1e-2,
        {
            lambda dice: engineered(dice, rectangle(dice)) | LIFT_OFF: 55,
            lambda dice: engineered(dice, wide_beam(dice)) | LIFT_OFF: 25,
            lambda dice: engineered(dice, round_plate(dice, centred=False)) | LIFT_OFF: 20,
        },
    ),
    "coarse": (
        1e-2,
        {
            outline: 40,
            lambda dice: rectangle(dice) | LIFT_OFF: 30,
            lambda dice: wide_beam(dice) | LIFT_OFF: 15,
            lambda dice: round_plate(dice, centred=False) | LIFT_OFF: 15,
        },
    ),
}
"""The tolerance of each group, and the weights of its families. `coarse` is outlines and lift-off in 3D."""


def random_case(group: str, seed: int) -> cases.Case:
    """Draws until the case is valid. It gets the default probes and up to three more, clear of singular points."""
    dice, (accuracy, families) = Dice(f"{group} {seed}"), GROUPS[group]
    (family,) = dice.choices(list(families), list(families.values()))
    while True:
        try:
            case = from_table({"title": f"{group} {seed}", "accuracy": accuracy} | family(dice))
            return case.replace(probes=(*probes_of(case), *_further_probes(case, dice)))
        except cases.CaseError:
            continue


def _further_probes(case: cases.Case, dice: Dice) -> list[cases.Probe]:
    names = sorted(
        offered(case)
        - SCALARS
        - {"edge_intensity", "support_force"}
        - (set() if "engineered" in case.title else ROTATIONS)
    )
    found: list[cases.Probe] = []
    left, right, front, back = case.bounds
    for number in range(12 if isinstance(case.analysis, cases.Static) else 0):
        name = dice.choice(names)
        reach = 0.0 if name in ON_STRUCTURE or dice.chance(0.5) else case.span / 2
        x, y = dice.uniform(left - reach, right + reach), dice.uniform(front - reach, back + reach)
        z = min(case.depth, case.span) * dice.uniform(0.1, 1) if reach and dice.chance(0.7) else 0.0
        origin = datum(case) if name == "settlement" else None
        probe = cases.Probe(
            name=f"{name}_{number}", quantity=name, x=x, y=y * (not case.plane_strain), z=z, relative_to=origin
        )  # type: ignore[arg-type]
        query = query_of(probe)
        if len(found) < 3 and not reasons(case, query)[0] and clearance(case, query)[0] > MARGIN * case.span:
            found.append(probe)
    return found
