"""From a table as it was typed to the table that the case model takes: letter case, and quantities with units."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ValidationError

from cases.case import Case
from cases.files.messages import choices_in, explain, models_in
from cases.model.units import Powers, Units, key_powers, likely_slip, parse
from cases.quantities.units import quantity_powers
from cases.values import CaseError

ANGLES = ("angle", "direction")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)


@dataclass(frozen=True)
class _Entry:
    """One value, or one member of a pair: `holder[place]` is the key `key` of `table`, which becomes a `model`."""

    path: str
    model: type[BaseModel]
    table: dict[str, Any]
    key: str
    holder: Any
    place: str | int

    @property
    def value(self) -> Any:
        return self.holder[self.place]


def respelt(table: dict[str, Any]) -> dict[str, Any]:
    """A copy with keys, kinds and other choices in the model's own spelling."""
    return dict(_respelt(table, [Case], ""))


def regular(table: dict[str, Any], slips: list[str]) -> dict[str, Any]:
    """A copy with names in the model's spelling and plain numbers throughout. The model judges all the rest.

    `slips` gains a warning for each unit that is likely a slip.
    """
    table = respelt(table)
    structure = table.get("structure")
    plane_strain = table.get("plane_strain") is True
    wide_beam = isinstance(structure, dict) and structure.get("kind") == "beam" and not plane_strain
    measured = []
    for entry in _entries(table, Case, ""):
        if entry.key == "expected":
            powers: Powers | None = quantity_powers(
                str(entry.table.get("quantity")), plane_strain=plane_strain, wide_beam=wide_beam
            )
        elif entry.path.endswith("][1]"):  # In a list of pairs, each begins with a position.
            powers = 0, 1, 0
        else:
            powers = key_powers(entry.model, entry.key, plane_strain=plane_strain, wide_beam=wide_beam)
        if powers and any(powers):
            measured.append((entry, powers))
        elif entry.key in ANGLES and isinstance(entry.value, str):
            _convert(entry, Units(), (0, 0, 0))
    typed = [(entry.path, entry.value) for entry, _ in measured if isinstance(entry.value, str)]
    _convert_all(table, measured)
    doubts = {slip: f'{path} = "{text[:60]}"' for path, text in typed[::-1] if (slip := likely_slip(text[:200]))}
    slips += [f"{where}: {slip}" for slip, where in doubts.items()][::-1]
    return table


def _convert_all(table: dict[str, Any], measured: list[tuple[_Entry, Powers]]) -> None:
    typed = [(entry, powers, entry.value) for entry, powers in measured if isinstance(entry.value, str)]
    if not typed:
        return
    try:
        units = Units.model_validate(table.setdefault("units", {}))
    except ValidationError as failure:
        raise CaseError(explain(failure, within=("units",))) from None
    bare = [entry for entry, _ in measured if type(entry.value) in (int, float) and entry.value != 0]
    factors = {(_convert(entry, units, powers), powers) for entry, powers, _ in typed}
    if bare:
        first, _, text = typed[0]
        raise CaseError(
            f'{bare[0].path}: {bare[0].value} has no unit, but {first.path} = "{text}" has one;'
            " give a unit to every dimensional number, or to none"
        )
    meshed = any("mesh" in part for part in table.values() if isinstance(part, dict))
    if meshed and "length" not in table["units"] and any(f != 1 for f, powers in factors if powers == (0, 1, 0)):
        raise CaseError('units.length: is missing, and the mesh needs it; add [units] with, say, length = "ft"')


def _convert(entry: _Entry, units: Units, powers: Powers) -> float:
    """Put the plain number in place of the text, and return the factor between them."""
    match = _QUANTITY.fullmatch(text := entry.value[:200])
    try:
        if re.search(r"\d,\d", text):
            raise CaseError("has a comma; write decimals with a point, and no separator of thousands")
        if not (match and match[2]):
            raise CaseError('must be a number without quotes, or a number and its unit, as in "30 GPa"')
        if entry.key in ANGLES:
            factor = math.degrees(units.factor(match[2], powers))
        else:
            # Pint takes a hertz for one radian a second.
            factor = units.factor(match[2], powers) * (math.tau if "hertz" in str(parse(match[2])) else 1)
    except CaseError as failure:
        raise CaseError(f'{entry.path} = "{text[:60]}": {failure}') from None
    # Fourteen digits shed the conversion's round-off, so that "12 in" and "1 ft" are the same place.
    entry.holder[entry.place] = float(f"{float(match[1]) * factor:.14g}")
    return factor


def _folded(word: str) -> str:
    return re.sub(r"[-\s]", "_", word.strip().lower())


def _like(word: Any, known: Iterable[Any]) -> Any:
    return {_folded(name): name for name in known if isinstance(name, str)}.get(_folded(word), word)


def _model_for(table: dict[str, Any], models: list[type[BaseModel]]) -> type[BaseModel] | None:
    if len(models) == 1:
        return models[0]
    kind = next((value for key, value in table.items() if _folded(key) == "kind"), "static")
    return next((model for model in models if model.model_fields["kind"].default == _folded(str(kind))), None)


def _respelt(value: Any, models: list[type[BaseModel]], path: str) -> Any:
    if isinstance(value, list) and not path.endswith("]"):
        return [_respelt(item, models, f"{path}[{number}]") for number, item in enumerate(value, 1)]
    if not (isinstance(value, dict) and models):
        return value
    model = _model_for(value, models)
    fields = model.model_fields if model else {}
    table = {}
    for typed, item in value.items():
        key = typed if typed in fields else _like(typed, [*fields, "kind"])
        inner = f"{path}.{key}" if path else key
        if key in table:
            raise CaseError(f"{inner}: is given twice, in different letter case; keep one")
        annotation = fields[key].annotation if key in fields else None
        if isinstance(item, str):
            table[key] = _like(item, choices_in(annotation))
        else:
            table[key] = _respelt(item, list(models_in(annotation)), inner)
    return table


def _entries(table: dict[str, Any], model: type[BaseModel], path: str) -> Iterator[_Entry]:
    for key, value in table.items():
        if key not in model.model_fields:
            continue
        models = list(models_in(model.model_fields[key].annotation))
        several = isinstance(value, list)
        for number, item in enumerate(value if several else [value]):
            inner = f"{path}{key}[{number + 1}]" if several else f"{path}{key}"
            if several and isinstance(item, list):
                yield from (_Entry(f"{inner}[{i + 1}]", model, table, key, item, i) for i in range(len(item)))
            elif not models:
                yield _Entry(inner, model, table, key, *((value, number) if several else (table, key)))
            elif isinstance(item, dict) and (chosen := _model_for(item, models)):
                yield from _entries(item, chosen, f"{inner}.")
