"""The one table of what goes with what. It drives the refusals, the table in the docs, and a test of each row."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from cases.model.analyses import Static
from cases.model.loads import Load, Patch
from cases.model.statement import Statement
from cases.model.structures import Edges, RoundPlate
from cases.values import CaseError


class Row(NamedTuple):
    """Any of the words in each column go together. `contact` is that of a static case."""

    space: str
    structure: str
    theory: str
    ground: str
    analysis: str
    contact: str
    load: str
    addition: str = ""


_STRATA = "half_space layer layered"
_ROUND, _RECTANGLE = "circular_plate annular_plate", "rectangular_plate"
_ANY = "rigid thin thick"
_EITHER = "bilateral tensionless"
_IN_SECTION = "point couple patch sloping_patch"
_IN_PLAN = f"{_IN_SECTION} disc ring line"
_ON_SECTION, _ON_PLAN = f"uniform curvature {_IN_SECTION}", f"uniform curvature {_IN_PLAN}"
_ALL = "static modes buckling"
_OF_PLATES = "sides supports zones ground_zones"
_EVERY = f"{_OF_PLATES} taper"

TABLE = (
    Row("plane", "none", "", f"{_STRATA} wedge pasternak", "static", "bilateral", _IN_SECTION),
    Row("plane", "none", "", "potential", "static", "bilateral", "point couple patch"),
    Row("3D", "none", "", f"{_STRATA} quarter_space pasternak", "static", "bilateral", _IN_PLAN),
    Row("plane", "beam", _ANY, f"winkler {_STRATA} wedge", _ALL, _EITHER, _ON_SECTION, _EVERY),
    Row("plane", "beam", _ANY, "none pasternak", _ALL, "bilateral", _ON_SECTION, _EVERY),
    Row("3D", "beam", _ANY, f"winkler {_STRATA} quarter_space", _ALL, _EITHER, _ON_PLAN, _EVERY),
    Row("3D", "beam", _ANY, "none pasternak", _ALL, "bilateral", _ON_PLAN, _EVERY),
    Row(
        "3D",
        _ROUND,
        _ANY,
        f"none winkler pasternak {_STRATA}",
        "static",
        "bilateral",
        _ON_PLAN,
        f"{_EVERY} off_centre_supports",
    ),
    Row("3D", _ROUND, _ANY, f"winkler {_STRATA}", "static", "tensionless", _ON_PLAN, "sides zones taper"),
    Row("3D", _ROUND, _ANY, f"none winkler pasternak {_STRATA}", "modes", "", _ON_PLAN, _EVERY),
    Row("3D", "circular_plate", "thin", f"none winkler {_STRATA}", "impact", "", _ON_PLAN),
    Row("3D", _RECTANGLE, _ANY, f"winkler {_STRATA} quarter_space", "static modes", _EITHER, _ON_PLAN, _OF_PLATES),
    Row("3D", _RECTANGLE, _ANY, "none pasternak", "static modes", "bilateral", _ON_PLAN, _OF_PLATES),
    Row("3D", "meshed_plate", "rigid thin", f"winkler {_STRATA}", "static", _EITHER, _ON_PLAN),
)

Choice = tuple[str, str]
"""A column, and a word in it."""

_KEYS = {
    "addition": "",
    "load": "loads.kind",
    "contact": "analysis.contact",
    "analysis": "analysis.kind",
    "ground": "ground.kind",
    "theory": "structure.theory",
    "structure": "structure.kind",
    "space": "plane_strain",
}
"""The key of each column, in the order in which they are blamed."""
_ADDED_BY = {
    "sides": "structure.edge",
    "zones": "structure.zones",
    "ground_zones": "ground.zones",
    "taper": "structure",
}
_PHRASES = {
    ("addition", "sides"): "an edge that is guided or given by side",
    ("addition", "supports"): "[[supports]]",
    ("addition", "off_centre_supports"): "a support off the centre",
    ("addition", "zones"): "[[structure.zones]]",
    ("addition", "ground_zones"): "[[ground.zones]]",
    ("addition", "taper"): "a list of sections",
    ("load", "sloping_patch"): "a sloping pressure",
    ("space", "plane"): "plane_strain = true",
    ("space", "3D"): "plane_strain = false",
    ("structure", "none"): "no [structure]",
    ("ground", "none"): "no [ground]",
    ("theory", "rigid"): "structure.rigid = true",
    ("theory", "thick"): 'structure.theory = "thick"',
    ("theory", "thin"): "a thin structure that bends",
}


def check_combination(case: Statement) -> None:
    """A refusal names the fewest choices that do not go together, and the changes of one of them that do."""
    choices = _choices(case)
    _require(choices, "")
    for word in additions(case):
        _require([("addition", word), *choices], _ADDED_BY.get(word, "supports"))
    for word, number in {_word(load): number for number, load in [*enumerate(case.loads, 1)][::-1]}.items():
        _require([("load", word), *choices], f"loads[{number}] ({case.loads[number - 1].kind})")


def goes_together(case: Statement) -> bool:
    return all(_goes([*_choices(case), *extra]) for extra in ([], *([("addition", w)] for w in additions(case))))


def additions(case: Statement) -> list[str]:
    """What the case adds to a structure of one piece, with one word for its edge, on a ground of one piece."""
    structure = case.structure
    present = {
        "sides": structure and (isinstance(structure.edge, Edges) or structure.edge == "guided"),
        "supports": case.supports,
        "off_centre_supports": isinstance(structure, RoundPlate) and any(each.x or each.y for each in case.supports),
        "zones": structure and structure.zones,
        "ground_zones": case.ground_zones,
        "taper": structure and structure.taper,
    }
    return [word for word, given in present.items() if given]


def _word(load: Load) -> str:
    return "sloping_patch" if isinstance(load, Patch) and len(set(load.pressures)) > 1 else load.kind


def _choices(case: Statement) -> list[Choice]:
    structure, analysis = case.structure, case.analysis
    words = {
        "contact": analysis.contact if isinstance(analysis, Static) else None,
        "analysis": analysis.kind,
        "ground": case.ground.kind if case.ground else "none",
        "theory": structure and ("rigid" if structure.rigid else structure.theory),
        "structure": structure.kind if structure else "none",
        "space": "plane" if case.plane_strain else "3D",
    }
    return [(column, word) for column, word in words.items() if word]


def _goes(choices: Iterable[Choice]) -> bool:
    wanted = dict(choices)
    if wanted.get("structure") == "none":
        wanted.pop("theory", None)
    if wanted.get("analysis", "static") != "static":
        wanted.pop("contact", None)
    return any(all(word in getattr(row, column).split() for column, word in wanted.items()) for row in TABLE)


def _require(choices: list[Choice], where: str) -> None:
    if _goes(choices):
        return
    # A word that the user left at its default is blamed only if no others clash.
    groups = (group for size in range(2, len(choices) + 1) for group in combinations(choices, size) if not _goes(group))
    first, *others = clash = min(
        groups, key=lambda group: (("theory", "thin") in group, ("contact", "bilateral") in group)
    )
    nearest = [*_changes(choices, clash)] or [*_changes(list(clash), clash)]
    where, blamed = where or _KEYS[first[0]], _said(first[0], [first[1]])
    raise CaseError(
        f"{where}: {blamed.removeprefix(f'{where} = ')} does not go with"
        f" {' and '.join(_said(column, [word]) for column, word in others)};"
        f" the nearest that does is {', or '.join(nearest)}"
    )


def _changes(choices: list[Choice], clash: Iterable[Choice]) -> Iterator[str]:
    for column, _ in clash:
        if column == "addition":
            yield "the case without it"
            continue
        known = dict.fromkeys(word for row in TABLE for word in getattr(row, column).split())
        if words := [word for word in known if _goes([*choices, (column, word)])]:
            yield _said(column, words)


def _said(column: str, words: list[str]) -> str:
    plain = " or ".join(f'"{word}"' for word in words if (column, word) not in _PHRASES)
    phrases = [_PHRASES[column, word] for word in words if (column, word) in _PHRASES]
    return " or ".join([*([f"{_KEYS[column]} = {plain}"] if plain else []), *phrases])


def markdown() -> str:
    """The table, as the case reference shows it. Loads are shown where they have an effect."""
    lines = [[name.capitalize() for name in Row._fields], ["---"] * len(Row._fields)]
    lines += [[", ".join(cell.split()) for cell in row._replace(load=row.load if row.contact else "")] for row in TABLE]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
