"""Turns pydantic's report on a case file into one sentence that names the key and the mend."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from cases.case import Case
from cases.values import ONE, SEVERAL

_MENDS = {
    "greater_than": "must be greater than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "is not a finite number; give one",
    "float_type": "must be a number, without quotes",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
}
_SLIPS: list[tuple[str, str | Callable[[re.Match[str]], str], str]] = [
    (r"(=\s*[-+]?\d+),(\d+(?:[eE][-+]?\d+)?)$", r"\1.\2", "has a decimal comma"),
    (r"(?<==)\s*[-+]?\d+(,\d{3})+(\.\d+)?$", lambda m: m[0].replace(",", "_"), "has commas between its thousands"),
    (r"(?<==)\s*(True|TRUE|False|FALSE)$", lambda m: m[0].lower(), "has capitals in a truth value"),
    ("[\u201c\u201d\u201e\u2018\u2019]", '"', "has a word processor's quotation marks"),
    ("[\u2212\u2013]", "-", "has a dash for a minus sign"),
    ("[\u00a0\u202f\u200b]", " ", "has a special kind of space"),
    (r"(=\s*[-+]?)\.(?=\d)", r"\g<1>0.", "has no digit before its decimal point"),
    (r"(=\s*[-+]?\d+\.)(?!\d)", r"\g<1>0", "has no digit after its decimal point"),
    (r"=\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?+\s*[^\W\d_].*)$", r'= "\1"', "has a unit outside quotes"),
    (r"=\s*(?!true|false)([^\W\d][\w -]*)$", r'= "\1"', "has text outside quotes"),
]


def suggestion(word: object, known: Iterable[str]) -> str:
    """The likeliest intended word, or else all of them."""
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower(), names, n=1)
    return f'did you mean "{names[close[0]]}"?' if close else f"choose from {', '.join(names.values())}"


def explain(failure: ValidationError, within: tuple[str, ...] = ()) -> str:
    """A misspelt key also leaves the right one missing, so unknown keys are reported first."""
    error = min(failure.errors(), key=lambda e: e["type"] != "extra_forbidden")
    key, owner, last = _locate(within + error["loc"])
    said = _describe(error, owner, last, re.sub(r"\[\d+\]", "", key))
    return f"{key}: {said}" if key else said


def explain_syntax(failure: Exception, text: str) -> str:
    """The line that TOML refuses, and the likeliest mend."""
    place = re.search(r"at line (\d+)", str(failure))
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:200]
    code = line.partition("#")[0].strip()
    for slip, mend, cause in _SLIPS:
        if (mended := re.sub(slip, mend, code)) != code:
            return f"line {number}: `{line}` {cause}; write `{mended}`"
    return f"line {number}: `{line}` is not valid TOML ({str(failure).partition(' (at ')[0][:100]}); mend that line"


def _describe(error: ErrorDetails, owner: type[BaseModel], last: str, heading: str) -> str:
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    shown = f'"{given[:60]}"' if isinstance(given, str) else str(given)[:60]
    field = owner.model_fields.get(last)
    kinds = [m.model_fields["kind"].default for m in models_in(field and field.annotation) if "kind" in m.model_fields]
    if kind == "value_error":
        return str(context["error"])
    if kind == "extra_forbidden":
        hint = suggestion(last, owner.model_fields)
        if owner is not Case and last in Case.model_fields:
            hint = "move it to the top of the file, above the first [table]"
        return f"is not a key here; {hint}"
    if kind == "missing" and not isinstance(error["loc"][-1], int):
        return "is missing; add it" + (f" ({field.description})" if field and field.description else "")
    if kind == "union_tag_not_found":
        return f"lacks kind; choose from {', '.join(kinds)}"
    if kind == "union_tag_invalid":
        return f'kind = "{context["tag"][:60]}" is unknown; {suggestion(context["tag"], kinds)}'
    if kind == "literal_error":
        if last == "format":
            return f"{shown} is not a format that this version reads; upgrade ritzfem"
        return f"{shown} is unknown; {suggestion(given, choices_in(field and field.annotation))}"
    if kind in ("tuple_type", "missing", "too_long", "too_short"):
        if not (field and any(models_in(field.annotation))):
            if last in ("corners", "thickness", "rigidity") and not isinstance(error["loc"][-1], int):
                return f"{shown} must be a list of more pairs of numbers, such as [[0.0, 1.5], [2.0, 1.0], ...]"
            if last in ("thickness", "rigidity"):
                return f"{shown} must be a pair of a position and a value, as in [[-3.0, 0.8], [3.0, 0.5]]"
            return f"{shown} must be a pair of numbers, such as [0.0, 1.5]"
        if kind == "tuple_type":
            return f"must be a list of tables; head each with double brackets, as in [[{heading}]]"
        return f"has more than {context['max_length']:,} entries; split the case" if kind == "too_long" else "is empty"
    if kind in ("model_type", "model_attributes_type"):
        return f"must be a table of keys, as under [{heading}]"
    if kind == "float_type" and isinstance(given, list):
        return "must be one value, not a list" + "; only a patch's pressure may slope" * (last == "pressure")
    return f"{shown} {_MENDS[kind].format(**context)}" if kind in _MENDS else error["msg"]


def _locate(location: tuple[int | str, ...]) -> tuple[str, type[BaseModel], str]:
    """The key as the user wrote it, the model that it belongs to, and its last name."""
    key, last = "", ""
    owner: type[BaseModel] = Case
    inside: list[type[BaseModel]] = [Case]
    for step in location:
        if isinstance(step, int):
            key += f"[{step + 1}]"
        elif step in (ONE.tag, SEVERAL.tag):
            continue
        elif len(inside) > 1:
            inside = [model for model in inside if model.model_fields["kind"].default == step]
        elif inside:
            owner, last, key = inside[0], step, f"{key}.{step}" if key else step
            field = owner.model_fields.get(step)
            inside = list(models_in(field and field.annotation))
    return key, owner, last


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The parts that a key may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    else:
        for argument in get_args(annotation):
            yield from models_in(argument)


def choices_in(annotation: Any) -> Iterator[Any]:
    """The words that a key may hold."""
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    else:
        for argument in get_args(annotation):
            yield from choices_in(argument)
