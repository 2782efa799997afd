"""Scenario data on its way in: it may still lack its links or its demand."""

import math
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from dermviz.formats.imported import DemandNeeded, Imported, Quadratic
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import Grid, islands
from dermviz.model.messages import explain
from dermviz.model.names import listed, printable
from dermviz.model.omissions import OF_SOURCE, LeftOut, with_omissions
from dermviz.model.scenario import Scenario
from dermviz.model.topologies import default_pairs, weighted_links
from dermviz.model.units import Unit

DEFAULT_WIRING = "the units are linked in a well-connected default: a ring with chords"


@dataclass
class Draft:
    data: dict[str, Any]
    summary: str
    notes: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    """Notes that a saved scenario does not need."""
    link_notes: list[str] = field(default_factory=list)
    """Notes that lapse when a network file replaces the links."""
    quadratic: Quadratic | None = None
    whole: bool = False
    """A saved scenario, whose name and description are its own."""
    no_grid: str = ""
    spare: list[Unit] = field(default_factory=list)

    def leave_out_grid(self, obstacle: InputError) -> None:
        self.no_grid = f"The buses and lines are left out. {obstacle}"
        self.notes.append(LeftOut(self.no_grid))

    def finish(self, name: str, demand: float | None, caps: Caps) -> Imported:
        data, notes = dict(self.data), list(self.notes)
        if not self.whole:
            notes += self.hints
        if demand is not None:
            if isinstance(own := data.get("demand"), int | float) and own != demand:
                notes.append(
                    f"The demand is {demand:,.10g} MW as given, not the file's {own:,.10g}."
                )
            data["demand"] = demand
        elif "demand" not in data:
            ranges = (unit.supply_range for unit in data["units"])
            raise DemandNeeded(*(math.fsum(ends) + 0.0 for ends in zip(*ranges, strict=True)))
        if "links" not in data:
            ids = [unit.id for unit in data["units"]]
            data["links"] = weighted_links(ids, default_pairs(len(ids)))
            notes.append(f"No links were given, so {DEFAULT_WIRING}.")
        summary = printable(self.summary)
        notes = list(dict.fromkeys(notes + self.link_notes))
        assumptions = tuple(map(printable, notes))
        if not self.whole:
            words = " ".join([summary, *(note for note in notes if not isinstance(note, LeftOut))])
            account = with_omissions(printable(words), OF_SOURCE, notes)
            about = {"name": printable(name)[:200], "description": account}
            data = about | {"limits": {"kind": "hard"}} | data
        try:
            scenario = Scenario.from_data(data, caps)
        except InputError as error:
            # What was left out may be why the rest cannot meet the demand.
            omitted = [printable(note) for note in notes if isinstance(note, LeftOut)]
            raise InputError(" ".join([str(error), *omitted[:3]])) from None
        return Imported(
            scenario,
            summary,
            assumptions,
            self.quadratic,
            self.no_grid,
            self.whole,
            tuple(self.spare),
        )


def valid_grid(
    buses: list[dict[str, Any]], lines: list[dict[str, Any]], occupied: set[Any], notes: list[str]
) -> Grid:
    """Without the buses that no line joins to a load, or to the `occupied` buses of units."""
    ends = [(line.get("source", ""), line.get("target", "")) for line in lines]
    island = islands([bus.get("id", "") for bus in buses], ends)
    used = {island.get(id) for id in occupied | {bus.get("id") for bus in buses if bus.get("load")}}
    spare = {bus for bus, leader in island.items() if leader not in used}
    if spare and len(spare) < len(island):
        notes.append(f"Buses joined to no unit and no load are left out: {listed(sorted(spare))}.")
        buses = [bus for bus in buses if bus.get("id") not in spare]
        lines = [line for line in lines if line.get("source") not in spare]
    try:
        return Grid.model_validate(data := {"buses": buses, "lines": lines})
    except ValidationError as error:
        raise InputError(explain(error, Grid, data)) from None


def valid_unit(fields: dict[str, Any], place: str) -> Unit:
    try:
        return Unit.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{place}: {explain(error, Unit, fields)}") from None
