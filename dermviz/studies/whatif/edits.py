"""The edits that turn one scenario into another, each as data and in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from dermviz.model.numbers import count
from dermviz.model.records import Record
from dermviz.model.scale import Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit
from dermviz.studies.differences import settings
from dermviz.studies.whatif.paths import NOUNS, measure_of, members

# These have no effect on any figure, or are listed by their members.
_UNLISTED = {"version", "name", "description", "position", "events", *NOUNS}
_ENDS = {"source", "target"}


@dataclass(frozen=True)
class Edit(Record):
    """`kind` is "added", "removed" or "changed". Only a changed number, word or list has a
    `before` and an `after`, in the scenario's own units."""

    kind: str
    path: str
    text: str
    before: Any = None
    after: Any = None


def edits(before: Scenario, after: Scenario) -> list[Edit]:
    """Settings, units, the grid and events. Links come last, as one edit can move them all."""
    scale = scale_of(after)
    found = [*_of_settings(before, after, scale)]
    for group in ("units", "lines", "buses") if before.grid and after.grid else ("units",):
        found += _of_members(group, before, after, scale)
    for kind, own, other in (("removed", before, after), ("added", after, before)):
        found += [
            Edit(kind, "events", f"Event {kind}: {event.label} at step {event.step:,}")
            for event in own.events
            if event not in other.events
        ]
    return [*found, *_of_members("links", before, after, scale)]


def _of_settings(before: Scenario, after: Scenario, scale: Scale) -> Iterator[Edit]:
    for name, was, now in _differing(before, after):
        if isinstance(was, BaseModel) and type(was) is type(now):
            for field, old, new in _differing(was, now):
                yield _changed(f"{name}.{field}", f"{name}.{field}", old, new, scale)
        elif isinstance(was, BaseModel) or isinstance(now, BaseModel):
            kind = "added" if was is None else "removed" if now is None else "changed"
            text = f"{name} from {settings(before)[name]} to {settings(after)[name]}"
            yield Edit(kind, name, text if kind == "changed" else f"The {name} is {kind}")
        else:
            yield _changed(name, name, was, now, scale)


def _of_members(group: str, before: Scenario, after: Scenario, scale: Scale) -> Iterator[Edit]:
    old, new, noun = members(before, group), members(after, group), NOUNS[group].capitalize()
    for id, part in (old | new).items():
        path, name = f"{group}.{id}", f'{noun} "{id}"'
        if id not in old or id not in new:
            kind = "added" if id in new else "removed"
            yield Edit(kind, path, f"{name} {kind}{_size(part, scale)}")
            continue
        for field, was, now in _differing(old[id], part):
            if group != "links" or field not in _ENDS:
                yield _changed(f"{path}.{field}", f"{name}: {field}", was, now, scale)


def _differing(before: BaseModel, after: BaseModel) -> list[tuple[str, Any, Any]]:
    pairs = ((name, was, getattr(after, name)) for name, was in before if name not in _UNLISTED)
    return [(name, was, now) for name, was, now in pairs if was != now]


def _size(part: BaseModel, scale: Scale) -> str:
    if not isinstance(part, Unit):
        return ""
    facts = [scale.about(part.max, 6)] if part.max is not None else []
    facts += [scale.in_all(part.capacity)] if part.capacity is not None else []
    facts += [f"at bus {part.bus}"] if part.bus else []
    return f" ({', '.join(facts)})" if facts else ""


def _changed(path: str, name: str, was: Any, now: Any, scale: Scale) -> Edit:
    if isinstance(was, tuple) and isinstance(now, tuple) and len(was) == len(now):
        differ = sum(old != new for old, new in zip(was, now, strict=True))
        how = f"changed in {differ:,} of {count(len(now), 'value')}"
    elif isinstance(now, dict):
        how = "changed"
    else:
        how = f"from {value_words(path, was, scale)} to {value_words(path, now, scale)}"
    return Edit("changed", path, f"{name} {how}", was, now)


def value_words(path: str, value: Any, scale: Scale) -> str:
    """A setting's value, with its unit."""
    if value is None or isinstance(value, bool | str):
        return value if isinstance(value, str) else str(value).lower()
    if isinstance(value, tuple | list):
        return f"a list of {len(value):,}"
    measure = measure_of(path)
    if scaled := {"MW": scale.power, "MWh": scale.energy}.get(measure):
        value, measure = scale.factor * value, scaled
    return f"{value:,.10g} {measure}".rstrip()
