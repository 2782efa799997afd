"""The scenario file."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from dermviz.formats.draft import Draft
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.fields import MOST_KEYS
from dermviz.model.names import quoted
from dermviz.model.numbers import count
from dermviz.model.scenario import Scenario

_LISTS = ("units", "links", "events")
_HINTS = {
    "/": "JSON has no comments",
    "`": "remove the ``` lines around it",
    "#": "JSON has no comments",
    "'": "JSON needs straight double quotes",
    "“": "JSON needs straight double quotes",
    "]": "remove the comma before it",
    "}": "remove the comma before it",
    "": "the file may be cut short",
}
# Tiny values take some twenty times their size in the file once they are parsed.
_BYTES_PER_VALUE = 10


def parse_json(text: str, caps: Caps) -> Any:
    values = sum(map(text.count, "[{,"))
    most = caps.file_bytes // _BYTES_PER_VALUE
    caps.require("the number of JSON values", values, most, "Keep only the scenario.")
    try:
        return json.loads(text, object_pairs_hook=_checked_object)
    except json.JSONDecodeError as error:
        hint = _HINTS.get(text[error.pos : error.pos + 1], "correct it")
        raise InputError(
            f"Line {error.lineno}, column {error.colno} is not valid JSON "
            f"({error.msg.removesuffix(' at').lower()}): {hint}."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested far more deeply than a scenario is.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Shorten it.") from None


def scenario_draft(data: Any, demand: float | None, caps: Caps) -> Draft:
    """`demand` is applied before the checks, so that it can mend a file whose own is impossible."""
    notes = []
    if demand is not None and isinstance(data, Mapping):
        if data.get("demand", demand) != demand:
            notes.append(f"The demand is {demand:,.10g} MW as given, not the scenario's own.")
        data = {**data, "demand": demand}
    scenario = Scenario.from_data(data, caps)
    counts = (count(len(getattr(scenario, key)), key.removesuffix("s")) for key in _LISTS)
    summary = "Read a scenario with {}, {} and {}.".format(*counts)
    return Draft(dict(scenario), summary, notes, whole=True)


def write_json(scenario: Scenario) -> bytes:
    """One line for each setting, unit, link, event, bus and line."""
    lines = []
    for key, value in scenario.to_data().items():
        text = _compact(value)
        if key in _LISTS and value:
            text = _listed(value, "  ")
        elif key == "grid":
            parts = (f'    "{name}": {_listed(part, "    ")}' for name, part in value.items())
            text = "{\n" + ",\n".join(parts) + "\n  }"
        lines.append(f'  "{key}": {text}')
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _listed(value: Any, indent: str) -> str:
    if not value or not isinstance(value, list):
        return _compact(value)
    return "[\n" + ",\n".join(f"{indent}  {_compact(item)}" for item in value) + f"\n{indent}]"


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _checked_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > MOST_KEYS:
        raise InputError(
            f"The object that starts with {quoted(pairs[0][0])} has {len(pairs):,} keys, which no "
            'part of a scenario has. Give "units" and "links" as lists, in square brackets.'
        )
    found = dict(pairs)
    if len(found) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        owner = f" in {quoted(found['id'])}" if isinstance(found.get("id"), str) else ""
        raise InputError(f"The key {quoted(key)} appears twice{owner}. Keep one.")
    return found
