"""Turns pydantic's validation errors into sentences that name the place and the fix."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from dermviz.model.errors import suggestion
from dermviz.model.grid import Grid

_MOST_REPORTED = 3
_PROBLEMS = {
    "missing": "is missing; add it",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "tuple_type": "must be a list",
    "model_type": "must be an object with named fields",
    "model_attributes_type": "must be an object with named fields",
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:.10g}",
    "too_short": "needs at least {min_length} entries",
    "too_long": "may have at most {max_length} entries",
    "string_too_long": "may have at most {max_length} characters",
    "literal_error": "must be {expected}",
    "union_tag_invalid": 'has the unknown kind "{tag}"; use {expected_tags}',
    "union_tag_not_found": 'needs a "kind"',
}


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> str:
    # A misspelt key also makes its field go missing; the misspelling is the cause.
    found = sorted(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    # A list whose entries all failed is reported as too short as well.
    found = [item for item in found if item["type"] != "too_short"] or found
    sentences = [_sentence(item, model, data) for item in found[:_MOST_REPORTED]]
    if len(found) > _MOST_REPORTED:
        sentences.append(f"There are {len(found) - _MOST_REPORTED} more problems.")
    return " ".join(sentences)


def _sentence(item: Mapping[str, Any], model: type[BaseModel], data: Any) -> str:
    if item["loc"][:1] == ("grid",) and len(item["loc"]) > 2:
        # A bus or a line is named as a unit is.
        return _sentence({**item, "loc": item["loc"][1:]}, Grid, data["grid"])
    owner, path = _place(item["loc"], data)
    context = item.get("ctx", {})
    if item["type"] == "extra_forbidden":
        *parents, key = path
        known = _known_keys(model, item["loc"][:-1])
        hint = suggestion(str(key), known) or f" The known keys are {', '.join(known)}."
        return _join(owner, parents, f'unknown key "{key}".{hint}', separator=": ")
    if item["type"] == "value_error":
        problem = str(context["error"])
        separator = " " if problem.startswith(("must", "holds", "has no")) else ": "
        return _join(owner, path, problem.removesuffix(".") + ".", separator).replace("?.", "?")
    problem = (
        _PROBLEMS[item["type"]].format(**context) if item["type"] in _PROBLEMS else item["msg"]
    )
    if problem.startswith("must") and not isinstance(item["input"], dict | list | tuple):
        problem += f", not {_shown(item['input'])}"
    return _join(owner, path, problem + ".", separator=" ")


def _shown(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"
    return f'"{value[:40]}"' if isinstance(value, str) else str(value)[:40]


def _join(owner: str, path: Sequence[Any], problem: str, separator: str) -> str:
    field = ".".join(f"entry {part + 1}" if isinstance(part, int) else part for part in path)
    text = f"{field.replace('.entry', ' entry')}{separator}{problem}" if field else problem
    return f"{owner}: {text}" if owner else text


def _place(location: Sequence[Any], data: Any) -> tuple[str, list[Any]]:
    """The unit, link or event that is wrong, and the path to the field inside it."""
    owner, path, node = "", list(location), data
    if len(path) > 1 and isinstance(path[1], int):
        entries = data[path[0]]
        node = entries[path[1]] if isinstance(entries, list | tuple) else None
        owner, path = _entry_name(path[0], path[1], node), path[2:]
    elif path and isinstance(data, Mapping):
        node = data.get(path[0])
    # Pydantic puts the kind of a map or event into the path.
    if isinstance(node, Mapping) and node.get("kind") in path:
        path.remove(node["kind"])
    return owner, path


def _entry_name(section: str, index: int, entry: Any) -> str:
    fields = entry if isinstance(entry, Mapping) else {}
    noun = "Bus" if section == "buses" else section.removesuffix("s").capitalize()
    if section in ("units", "buses", "lines") and fields.get("id"):
        return f"{noun} {_shown(fields['id'])}"
    if section == "links" and "source" in fields and "target" in fields:
        return f"Link {fields['source']!s:.40} – {fields['target']!s:.40}"
    return f"{noun} {index + 1}"


def _known_keys(model: type[BaseModel], location: Sequence[Any]) -> list[str]:
    if not location:
        return list(model.model_fields)
    candidates = list(_models_in(model.model_fields[location[0]].annotation))
    if len(candidates) > 1:
        kinds = {c: get_args(c.model_fields["kind"].annotation) for c in candidates}
        candidates = [c for c in candidates if location[-1] in kinds[c]]
    return list(candidates[0].model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
