"""A scenario as a file, by extension."""

from collections.abc import Callable

from dermviz.formats.fleet.layout import IN_THE_MODEL, TARIFF
from dermviz.formats.fleet.table import unit_rows
from dermviz.formats.graphml import write_graphml
from dermviz.formats.scenario_json import write_json
from dermviz.formats.tables.delimited import write_delimited
from dermviz.formats.tables.workbook import write_workbook
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario

_WRITERS: dict[str, Callable[[Scenario], bytes]] = {
    ".json": write_json,
    ".xlsx": write_workbook,
    ".csv": lambda scenario: _unit_table(scenario, ","),
    ".tsv": lambda scenario: _unit_table(scenario, "\t"),
    ".graphml": write_graphml,
}
EXTENSIONS = tuple(_WRITERS)

_OPERATION = ("display_name", "fuel", "co2", *TARIFF, "start_cost", "min_up", "min_down")
_KEEP_ALL = "Use .json or .xlsx to keep everything."
_UNITS_ONLY = (
    "A table leaves out the demand, links, positions, settings, events, grid and day, with all "
    f"schedules and prices by period. {_KEEP_ALL}"
)
_LEFT_OUT = {
    ".csv": _UNITS_ONLY,
    ".tsv": _UNITS_ONLY,
    ".graphml": "GraphML leaves out the name, settings, events, grid and day, and the units' "
    f"prices, fuels, carbon and schedules. {_KEEP_ALL}",
}

_EXAMPLE = {
    "name": "My fleet",
    "demand": 200,
    "limits": {"kind": "hard"},
    "units": [
        {"id": "North", "gamma": 0.04, "beta": 2, "alpha": 100, "min": 20, "max": 120},
        {"id": "River", "gamma": 0.03, "beta": 3, "alpha": 80, "min": 20, "max": 150},
        {"id": "Peak", "curve": [[0, 0], [40, 280], [80, 760]], "min": 0, "max": 80},
        {"id": "Store", "role": "battery", "gamma": 0.04, "beta": -11, "min": 0, "max": 50},
    ],
    "links": [
        {"source": "North", "target": "River"},
        {"source": "River", "target": "Peak"},
        {"source": "Peak", "target": "Store"},
        {"source": "Store", "target": "North"},
    ],
}


def write_scenario(scenario: Scenario, extension: str) -> bytes:
    if (writer := _WRITERS.get(_normal(extension))) is None:
        raise InputError(
            f"dermviz cannot write a file ending in {quoted(extension)}. "
            f"Use one of {', '.join(EXTENSIONS)}."
        )
    return writer(scenario)


def left_out(extension: str) -> str | None:
    """What a file of this kind does not keep, as a notice."""
    return _LEFT_OUT.get(_normal(extension))


def template(extension: str) -> bytes:
    """A small fleet to fill in."""
    return write_scenario(Scenario.from_data(_EXAMPLE), extension)


def _normal(extension: str) -> str:
    return f".{extension.lower().removeprefix('.')}"


def _unit_table(scenario: Scenario, separator: str) -> bytes:
    rows = unit_rows(scenario.units, positions=False)
    rows[0] += _OPERATION
    for row, unit in zip(rows[1:], scenario.units, strict=True):
        given = unit.model_dump(exclude_defaults=True)
        # Without a buying price, a reader would take the linear cost for it.
        given = {"price": 0.0} | given if "export_price" in given else given
        values = (given.get(IN_THE_MODEL.get(field, field)) for field in _OPERATION)
        row += [None if isinstance(value, tuple) else value for value in values]
    optional = [n for n, header in enumerate(rows[0]) if header in ("start", "curve", *_OPERATION)]
    blank = {n for n in optional if all(row[n] is None for row in rows[1:])}
    return write_delimited(
        ([c for n, c in enumerate(r) if n not in blank] for r in rows), separator
    )
