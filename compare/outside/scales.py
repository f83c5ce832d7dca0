"""The factors that take another program's numbers into the case's units."""

import math
import re
import unicodedata

import numpy as np

from cases import Case, CaseError, Units
from cases.model.units import Powers, likely_slip, parse
from cases.quantities.units import quantity_powers, setting
from compare.outside.results import Column, Reading, Stated

_POWERS = (
    r"(?:1\s*[x×*]\s*)?10\s*(?:\^|\*\*)\s*[({]?[-+−]?\d\d?[)}]?",
    r"10[⁻⁺]?[⁰¹²³⁴-⁹]{1,2}|10[-−]\d",
    r"1?[eE][-+]?\d\d?",
    r"1/10{1,9}|0\.0{0,9}1|10{1,9}",
)
MULTIPLIER = rf"(?:[x×*·]\s*)?(?:{'|'.join(_POWERS)})"
"""A power of ten before or after a unit, as in `10^-3 m`."""

_USUAL = ("m", "mm", "cm", "ft", "in", "N", "kN", "kNm", "kip", "lbf", "Pa", "kPa", "MPa", "GPa", "psi", "ksi", "rad")
_SPELLINGS = {spell(unit): unit for unit in _USUAL for spell in (str.upper, str.capitalize)}
_SPELLINGS |= {"Kips": "kip", "Tonf": "tf", "tonf": "tf", "lb": "lbf", "KPa": "kPa", "Radians": "rad"}
"""Headings come in capitals, and no result is in megametres."""


def split(label: str) -> tuple[float, str]:
    """A label's multiplier, and its unit as Pint spells it."""
    match = re.fullmatch(rf"({MULTIPLIER})\s*[*·]?\s*([^\W\d⁰¹²³⁴-⁹].*|)", label)
    after = re.fullmatch(rf"([^\W\d].*?)\s*(?=[x×*·])({MULTIPLIER})", label)
    text, unit = match.groups() if match else after.groups()[::-1] if after else ("1", label)
    text = unicodedata.normalize("NFKC", re.sub(r"10(?=[⁻⁺⁰¹²³⁴-⁹])", "10^", text)).replace("−", "-")
    text = re.sub(r"^[x×*·]\s*|^1\s*[x×*]\s*(?=10)|[\s(){}]", "", text)
    text = re.sub(r"^(?:10(?:\^|\*\*|(?=-))|[eE])", "1e", text)
    factor = 1 / float(text[2:]) if text.startswith("1/") else float(text)
    return factor, re.sub(r"[A-Za-z]+", lambda word: _SPELLINGS.get(word[0], word[0]), unit)


class Scales:
    """An option outranks the file's own label. A case with no units is taken to have those of the coordinates.

    Attributes:
        coordinates: the factor for each of the three.
        understood: the labels that could not be used.
    """

    def __init__(self, case: Case, labels: tuple[str, ...], stated: Stated, reading: Reading) -> None:
        self.case, self.stated, self.reading = case, stated, reading
        self.understood: list[str] = []
        self.understood += [f"in --units, {slip}"] if reading.units and (slip := likely_slip(reading.units)) else []
        self._own_units = _own_units(case, reading.units)
        self._case_length = case.units.length if case.units else labels[0]
        self.coordinates = np.array([self._factor("length", label or labels[0]) for label in labels])

    def of(self, quantity: str, column: Column) -> float:
        """For a field's values, with `--factor`. One that repeats a unit given away from the heading counts once."""
        units, powers = self.stated.units, self._powers(quantity)
        subjects = ("settlement", "length") if powers == (0, 1, 0) else (quantity.partition("_")[0], "pressure")
        spoken = [units[key] for key in subjects if key in units] if powers in ((0, 1, 0), (1, -2, 0)) else []
        factor = self._factor(quantity, column.unit or next(iter(spoken), ""))
        repeated = (column.remote or not column.unit) and not (self.reading.scale or self._own_units)
        if repeated and factor != 1 and math.isclose(abs(self.reading.factor), factor, rel_tol=1e-3):
            self.understood.append(f"--factor does what the file's unit of {quantity} asks for, and that is done once")
            return self.reading.factor
        return factor * self.reading.factor

    def _powers(self, quantity: str) -> Powers:
        return quantity_powers(quantity, **setting(self.case))

    def _factor(self, quantity: str, label: str) -> float:
        powers, units, scale = self._powers(quantity), self.case.units, self.reading.scale
        if not any(powers):
            return self._labelled(Units(), label, quantity) if label else 1.0
        if self._own_units and units:
            return _between(units, self._own_units.force, self._own_units.length, powers)
        is_length = powers == (0, 1, 0)
        scale = scale if is_length and scale else 1.0
        if not label:
            return scale * self._unlabelled(quantity)
        if is_length and label == self._case_length:
            return scale
        if not split(label)[1]:
            return scale * split(label)[0]
        if units and not (is_length and self.reading.scale):
            return self._labelled(units, label, quantity)
        if is_length and self._case_length and not units:
            return (
                scale * self._labelled(Units(), label, quantity) / self._labelled(Units(), self._case_length, quantity)
            )
        self.understood.append(f'{quantity} is labelled "{label}", which is not converted')
        return scale

    def _unlabelled(self, quantity: str) -> float:
        """Plain numbers are in the case's units, unless the file names a whole system, or hints at another."""
        units, powers, said = self.case.units, self._powers(quantity), self.stated.units
        if not units or self.reading.scale:
            return 1.0
        if powers[0] and "force" in said and (length := said.get("length")):
            return _between(units, split(said["force"])[1], split(length)[1], powers)
        hinted = [*self.stated.unclear, *([said["length"]] if powers[0] and "length" in said else [])]
        settled = self.reading.factor not in (1, -1)
        if not settled and any(self._labelled(units, label, "length") != 1 for label in hinted):
            what = "its coordinates" if quantity == "length" else quantity
            raise CaseError(
                f"{self.stated.where}, leaves the unit of {what} in doubt; put it in the heading, as in w [mm],"
                " or give --units"
            )
        return 1.0

    def _labelled(self, units: Units, label: str, quantity: str) -> float:
        multiplier, unit = split(label)
        self.understood += [f"in the unit of {quantity}, {slip}"] if (slip := likely_slip(unit)) else []
        try:
            return multiplier * (units.factor(unit, self._powers(quantity)) if unit else 1.0)
        except CaseError as failure:
            raise CaseError(f"the unit of {quantity}: {failure}") from None


def _between(units: Units, force: str, length: str, powers: Powers) -> float:
    return float(units.factor(force, (1, 0, 0)) ** powers[0] * units.factor(length, (0, 1, 0)) ** powers[1])


def _own_units(case: Case, text: str | None) -> Units | None:
    if text is None:
        return None
    if case.units is None:
        raise CaseError(
            "--units: the case names no units to convert to; add [units] to it, or use --scale and --factor"
        )
    named = {}
    for unit in text.replace(",", " ").split():
        kinds = [kind for kind, usual in (("force", "N"), ("length", "m")) if parse(unit).is_compatible_with(usual)]
        if not (kinds and unit.isidentifier()):
            raise CaseError(f'--units: "{unit}" is neither a force nor a length; write them as in kN,mm')
        named[kinds[0]] = unit
    return case.units.model_copy(update=named)
