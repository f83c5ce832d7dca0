"""The problem as it was posed: sketches, data, and the assumptions of the model."""

from collections.abc import Iterator, Sequence

import cases
from cases import Case
from cases.checks.resultants import resultant, total_load
from cases.model.structures import MeshedPlate
from cases.quantities.units import unit_of_key
from cases.values import Part
from compare.report.blocks import Block, Bullets, Facts, Listing, Section, Table
from compare.report.sketch import sketches
from compare.report.sketch.elevation import size_key
from compare.view.labels import datum, measure, unit_of, with_unit

MOST_LOADS = 60
"""More loads than this are listed in the case alone."""

_GROUNDS = {
    "winkler": "The ground is a bed of independent linear springs, and does not move beside the structure.",
    "pasternak": "The ground is a bed of linear springs under a shear layer (Pasternak). Beside the pressure, it puts a"
    " line force on the edge.",
    "half_space": "The ground is linear elastic, homogeneous and isotropic, with no limit in depth or width.",
    "layer": "The ground is one linear elastic, isotropic layer of endless width on a rigid bed.",
    "layered": "The ground is made of linear elastic, isotropic layers of endless width, bonded to each other.",
    "wedge": "The ground is a linear elastic, isotropic wedge with free faces, and does not rotate at infinity.",
    "quarter_space": "The ground is a linear elastic, isotropic quarter-space whose side face is free.",
    "potential": "The ground is Badalakha's medium (2009), whose mean pressure is harmonic. Its law is not Hooke's.",
}
_THEORIES = {
    "thin": ("no shear strain (Euler-Bernoulli)", "no shear strain (Kirchhoff)"),
    "thick": ("shear strain (Timoshenko)", "shear strain (Reissner-Mindlin)"),
}
_ANALYSES = {
    "modes": "The vibration is free and undamped. The ground has no mass.",
    "buckling": "The critical forces are those of the straight, perfect beam.",
    "impact": "The body lands on the centre at time 0 and stays on it. There is no damping, the ground has no mass,"
    " and the plate's own weight is left out.",
}


def problem(case: Case) -> Section:
    groups = {name: list(_data(case, part)) for name in ("structure", "ground") if (part := getattr(case, name))}
    if case.analysis != cases.Static():
        groups["analysis"] = list(_data(case, case.analysis))
    if case.supports:
        groups["supports"] = list(_numbered(case, "support", case.supports))
    if case.structure and case.structure.E and not case.structure.taper:
        whole = isinstance(case.structure, cases.Beam) and not case.plane_strain
        stiffness = measure(case.structure.stiffness, unit_of_key(case, case.structure, "rigidity"))
        groups["structure"].append((f"rigidity {'EI' if whole else 'D'}, from these", stiffness))
    if isinstance(case.structure, MeshedPlate):
        shape, unit = case.structure.outline, unit_of(case, "length")
        groups["structure"] += [("cells", f"{shape.cells:,}"), ("area", measure(shape.area, unit and f"{unit}²"))]
        groups["structure"].append(("mesh file's SHA-256", shape.mesh.digest))
    blocks: list[Block] = [sketches(case), Facts({name.capitalize(): rows for name, rows in groups.items()})]
    return Section("Problem", blocks + ([_loads(case)] if case.loads else []))


def assumptions(case: Case) -> Section:
    return Section("Assumptions", [Bullets(list(_assumed(case)))])


def as_given(case: Case) -> Section:
    return Section("The case as given", [Listing(cases.dumps(case, comments=False))])


def _data(case: Case, part: Part) -> Iterator[tuple[str, str]]:
    for key in sorted(type(part).model_fields, key=lambda key: key != "kind"):
        value = getattr(part, key)
        if key in ("layers", "zones"):
            yield from _numbered(case, key[:-1], value)
        elif isinstance(value, cases.Edges) and case.structure:
            yield from ((f"edge {side}", edge.replace("_", " ")) for side, edge in case.structure.edges.items())
        elif key in ("kind", "edge") or (key in part.model_fields_set and value is not None):
            yield key.replace("_", " "), datum(case, part, key, 10)


