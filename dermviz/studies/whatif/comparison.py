"""Before and after: what a change saves, and what moves."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dermviz.accounts.totals import LineTotals, Prices, Totals
from dermviz.engine import DAY_COST_TOLERANCE, Status
from dermviz.model.errors import InputError
from dermviz.model.names import listed
from dermviz.model.records import Record
from dermviz.model.scenario import Scenario
from dermviz.run import Run, strict_json
from dermviz.studies.whatif.edits import Edit, edits
from dermviz.studies.whatif.outcome import (
    CENTRAL,
    SOFT,
    Evaluation,
    Outcome,
    on_one_basis,
    scope_notes,
)
from dermviz.studies.whatif.paths import members

_SIDES = ("before", "after")


@dataclass(frozen=True)
class Side(Record):
    """`status` is that of its run, and None if there was none."""

    cost: float
    emissions: float
    price: Prices
    congestion_rent: float
    status: Status | None


@dataclass(frozen=True)
class UnitChange(Record):
    """What it supplies, less what it takes. A unit that is not there supplies 0."""

    id: str
    change: float
    before: float
    after: float


@dataclass(frozen=True)
class BusChange(Record):
    """`change` is that of its mean price."""

    id: str
    change: float
    before: Prices
    after: Prices

    @property
    def largest_move(self) -> float:
        return max(abs(self.after[key] - self.before[key]) for key in self.after)


@dataclass(frozen=True)
class LineChange(Record):
    """`change` is "fills", "clears" or "stays full". Each side is over its own day."""

    id: str
    change: str
    before: LineTotals
    after: LineTotals


@dataclass(frozen=True)
class Comparison(Record):
    """In $, tonnes and MWh over the day, or if `per_hour` in $/h, t/h and MW. Prices are in $/MWh.

    The lists begin with the largest change. `lines` has those that are ever at their limit.
    """

    before: Side
    after: Side
    saving: float
    precision: float
    """A smaller saving may be no more than what converged runs have still to go."""
    emissions_saving: float
    central: bool
    """Whether all figures are the central optima's, and not the runs'."""
    per_hour: bool
    units: tuple[UnitChange, ...]
    buses: tuple[BusChange, ...]
    lines: tuple[LineChange, ...]
    edits: tuple[Edit, ...]
    notes: tuple[str, ...]
    """What the figures rest on, and what could not be compared."""

    def to_data(self) -> dict[str, Any]:
        """What `dermviz compare --json` prints."""
        return strict_json(asdict(self))


class Comparing:
    """A comparison in slices. Until both runs have ended, `result` is that of the optima."""

    def __init__(
        self, before: Scenario | Run, after: Scenario | Run, central: bool = False
    ) -> None:
        self._sides: list[Evaluation] = []
        for side, source in zip(_SIDES, (before, after), strict=True):
            try:
                self._sides.append(Evaluation(source, central))
            except InputError as error:
                raise InputError(f"{side.capitalize()}: {error}") from None

    @property
    def finished(self) -> bool:
        return all(side.finished for side in self._sides)

    @property
    def progress(self) -> float:
        return sum(side.progress for side in self._sides) / 2

    def advance(self, seconds: float = math.inf) -> "Comparing":
        waiting = [side for side in self._sides if not side.finished]
        for side in waiting:
            side.advance(seconds / len(waiting))
        return self

    @property
    def result(self) -> Comparison:
        return compared(*(side.outcome for side in self._sides))


def compare(before: Scenario | Run, after: Scenario | Run, *, central: bool = False) -> Comparison:
    """Run both, and say what the change saves. If `central` is set, or unless both runs converge,
    the figures are those of the central optima. Raises `InputError` if one cannot be met."""
    return Comparing(before, after, central).advance().result


def compared(before: Outcome, after: Outcome) -> Comparison:
    was, now = on_one_basis(before, after)
    whole_days = before.scenario.day and after.scenario.day and math.isclose(was.hours, now.hours)
    spans = (1.0, 1.0) if whole_days else (was.hours, now.hours)
    old, new = map(_side, (before, after), (was, now), spans)
    return Comparison(
        before=old,
        after=new,
        saving=old.cost - new.cost,
        precision=0.0 if now.central else DAY_COST_TOLERANCE * (abs(old.cost) + abs(new.cost)),
        emissions_saving=old.emissions - new.emissions,
        central=now.central,
        per_hour=not whole_days,
        units=_unit_changes((was, now), spans),
        buses=_bus_changes(was, now),
        lines=_line_changes(was, now),
        edits=tuple(edits(before.scenario, after.scenario)),
        notes=(_basis(before, after), *_caveats(before, after)),
    )


def _side(outcome: Outcome, totals: Totals, span: float) -> Side:
    rent = totals.congestion_rent / span
    return Side(totals.cost / span, totals.emissions / span, totals.price, rent, outcome.status)


def _unit_changes(sides: Sequence[Totals], spans: Sequence[float]) -> tuple[UnitChange, ...]:
    old, new = (
        {unit.id: unit.energy / span for unit in side.units}
        for side, span in zip(sides, spans, strict=True)
    )
    pairs = ((id, old.get(id, 0.0), new.get(id, 0.0)) for id in old | new)
    found = (UnitChange(id, now - was, was, now) for id, was, now in pairs)
    return tuple(sorted(found, key=lambda unit: -abs(unit.change)))


def _bus_changes(was: Totals, now: Totals) -> tuple[BusChange, ...]:
    old = {bus.id: bus.price for bus in was.buses}
    found = (
        BusChange(bus.id, bus.price.mean - old[bus.id].mean, old[bus.id], bus.price)
        for bus in now.buses
        if bus.id in old
    )
    return tuple(sorted(found, key=lambda bus: (-round(abs(bus.change), 2), -bus.largest_move)))


def _line_changes(was: Totals, now: Totals) -> tuple[LineChange, ...]:
    old, found = {line.id: line for line in was.lines}, []
    words = {(False, True): "fills", (True, False): "clears", (True, True): "stays full"}
    for line in now.lines:
        if before := old.get(line.id):
            full = before.hours_at_limit > 0, line.hours_at_limit > 0
            found += [LineChange(line.id, words[full], before, line)] if any(full) else []

    def size(line: LineChange) -> tuple[bool, float]:
        return line.change != "stays full", abs(line.after.rent - line.before.rent)

    return tuple(sorted(found, key=size, reverse=True))


def _basis(before: Outcome, after: Outcome) -> str:
    if before.reached and after.reached:
        return "The figures are those of two distributed runs, which both converged."
    failed = [
        f"the run {side} did not converge ({each.status})"
        for side, each in zip(_SIDES, (before, after), strict=True)
        if each.status and not each.reached
    ]
    if not failed:
        return CENTRAL
    return f"All figures are those of the central optima, as {' and '.join(failed)}."


def _caveats(before: Outcome, after: Outcome) -> list[str]:
    old, new = before.scenario, after.scenario
    notes = [*_on_days(old, new), *_on_grids(old, new), *_on_members(old, new, "units")]
    if before.reached and after.reached and (old.limits.soft or new.limits.soft):
        notes.append(SOFT)
    if before.tied or after.tied:
        notes.append(
            "Other dispatches are as cheap, so units of equal cost could share the change "
            "in another way."
        )
    rated = [any(unit.co2 for unit in each.units) for each in (old, new)]
    if rated[0] != rated[1]:
        notes.append(f"No unit has a co2 rate {_SIDES[rated[0]]}, so emissions count as 0 there.")
    if old.carbon_price != new.carbon_price:
        notes.append("Each cost includes carbon at its own price.")
    return notes + scope_notes(old, new)


def _on_days(old: Scenario, new: Scenario) -> list[str]:
    lengths = [each.day.length if each.day else 0 for each in (old, new)]
    if math.isclose(*lengths):
        return []
    was, now = (f"covers {hours:,g} h" if hours else "has no day" for hours in lengths)
    return [
        f"Before {was} and after {now}, so totals cannot be compared. Money, carbon and energy "
        "are means per hour, and a line's hours and rent are those of its own side."
    ]


def _on_grids(old: Scenario, new: Scenario) -> list[str]:
    if not (old.grid and new.grid):
        only = [side for side, each in zip(_SIDES, (old, new), strict=True) if each.grid]
        return [f"Only {side} has a grid, so buses and lines are not compared." for side in only]
    ignoring = [side for side, e in zip(_SIDES, (old, new), strict=True) if not e.enforces_lines]
    notes = [*_on_members(old, new, "buses"), *_on_members(old, new, "lines")]
    if ignoring:
        notes.append(
            f"The line limits are not enforced {' or '.join(ignoring)}, so there they change "
            "no cost and no price."
        )
    return notes


def _on_members(old: Scenario, new: Scenario, group: str) -> list[str]:
    was, now = members(old, group), members(new, group)
    how = "taken as 0 on the other side" if group == "units" else "not compared"
    return [
        f"{group.capitalize()} that exist only {side} are {how}: {listed(ids)}."
        for side, own, other in zip(_SIDES, (was, now), (now, was), strict=True)
        if (ids := [id for id in own if id not in other])
    ]
