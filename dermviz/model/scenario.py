"""The one validated, immutable input of everything that dermviz computes."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from dermviz.model import checks
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.day import MIDNIGHT, Day
from dermviz.model.errors import InputError
from dermviz.model.events import Event
from dermviz.model.fields import Count, Finite, Frozen, Number, Positive, Several, Text
from dermviz.model.grid import Grid
from dermviz.model.maps import AnyMap, Linear
from dermviz.model.messages import explain
from dermviz.model.omissions import omissions
from dermviz.model.options import Delay, Limits
from dermviz.model.timeline import Stretch, stretches
from dermviz.model.units import DAY_FIELDS, OPERATING_FIELDS, Amount, Link, Unit

FORMAT_VERSION = 3
_BARE_UNIT = Unit(id="unit")


def _auto_or(requirement: str) -> WrapValidator:
    """One message for a field that is "auto" or a number, in place of one per alternative."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f'must be "auto" or {requirement}') from None

    return WrapValidator(validate)


def _any_has(units: Iterable[Unit], fields: Iterable[str]) -> bool:
    values_of = attrgetter(*fields)
    return any(map(values_of(_BARE_UNIT).__ne__, map(values_of, units)))


def _counts(data: Mapping[str, Any], *keys: str) -> dict[str, int]:
    return {key: len(data[key]) if isinstance(data.get(key), list | tuple) else 0 for key in keys}


