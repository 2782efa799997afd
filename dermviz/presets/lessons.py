"""Guided lessons, each read from a TOML file. `docs/command-line.md` shows how to write one."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError

from dermviz.formats.text import decode
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError, suggestion
from dermviz.model.fields import Frozen, Name, Text
from dermviz.model.layout import arrange
from dermviz.model.messages import explain
from dermviz.model.scenario import Scenario
from dermviz.model.topologies import weighted_links, wire
from dermviz.presets import load_preset
from dermviz.studies.compare import MOST_VARIANTS, Variant

FOLDER_VARIABLE = "DERMVIZ_LESSONS"

View = Literal["run", "prices", "compare", "map", "grid", "day"]
Measure = Literal["residual", "limits"]

_BUILT_IN = Path(__file__).parent / "course"


@dataclass(frozen=True)
class Try:
    """A change to make with one click. `outcome` says what to look for afterwards."""

    label: str
    outcome: str
    _scenario: Scenario

    def scenario(self) -> Scenario:
        return self._scenario


@dataclass(frozen=True)
class Lesson:
    """`text` is plain, with a blank line between paragraphs. `view` is what the page opens."""

    slug: str
    title: str
    text: str
    view: View
    tries: list[Try]
    _scenario: Scenario
    _pins: tuple[Variant, ...]
    measure: Measure = "residual"
    """What the Compare view charts."""

    def scenario(self) -> Scenario:
        return self._scenario

    def pins(self) -> list[Variant]:
        return list(self._pins)


class _PinEntry(Frozen):
    label: Name
    changes: dict[str, Any] = Field(default_factory=dict)


class _TryEntry(_PinEntry):
    outcome: Text


class _LessonFile(Frozen):
    title: Name
    text: Text
    view: View = "run"
    measure: Measure = "residual"
    preset: Name | None = None
    scenario: dict[str, Any] | None = None
    changes: dict[str, Any] = Field(default_factory=dict)
    pins: tuple[_PinEntry, ...] = Field((), max_length=MOST_VARIANTS)
    tries: tuple[_TryEntry, ...] = ()


def lessons() -> dict[str, Lesson]:
    """The built-in lessons, then those in the folder that DERMVIZ_LESSONS names, by file name.

    A lesson with the slug of an earlier one takes its place.
    """
    folders = [_BUILT_IN]
    if named := os.environ.get(FOLDER_VARIABLE):
        folders.append(Path(named).expanduser())
        if not folders[-1].is_dir():
            raise InputError(f'{FOLDER_VARIABLE} names "{named}", which is not a folder. Fix it.')
    found = {}
    for path in (path for folder in folders for path in _lesson_files(folder)):
        with _blamed_on(f'Lesson file "{path.name}"'):
            lesson = _lesson(_slug(path), path.read_bytes())
        found[lesson.slug] = lesson
    return found


def _lesson_files(folder: Path) -> list[Path]:
    with _blamed_on(f'Lesson folder "{folder.name}"'):
        files = [path for path in folder.iterdir() if path.suffix.lower() == ".toml"]
    # Editors and archives leave hidden copies beside the real files.
    visible = [path for path in files if not path.name.startswith(".")]
    return sorted(visible, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(9), path.name))


def _slug(path: Path) -> str:
    """The file's name, without the number that puts it in order, as it can stand in a link."""
    name = re.sub(r"^\d+[-_ .]+(?=.)", "", path.stem).lower()
    return re.sub(r"[\W_]+", "-", name).strip("-") or "lesson"


@contextmanager
def _blamed_on(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{place} is not valid TOML: {error}. Correct it.") from None
    except OSError as error:
        raise InputError(f"{place} cannot be read: {error.strerror}.") from None


@lru_cache(maxsize=256)
def _lesson(slug: str, content: bytes) -> Lesson:
    data = tomllib.loads(decode(content)[0])
    try:
        file = _LessonFile.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error, _LessonFile, data).replace("Trie ", "Try ")) from None
    if file.preset is not None and file.scenario is None:
        base = dict(load_preset(file.preset))
    elif file.scenario is not None and file.preset is None:
        base = {"name": file.title, "links": []} | file.scenario
    else:
        raise InputError('Give either preset = "NAME" or a [scenario] table, and not both.')
    scenario = _changed(base, file.changes)

    def variant(entry: _PinEntry) -> Scenario:
        with _blamed_on(f'"{entry.label}"'):
            return _changed(dict(scenario), entry.changes)

    pins = tuple(Variant(entry.label, variant(entry)) for entry in file.pins)
    tries = [Try(entry.label, _reflowed(entry.outcome), variant(entry)) for entry in file.tries]
    text = _reflowed(file.text)
    return Lesson(slug, file.title, text, file.view, tries, scenario, pins, file.measure)


def _changed(base: dict[str, Any], changes: dict[str, Any]) -> Scenario:
    """Each change replaces a field of the scenario, but `topology` rewires it, `enforce` is that
    of its grid, and `unit` holds new fields by unit id."""
    data = base | changes
    topology, enforce = data.pop("topology", None), data.pop("enforce", None)
    if (edits := data.pop("unit", None)) is not None:
        data["units"] = _with_fields(Scenario.from_data(data, PAGE), edits)
    scenario = Scenario.from_data(data, PAGE)
    if enforce is not None:
        scenario = scenario.with_lines(bool(enforce))
    if topology is None:
        return scenario
    ids = [unit.id for unit in scenario.units]
    pairs = wire(str(topology), len(ids), seed=scenario.seed, caps=PAGE)
    places = zip(scenario.units, arrange(len(ids), pairs, topology), strict=True)
    units = [unit.model_copy(update={"position": position}) for unit, position in places]
    wiring = {"units": units, "links": weighted_links(ids, pairs)}
    return Scenario.from_data(dict(scenario) | wiring, PAGE)


def _with_fields(scenario: Scenario, edits: Any) -> list[dict[str, Any]]:
    ids = {unit.id for unit in scenario.units}
    if not isinstance(edits, dict) or not all(isinstance(each, dict) for each in edits.values()):
        raise InputError("Write a change to a unit as unit.NAME.FIELD = VALUE.")
    for stranger in edits.keys() - ids:
        raise InputError(f'There is no unit "{stranger}" to change.{suggestion(stranger, ids)}')
    return [dict(unit) | edits.get(unit.id, {}) for unit in scenario.units]


def _reflowed(text: str) -> str:
    return "\n\n".join(" ".join(part.split()) for part in re.split(r"\n\s*\n", text.strip()))
