"""One setting of a scenario, named by a path such as `demand` or `units.Store.capacity`."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from dermviz.model.errors import InputError, suggestion
from dermviz.model.fields import LARGEST_NUMBER
from dermviz.model.names import listed, numbered, quoted
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit

NOUNS = {"units": "unit", "lines": "line", "buses": "bus", "links": "link"}
SIZE = "size"
"""Of a unit: its `max`, with all that is in `_SIZED` kept in proportion."""

_SIZED = ("min", "max", "start", "capacity", "stored")
_OF_THE_GRID = ("lines", "buses")
_FIXED = {"version", "name", "description", "events", "id", "position", "areas", *NOUNS}
_WORDS = {"bus", "source", "target", "fuel", "area"}
_CONSTANTS = {"true": True, "false": False, "none": None, "null": None}
_MEASURES = {
    **dict.fromkeys(("demand", "min", "max", "start", "limit", "load", SIZE), "MW"),
    **dict.fromkeys(("capacity", "stored"), "MWh"),
    **dict.fromkeys(("beta", "price", "export_price"), "$/MWh"),
    **dict.fromkeys(("ramp", "ramp_down"), "MW/h"),
    **dict.fromkeys(("hours", "min_up", "min_down"), "h"),
    "carbon_price": "$/t",
    "co2": "t/MWh",
    "alpha": "$/h",
    "start_cost": "$",
}
# A unit that can make up any shortfall or surplus.
_SLACK = Unit(id="(slack)", gamma=1)


class Infeasible(InputError):
    """The value is a proper one, but no dispatch can meet the scenario with it."""


def measure_of(path: str) -> str:
    """The unit of measure of the numbers at this path, or nothing."""
    return "" if path.startswith("delay.") else _MEASURES.get(path.rpartition(".")[2], "")


def members(scenario: Scenario, group: str) -> dict[str, Any]:
    """The units, lines, buses or links by id. That of a link is its ends, sorted: "A-B"."""
    if group == "links":
        # Ids with hyphens can give two links one name.
        ids = numbered(["-".join(sorted(link.ends)) for link in scenario.links])
        return dict(zip(ids, scenario.links, strict=True))
    holder = scenario.grid if group in _OF_THE_GRID else scenario
    return {part.id: part for part in getattr(holder, group, ())}


@dataclass(frozen=True)
class Setting:
    scenario: Scenario
    path: str
    steps: tuple[str | int, ...]
    """From the scenario to the `part` that has the `field`."""
    part: Any
    field: str

    @property
    def present(self) -> Any:
        return getattr(self.part, "max" if self.field == SIZE else self.field)

    def read(self, value: Any) -> Any:
        """A value as it was typed, or "120%" of the present one, as the scenario holds it."""
        value = value.tolist() if hasattr(value, "tolist") else value
        if self.field in _WORDS and value is not None:
            return str(value)
        if not isinstance(value, str):
            return value
        text = value.strip().replace("−", "-")
        with suppress(ValueError):
            whole = text.lstrip("+-").isdigit() and math.isfinite(float(text))
            return int(text) if whole else float(text)
        return self._share(text) if text.endswith("%") else _CONSTANTS.get(text.lower(), value)

    def _share(self, text: str) -> float:
        """With a sign, it is a change: "+20%" is "120%"."""
        if isinstance(self.present, bool) or not isinstance(self.present, int | float):
            raise InputError(
                f"{self.path} holds no single number, so {quoted(text)} means nothing."
            )
        if not self.present:
            raise InputError(f"{self.path} is 0, and so is any share of it. Give plain numbers.")
        try:
            share = float(text[:-1]) / 100 + text.startswith(("+", "-"))
        except ValueError:
            raise InputError(f'{quoted(text)} is no share. Write it like "120%".') from None
        return float(f"{share * self.present:.12g}")

    def set_to(self, value: Any) -> Scenario:
        """A checked copy. Raises `Infeasible` if the units' limits rule out every dispatch, and
        `InputError` for a value that the setting cannot have."""
        fields = dict(self.part) | self._changes(value)
        data = _with(self.scenario, self.steps, fields)
        try:
            return Scenario.from_data(data)
        except InputError as error:
            if _limits_cross(fields) or _lacks_only_supply(data):
                raise Infeasible(str(error)) from None
            raise InputError(f"{self.path} cannot be {quoted(value)}. {error}") from None

    def _changes(self, value: Any) -> dict[str, Any]:
        unit, is_amount = self.part, _is_number(value) and value >= 0
        if self.field == SIZE:
            if not is_amount:
                raise InputError(f"{self.path} must be from 0 to 1e12 MW, not {quoted(value)}.")
            sized = {name: old for name in _SIZED if (old := getattr(unit, name)) is not None}
            return {name: old / unit.max * value for name, old in sized.items()}
        if self.field == "capacity" and is_amount and value < (unit.stored or 0):
            return {"capacity": value, "stored": value}
        return {self.field: value}


def setting_at(scenario: Scenario, path: str) -> Setting:
    """Raises `InputError`, with the nearest path, if there is no such setting."""
    head, _, rest = path.partition(".")
    if head == "grid" and rest.partition(".")[0] in _OF_THE_GRID:
        head, _, rest = rest.partition(".")
    if head in ("grid", *_OF_THE_GRID) and not scenario.grid:
        raise InputError(f"There is no {quoted(path)}, as this scenario has no grid.")
    if head == "day" and not scenario.day:
        raise InputError(f"There is no {quoted(path)}, as this scenario has no day.")
    if head in NOUNS:
        return _of_member(scenario, head, rest)
    known = _own_settings(scenario)
    if path in known:
        return known[path]
    if within := [each for each in known if each.startswith(f"{path}.")]:
        raise InputError(f"Say which setting of {quoted(path)} to vary: {listed(within)}.")
    meant = [f"{group}.{tail}" for group in NOUNS for tail in (path, rest)]
    real = [each for each in meant if _names_a_member(scenario, each)]
    hint = suggestion(path, real or known) or (
        ' Paths are like "demand", "delay.max", "units.ID.capacity" and "lines.ID.limit".'
    )
    raise InputError(f"There is no setting {quoted(path)}.{hint}")


def _own_settings(scenario: Scenario) -> dict[str, Setting]:
    found = {}
    for name in _fields_of(scenario):
        if isinstance(part := getattr(scenario, name), BaseModel):
            for field in _fields_of(part):
                path = f"{name}.{field}"
                found[path] = Setting(scenario, path, (name,), part, field)
        elif name not in ("grid", "day"):
            found[name] = Setting(scenario, name, (), scenario, name)
    return found


def _names_a_member(scenario: Scenario, path: str) -> bool:
    group, _, rest = path.partition(".")
    return rest.rpartition(".")[0] in members(scenario, group)


def _of_member(scenario: Scenario, group: str, rest: str) -> Setting:
    """An id may hold dots, and a field never does."""
    parts, noun, (id, _, field) = members(scenario, group), NOUNS[group], rest.rpartition(".")
    if group == "links":
        turned = {"-".join(sorted(link.ends, reverse=True)): key for key, link in parts.items()}
        id = id if id in parts else turned.get(id, id)
    if id not in parts and rest in parts:
        raise InputError(
            f"Say which field of the {noun} {quoted(rest)} to vary, after a dot. "
            f"It has {', '.join(_fields_of(parts[rest]))}."
        )
    if id not in parts:
        raise no_such(scenario, group, id or rest)
    if field not in (fields := _fields_of(parts[id])):
        hint = suggestion(field, fields) or f" It has {', '.join(fields)}."
        raise InputError(f"The {noun} {quoted(id)} has no {quoted(field)} to vary.{hint}")
    within = ("grid", group) if group in _OF_THE_GRID else (group,)
    steps = (*within, list(parts).index(id))
    return Setting(scenario, f"{group}.{id}.{field}", steps, parts[id], field)


def no_such(scenario: Scenario, group: str, id: str) -> InputError:
    parts = members(scenario, group)
    named = [key for key, part in parts.items() if getattr(part, "name", None) == id]
    hint = f' Use its id, "{named[0]}".' if named else suggestion(id, parts)
    hint = hint or (f" The {group} are {listed(parts)}." if parts else "")
    return InputError(f"There is no {NOUNS[group]} {quoted(id)}.{hint}")


def _fields_of(part: BaseModel) -> list[str]:
    has_size = isinstance(part, Unit) and (part.max or 0) > 0
    return [name for name in type(part).model_fields if name not in _FIXED] + [SIZE] * has_size


def _with(whole: Any, steps: tuple[str | int, ...], part: dict[str, Any]) -> Any:
    """`whole` as data, with `part` in place of what the steps lead to."""
    if not steps:
        return part
    copy: Any = list(whole) if isinstance(whole, tuple) else dict(whole)
    copy[steps[0]] = _with(copy[steps[0]], steps[1:], part)
    return copy


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= LARGEST_NUMBER


def _limits_cross(fields: dict[str, Any]) -> bool:
    least, most = fields.get("min"), fields.get("max")
    return _is_number(least) and _is_number(most) and fields["min"] > fields["max"]


def _lacks_only_supply(data: dict[str, Any]) -> bool:
    try:
        Scenario.from_data(data | {"units": [*data["units"], _SLACK]})
    except InputError:
        return False
    return True
