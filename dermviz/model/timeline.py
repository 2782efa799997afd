"""The stretches between events: which units and links take part, and for what demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from pydantic import ValidationError

from dermviz.model.day import Day
from dermviz.model.errors import InputError, suggestion
from dermviz.model.events import COEFFICIENTS, ChangeEvent, DemandEvent, Event, LineEvent, LinkEvent
from dermviz.model.grid import Grid, cut_off, unreached
from dermviz.model.messages import explain
from dermviz.model.units import Link, Unit


@dataclass(frozen=True)
class Stretch:
    """The system from `start` until the next event. Keys are positions in the scenario's lists."""

    start: int
    events: tuple[Event, ...]
    demand: float
    units: dict[int, Unit]
    links: dict[int, Link]
    grid: Grid | None = None
    open_lines: frozenset[str] = frozenset()
    day: Day | None = None
    carbon_price: float = 0.0

    @property
    def place(self) -> str:
        """To begin a message with; empty before any event."""
        return f"Event at step {self.start} ({self.label}): " if self.events else ""

    @property
    def label(self) -> str:
        return "; ".join(event.label for event in self.events)

    def without(self, id: str) -> "Stretch":
        """With this unit and its links left out."""
        units = {n: unit for n, unit in self.units.items() if unit.id != id}
        links = {n: link for n, link in self.links.items() if id not in link.ends}
        return replace(self, units=units, links=links)


def stretches(
    demand: float,
    units: Sequence[Unit],
    links: Sequence[Link],
    events: Sequence[Event],
    grid: Grid | None = None,
    day: Day | None = None,
    carbon_price: float = 0.0,
) -> list[Stretch]:
    """The stretch before any event, then one for each step that has events."""
    found = [Stretch(0, (), demand, dict(enumerate(units)), dict(enumerate(links)), grid)]
    if events:
        system = _System(demand, units, links, grid)
        in_order = sorted(events, key=lambda event: event.step)
        for step, group in groupby(in_order, key=lambda event: event.step):
            together = tuple(group)
            for event in together:
                system.apply(event)
            found.append(system.stretch(step, together))
    return [replace(each, day=day, carbon_price=carbon_price) for each in found]


class _System:
    def __init__(
        self, demand: float, units: Sequence[Unit], links: Sequence[Link], grid: Grid | None
    ) -> None:
        self.grid = grid
        self.open_lines: frozenset[str] = frozenset()
        self.demand = demand
        self.units = {unit.id: unit for unit in units}
        self.links = {link.ends: link for link in links}
        self.tripped: set[str] = set()
        self.cut: set[frozenset[str]] = set()

    def stretch(self, step: int, events: tuple[Event, ...]) -> Stretch:
        units = {n: u for n, u in enumerate(self.units.values()) if u.id not in self.tripped}
        links = {
            number: link
            for number, (ends, link) in enumerate(self.links.items())
            if ends not in self.cut and ends.isdisjoint(self.tripped)
        }
        stretch = Stretch(step, events, self.demand, units, links, self.grid, self.open_lines)
        if self.grid and any(event.kind == "open" for event in events):
            closed = (line for line in self.grid.lines if line.id not in self.open_lines)
            if apart := cut_off(self.grid.buses, closed):
                raise InputError(
                    f"{stretch.place}this splits the grid, as {unreached(apart)}. "
                    "Remove the event, or add a line."
                )
        return stretch

    def _switch(self, event: LineEvent, place: str) -> None:
        lines = [line.id for line in self.grid.lines] if self.grid else []
        if event.line not in lines:
            hint = suggestion(event.line, lines) or " Add it or remove the event."
            raise InputError(f"{place}: there is no such line.{hint}")
        if (event.line in self.open_lines) == (event.kind == "open"):
            state = "already open" if event.kind == "open" else "not open at that step"
            raise InputError(f"{place}: the line is {state}. Remove or move the event.")
        self.open_lines ^= {event.line}

    def apply(self, event: Event) -> None:
        place = f"Event at step {event.step} ({event.label})"
        if isinstance(event, DemandEvent):
            self.demand = event.value
        elif isinstance(event, LineEvent):
            self._switch(event, place)
        elif isinstance(event, LinkEvent):
            ends = frozenset((event.source, event.target))
            if ends not in self.links:
                raise InputError(f"{place}: there is no such link. Add it or remove the event.")
            if (ends in self.cut) == (event.kind == "cut"):
                state = "already cut" if ends in self.cut else "not cut at that step"
                raise InputError(f"{place}: the link is {state}. Remove or move the event.")
            self.cut ^= {ends}
        elif event.unit not in self.units:
            hint = suggestion(event.unit, self.units) or " Add the unit or remove the event."
            raise InputError(f'{place}: there is no unit "{event.unit}".{hint}')
        elif isinstance(event, ChangeEvent):
            self.units[event.unit] = _changed(self.units[event.unit], event, place)
        else:
            if (event.unit in self.tripped) == (event.kind == "trip"):
                state = "already out" if event.kind == "trip" else "not out at that step"
                raise InputError(f"{place}: the unit is {state}. Remove or move the event.")
            self.tripped ^= {event.unit}


def _changed(unit: Unit, event: ChangeEvent, place: str) -> Unit:
    fields = dict(unit)
    if event.curve:
        fields |= dict.fromkeys(COEFFICIENTS, 0.0)
    elif unit.curve and "curve" not in event.changes and event.changes.keys() & COEFFICIENTS:
        raise InputError(
            f"{place}: the unit's cost is a curve. Give a new curve, or set curve to null "
            "to replace it with coefficients."
        )
    fields |= event.changes
    try:
        return Unit.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{place}: {explain(error, Unit, fields)}") from None