def _numbered(case: Case, name: str, parts: Sequence[Part]) -> Iterator[tuple[str, str]]:
    for count, part in enumerate(parts[:MOST_LOADS], 1):
        rigid = ", rigid" * (isinstance(part, cases.Support) and not part.stiffness)
        yield f"{name} {count}", (", ".join(" ".join(pair) for pair in _data(case, part)) or "at the origin") + rigid
    if len(parts) > MOST_LOADS:
        yield f"{len(parts) - MOST_LOADS} more", "in the case as given"


def _loads(case: Case) -> Table:
    rows = []
    for count, load in enumerate(case.loads[:MOST_LOADS], 1):
        size = size_key(load)
        hidden = {"kind", size, *(("y", "direction") if case.plane_strain else ())}
        keys = [key for key in type(load).model_fields if key not in hidden and getattr(load, key) is not None]
        place = ",  ".join(f"{key} = {datum(case, load, key, 10)}" for key in keys) or "the whole structure"
        force = measure(resultant(case, load).force)
        rows.append([f"L{count}, {load.kind}", f"{size} {datum(case, load, size, 10)}", place, force])
    rows.append(["Total", "", "", measure(total_load(case).force)])
    more = len(case.loads) - MOST_LOADS
    caption = f"The total includes {more} more loads, which stand in the case as given." if more > 0 else ""
    return Table(["Load", "Size", "Place", with_unit("Force", unit_of(case, "force"))], rows, [3], caption)


def _added(case: Case) -> Iterator[str]:
    structure = case.structure
    if structure and structure.theory == "thick":
        yield f"The shear factor is {structure.shear_factor or '5/6'}. Couples and edges act on the section's rotation."
        if "simply_supported" in structure.edges.values() and not isinstance(structure, cases.Beam):
            yield "A simple support is the hard one: it also holds the rotation along the edge."
    if structure and (structure.zones or structure.taper):
        yield "Sections of different depth share one mid-plane."
    if case.supports:
        yield "Supports take tension too, and do not load the ground. One with a radius spreads its force evenly."
    if case.ground_zones:
        void = "rests on the shear layer alone" if getattr(case.ground, "shear", 0.0) else "is not in contact"
        yield f"The springs' modulus differs by zone. Over a void, where it is zero, the base {void}."
    if isinstance(case.ground, cases.Pasternak) and structure:
        yield f"The shear layer {'goes on beyond' if case.ground.beyond else 'ends with'} the base."
    if any(isinstance(load, cases.Curvature) for load in case.loads):
        yield "Moments are those of the curvature beyond the one that the free structure would take."


def _assumed(case: Case) -> Iterator[str]:
    structure = case.structure
    if case.plane_strain:
        yield "Plane strain: forces, moments and rigidity are per unit width."
    if structure and structure.rigid:
        yield "The structure is rigid, and its movements are small."
    elif isinstance(structure, cases.Beam):
        across = "" if case.plane_strain else " Its cross-section stays straight and does not twist."
        yield f"The beam is linear elastic, with small deflections and {_THEORIES[structure.theory][0]}.{across}"
    elif structure:
        strain = _THEORIES[structure.theory][1]
        yield f"The plate is {structure.theory} and linear elastic, with small deflections and {strain}."
    yield from _added(case)
    if isinstance(structure, cases.Beam) and (structure.axial_force or isinstance(case.analysis, cases.Buckling)):
        yield "The axial force is positive in compression, and keeps its direction."
    yield _GROUNDS[case.ground.kind] if case.ground else "There is no ground: the supports carry the structure."
    if case.floating:
        yield "This ground has no rigid base, so in plane strain only differences of settlement exist."
    if structure and case.ground:
        tension = getattr(case.analysis, "contact", "bilateral") == "bilateral"
        yield "Contact is frictionless, and " + (
            "carries tension." if tension else "opens where it would be in tension."
        )
    if isinstance(case.analysis, cases.Static):
        yield "Only the loads listed act: no self-weight is added. Nothing yields, creeps or consolidates."
    else:
        yield _ANALYSES[case.analysis.kind]
    yield (
        "Loads and settlement are positive downward, pressure and stress in compression, and moments when they sag."
        + ("" if unit_of(case, "length") else " Results are in the units of the data, which must be consistent.")
    )
