"""The words and numbers that stand on pictures and in tables."""

import math
from typing import Any

from pydantic import BaseModel

from cases import Case, Couple, Point
from cases.quantities import units

_NAMES = {
    "pressure": "Contact pressure",
    "moment_xy": "Twisting moment Mxy",
    "stress_x": "Horizontal stress",
    "stress_z": "Vertical stress",
    "stress_xz": "Shear stress",
    "moment_x": "Bending moment Mx",
    "moment_y": "Bending moment My",
    "shear_x": "Shear force Qx",
    "shear_y": "Shear force Qy",
    "moment_radial": "Radial moment",
    "moment_hoop": "Hoop moment",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def name_of(key: str) -> str:
    """A quantity or a kind, as it is said."""
    return _NAMES.get(key, key.replace("_", " ").capitalize())


def unit_of(case: Case, quantity: str) -> str:
    """Of a result, or of a length, time, force or couple. Empty where the case names no units."""
    if quantity == "force":
        return units.unit_of_key(case, Point(force=1.0), "force")
    if quantity == "couple":
        return units.unit_of_key(case, Couple(moment=1.0), "moment")
    return units.unit_of(case, quantity)


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def number(value: float, digits: int = 6) -> str:
    """A datum or a coordinate, with a power of ten in steps of three where it is long."""
    value = float(f"{value:.{digits}g}") + 0.0
    if not value or not math.isfinite(value) or 1e-3 <= abs(value) < 1e5:
        return f"{value:.{max(digits, 5)}g}"
    exponent = 3 * math.floor(math.log10(abs(value)) / 3 + 1e-12)
    return f"{value / 10**exponent:.{max(digits, 3)}g}e{exponent}"


def coordinate(case: Case, value: float) -> str:
    """To a thousandth of the span or better, however far off the origin is."""
    return f"{round(value, 3 - math.floor(math.log10(case.span))) + 0.0:.12g}"


def measure(value: float, unit: str = "", digits: int = 6) -> str:
    return f"{number(value, digits)} {unit}".strip()


def datum(case: Case, part: BaseModel, key: str, digits: int = 6) -> str:
    """The value of one key of a part of the case, with its unit."""
    return f"{_plain(getattr(part, key), digits)} {units.unit_of_key(case, part, key)}".strip()


def _plain(value: Any, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return f"[{', '.join(_plain(item, digits) for item in value)}]"
    return number(value, digits) if isinstance(value, float) else str(value).replace("_", " ")
