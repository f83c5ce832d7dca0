"""The JSON Schema of a case file, with which an editor completes and checks its keys."""

from typing import Any

from cases.case import Case
from cases.files.messages import models_in
from cases.files.spelling import ANGLES
from cases.model.units import key_powers

_WITH_UNIT = r"^\s*[-+]?[0-9.][0-9._]*([eE][-+]?[0-9]+)?\s*[^\s0-9.,].*$"
_LIMITS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def schema() -> dict[str, Any]:
    """It knows keys, kinds and ranges. The rules that span several keys are left to `load`."""
    whole: dict[str, Any] = _for_toml(Case.model_json_schema())
    models = list(models_in(Case))
    for model in models:
        models += [m for field in model.model_fields.values() for m in models_in(field.annotation) if m not in models]
    for model in models[1:]:
        part = whole["$defs"][model.__name__]
        for key, entry in part["properties"].items():
            if key in (*ANGLES, "expected") or key_powers(model, key, plane_strain=False, wide_beam=False):
                part["properties"][key] = _or_with_unit(entry)
        if "kind" in model.model_fields and model.model_fields["kind"].default != "static":
            part["required"] = ["kind", *part.get("required", [])]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **whole, "title": "A ritzfem case"}


def _for_toml(node: Any) -> Any:
    """TOML has no null, and pydantic's own titles and discriminators tell an editor nothing."""
    if isinstance(node, list):
        return [_for_toml(item) for item in node if item != {"type": "null"}]
    if not isinstance(node, dict):
        return node
    kept = {
        _LIMITS.get(key, key): _for_toml(value)
        for key, value in node.items()
        if not (value is None or key == "discriminator" or (key == "title" and isinstance(value, str)))
    }
    return kept.pop("anyOf")[0] | kept if len(kept.get("anyOf", ())) == 1 else kept


def _or_with_unit(node: Any) -> Any:
    if isinstance(node, list):
        return [_or_with_unit(item) for item in node]
    if not isinstance(node, dict):
        return node
    if node.get("type") == "number":
        return node | {"type": ["number", "string"], "pattern": _WITH_UNIT}
    return {key: _or_with_unit(value) for key, value in node.items()}
