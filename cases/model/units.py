"""The units of a case's numbers, and the labels of its results. Pint is loaded only for a unit that needs it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, Field, ValidationInfo, field_validator

from cases.values import CaseError, Dimension, Part

Powers = tuple[float, float, float]
"""Of force, length and time."""

_SI = {"force": "N", "length": "m", "time": "s"}
_OF_ENGINEERS = {
    "psf": "lbf/ft**2",
    "ksf": "kip/ft**2",
    "tsf": "2000*lbf/ft**2",
    "pci": "lbf/inch**3",
    "pcf": "lbf/ft**3",
    "kcf": "kip/ft**3",
    "plf": "lbf/ft",
    "klf": "kip/ft",
}
_EVERYDAY = {"mm", "cm", "ft", "in", "kN", "MN", "GN", "Pa", "kPa", "MPa", "GPa", "kg", "Mg", "ms"}
_USUAL_PREFIXES = {
    "meter": "kilo deci centi milli micro",
    "newton": "deca kilo mega giga",
    "pascal": "hecto kilo mega giga",
    "gram": "kilo mega",
    "second": "milli micro",
    "radian": "milli micro",
}
_LIKELY = {"TN": "tf", "mt": "t", "Mt": "t", "mtf": "tf", "TPa": "GPa", "nN": "MN"}
"""A tonne is often written TN or mt."""
_FACTOR = r"(?:[^\W\d²³⁴]{1,30}|°)(?:(?:\^|\*\*)-?\d(?:\.5)?|[2-4²³⁴])?"
_UNIT = re.compile(rf"(?:1? ?/ ?)?{_FACTOR}(?:(?: ?[*/·] ?|[ .-]){_FACTOR}){{0,5}}")


class Units(Part):
    """The units of every plain number in the case and of its results. Quantities with units are converted to them."""

    force: str = Field(default="N", description="such as N, kN, lbf or kip")
    length: str = Field(default="m", description="such as m, mm, ft or in; also the unit of any mesh")
    time: str = Field(default="s", description="such as s or ms")

    @field_validator("force", "length", "time")
    @classmethod
    def _of_its_kind(cls, unit: str, info: ValidationInfo) -> str:
        usual = _SI[str(info.field_name)]
        if unit != usual and not (unit.isidentifier() and parse(unit).is_compatible_with(usual)):
            raise ValueError(f'"{unit[:60]}" is not a unit of {info.field_name}; give one such as "{usual}"')
        return unit

    def label(self, powers: Powers) -> str:
        raised = {1: "", 2: "²", 3: "³", 4: "⁴"}
        terms = [
            (power, unit + raised.get(abs(power), f"^{abs(power):g}"))  # type: ignore[call-overload]
            for unit, power in zip((self.force, self.length, self.time), powers)
        ]
        above = "·".join(term for power, term in terms if power > 0)
        below = "".join(f"/{term}" for power, term in terms if power < 0)
        return (above or "1") + below if below else above

    def factor(self, unit: str, powers: Powers) -> float:
        """What a number in `unit` is multiplied by to be in these units."""
        force, length, time = (
            parse(name) ** power for name, power in zip((self.force, self.length, self.time), powers)
        )
        given, wanted = parse(unit), force * length * time
        if not given.is_compatible_with(wanted):
            weight = (given * parse("m/s^2")).is_compatible_with(wanted)
            mend = (
                "it holds a mass where a force belongs: write lbf, kgf, tf"
                if weight
                else f"give it in {self.label(powers)}"
            )
            raise CaseError(f'the unit "{unit}" has the wrong dimension; {mend} or the like')
        return float((1.0 * given).to(wanted).magnitude)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    for name, meaning in _OF_ENGINEERS.items():
        registry.define(f"{name} = {meaning}")
    return registry


def parse(unit: str) -> Any:
    """A Pint unit, also from the spellings `kN/m3`, `kNm`, `kip-ft` and `/m`. Arithmetic is not let through."""
    if _UNIT.fullmatch(unit):
        spelt = re.sub(r"(?<=[^\W\d])([2-4])", r"^\1", re.sub(r"\b([kMG]?N)([cm]?m)(?![a-z])", r"\1*\2", unit))
        spelt = re.sub(r"^/", "1/", spelt)
        try:
            parsed = _registry().parse_units(re.sub(r"[-.](?!\d)", "*", spelt).replace("°", "degree"))
            (1.0 * parsed).to_base_units()
            return parsed
        except Exception:  # Pint's parser lets errors of many kinds through.
            pass
    raise CaseError(
        f'"{unit[:60]}" is not a known unit; write one such as MPa, kN/m^3 or kip*ft, and mind its capitals'
    )


def likely_slip(text: str) -> str | None:
    """A warning, if the unit in that text has a prefix that nobody uses with it on a building site."""
    for word in re.findall(r"(?<![^\W\d])[^\W\d²³⁴]{2,}", text):
        for prefix, name, _ in _registry().parse_unit_name(word)[:1] if word not in _EVERYDAY else ():
            if prefix and prefix not in _USUAL_PREFIXES.get(name, "kilo"):
                other = word[0].swapcase() + word[1:]
                likely = _LIKELY.get(word) or (other if other in _EVERYDAY else None)
                mend = f'did you mean "{likely}"?' if likely else "check its prefix and capitals."
                return f'"{word}" is read as the {prefix}{name.replace("metric_ton", "tonne")}; {mend}'
    return None


def key_powers(model: type[BaseModel], key: str, *, plane_strain: bool, wide_beam: bool) -> Powers | None:
    """The dimension of a key, or None where it has none."""
    field = model.model_fields[key]
    found = next(_dimensions([*field.metadata, field.annotation]), None)
    if found is None:
        return None
    length = found.length - (found.per_width and plane_strain) + (key == "rigidity" and wide_beam)
    return found.force, length, found.time


def _dimensions(annotations: Any) -> Iterator[Dimension]:
    for annotation in annotations:
        yield from [annotation] if isinstance(annotation, Dimension) else _dimensions(get_args(annotation))