class Scenario(Frozen):
    """A fleet, its network and the algorithm's settings. `docs/formats.md` lists the fields."""

    version: Literal[1, 2, 3] = 1
    """Whatever was given, the oldest format that can hold this scenario."""
    name: Text = ""
    description: Text = ""
    demand: Number
    units: Several[Unit]
    links: Several[Link]
    step_rate: Annotated[Positive | Literal["auto"], _auto_or("a number above 0")] = "auto"
    steps: Annotated[Count | Literal["auto"], _auto_or("a whole number, 0 or more")] = "auto"
    seed: Count = Field(0, le=2**53 - 1)
    momentum: Finite = Field(0.0, ge=0, lt=1)
    limits: Limits = Limits()
    node_map: AnyMap = Linear()
    link_map: AnyMap = Linear()
    delay: Delay = Delay()
    loss: Finite = Field(0.0, ge=0, le=1)
    switching: Count = Field(1, ge=1, le=1_000_000)
    time: Literal["discrete", "continuous"] = "discrete"
    step_seconds: Positive | None = None
    events: Several[Event] = ()
    grid: Grid | None = None
    day: Day | None = None
    carbon_price: Amount = 0.0
    """$ per tonne."""

    @classmethod
    def from_data(cls, data: Any, caps: Caps = LOCAL) -> Self:
        """Validate parsed JSON. Raises `InputError` with a message for the user."""
        if not isinstance(data, Mapping):
            raise InputError('A scenario must be an object with "demand", "units" and "links".')
        version = data.get("version", FORMAT_VERSION)
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"This scenario has format version {version}, and this dermviz reads up to "
                f"version {FORMAT_VERSION}. Update dermviz."
            )
        # Counted first, so that an oversized input is refused before it is read.
        caps.check(steps=0, delay=0, **_counts(data, "units", "links", "events"))
        if isinstance(grid := data.get("grid"), Mapping):
            sizes = _counts(grid, "buses", "lines")
            caps.check_grid(sizes["buses"], sizes["lines"])
        if isinstance(day := data.get("day"), Mapping):
            size = sum(_counts(data, "units", "links").values())
            caps.check_day(_counts(day, "profile")["profile"], size)
        try:
            scenario = cls.model_validate(data)
        except ValidationError as error:
            raise InputError(explain(error, cls, data)) from None
        scenario.check_size(caps)
        return scenario

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.from_data(dict(self) | changes)

    def to_data(self) -> dict[str, Any]:
        """Plain JSON data that `from_data` turns back into an equal scenario."""
        data = self.model_dump(mode="json", exclude={"units", "links", "grid"})
        data["version"] = self._oldest_format()
        data["limits"] = self.limits.model_dump(exclude_none=True)
        for optional in ("description", "step_seconds", "day", "carbon_price"):
            if not data[optional]:
                del data[optional]
        if self.day and self.day.start == MIDNIGHT:
            del data["day"]["start"]
        if self.day and not self.day.areas:
            del data["day"]["areas"]
        data |= self.model_dump(mode="json", include={"units", "links"}, exclude_defaults=True)
        if self.grid:
            parts = self.grid.model_dump(mode="json", exclude_defaults=True)
            data["grid"] = {"enforce": self.grid.enforce} | parts
        return {key: data[key] for key in type(self).model_fields if key in data}

    def digest(self) -> str:
        """A hash of all that a run depends on: names of scenarios and positions are left out."""
        drawing: Any = dict.fromkeys(("version", "name", "description"), True)
        drawing["units"] = {"__all__": {"position"}}
        return hashlib.sha256(self.model_dump_json(exclude=drawing).encode()).hexdigest()

    @property
    def left_out(self) -> tuple[str, ...]:
        """A sentence for each thing that an import left out, and that could change the answer."""
        return omissions(self.description, has_day=bool(self.day))

    @property
    def draws(self) -> bool:
        """Whether the seed has any effect."""
        return 0 < self.loss < 1 or (self.delay.max > 0 and self.delay.kind != "constant")

    @property
    def enforces_lines(self) -> bool:
        return bool(self.grid and self.grid.enforce)

    @property
    def periods(self) -> int:
        return self.day.periods if self.day else 1

    @property
    def couples_periods(self) -> bool:
        """Whether ramps or stored energy tie the periods of a day together."""
        return bool(self.day) and any(
            unit.spans_periods if self.periods > 1 else unit.capacity is not None
            for unit in self.units
        )

    def with_lines(self, enforce: bool) -> Self:
        """A copy that respects its grid's line limits, or one that does not."""
        if not self.grid and enforce:
            raise InputError(
                "There is no grid, so there are no lines to enforce. Use a MATPOWER case or a "
                "scenario that has one."
            )
        if not self.grid or self.grid.enforce == enforce:
            return self
        return self.replace(grid=self.grid.model_copy(update={"enforce": enforce}))

    def stretches(self) -> list[Stretch]:
        return stretches(
            self.demand, self.units, self.links, self.events, self.grid, self.day, self.carbon_price
        )

    def check_size(self, caps: Caps) -> None:
        steps = [event.step for event in self.events]
        caps.check(
            units=len(self.units),
            links=len(self.links),
            steps=max([0 if self.steps == "auto" else self.steps, *steps]),
            delay=self.delay.max,
            events=len(self.events),
            periods=self.periods,
        )
        if self.day:
            caps.check_day(self.periods, len(self.units) + len(self.links), len(set(steps)) + 1)
        points = len(self.events) * sum(len(unit.curve or ()) for unit in self.units)
        caps.require("events × curve points", points, caps.event_work, "Use fewer of either.")
        if self.grid:
            size = len(self.grid.buses) + len(self.grid.lines)
            caps.check_grid(len(self.grid.buses), len(self.grid.lines))
            work, fewer = len(self.events) * size, "Use fewer events, or remove the grid."
            caps.require("events × (buses + lines)", work, 5 * caps.event_work, fewer)
            what, fewer = "periods × (buses + lines)", "Use fewer periods, or remove the grid."
            caps.require(what, self.periods * size, caps.day_on_grid, fewer)
        if self.grid and self.grid.enforce:
            limited = sum(line.flow_limits != (-math.inf, math.inf) for line in self.grid.lines)
            entries = limited * len(self.units) * (len(set(steps)) + 1) * self.periods
            what = "lines with a limit × units × (steps with events + 1)"
            what += " × periods" * (self.periods > 1)
            caps.require(what, entries, caps.toll_entries, "Do not enforce the lines.")

    def _oldest_format(self) -> int:
        if self.day and (self.day.start != MIDNIGHT or self.day.areas):
            return 3
        if self.carbon_price or _any_has(self.units, OPERATING_FIELDS):
            return 3
        if self.grid and any(bus.name or bus.area for bus in self.grid.buses):
            return 3
        if self.grid and any(line.has_angle_limit for line in self.grid.lines):
            return 3
        if self.limits.kind == "hard" or self.grid or self.day:
            return 2
        return 2 if _any_has(self.units, ("bus", *DAY_FIELDS)) else 1

    @field_validator("units", mode="before")
    @classmethod
    def _number_unnamed_units(cls, units: Any) -> Any:
        if not isinstance(units, list | tuple):
            return units
        return [
            {"id": f"U{number}", **unit} if isinstance(unit, dict) and "id" not in unit else unit
            for number, unit in enumerate(units, start=1)
        ]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.units:
            raise InputError("There are no units yet. Add a generator.")
        self.check_size(LOCAL)
        checks.check_ids(self.units)
        checks.check_links(self.units, self.links)
        if self.grid:
            checks.check_buses(self.units, self.grid)
        if self.enforces_lines and (self.limits.soft or self.time == "continuous"):
            raise InputError(
                "Line limits can be enforced only in discrete time, under hard or exact limits. "
                "Choose those, or do not enforce the lines."
            )
        if self.day:
            checks.check_periods(self.units, self.day)
            checks.check_areas(self.day, self.grid)
        if self.couples_periods and (self.limits.soft or self.time == "continuous"):
            raise InputError(
                "A day's ramps and stored energy can be kept only in discrete time, under hard or "
                "exact limits. Choose those, or remove the day."
            )
        for stretch in self.stretches():
            checks.check_demand(stretch)
            checks.check_bounded(stretch)
        self.__dict__["version"] = self._oldest_format()
        return self
