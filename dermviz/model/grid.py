"""The electrical network. A line carries power; a link, in `units`, carries messages."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from dermviz.model.errors import suggestion
from dermviz.model.fields import Frozen, Name, Number, Positive, Several

BASE_MVA = 100.0
SMALLEST_REACTANCE = 1e-9


def _none_for_0(limit: Any) -> Any:
    """Grid data writes "no rating" as 0."""
    return None if limit in (0, float("inf")) and not isinstance(limit, bool) else limit


def _none_for_a_full_turn(side: int) -> BeforeValidator:
    """Grid data writes "no limit" on an angle as 360 degrees or more, to that side."""
    return BeforeValidator(
        lambda angle: None if isinstance(angle, int | float) and side * angle >= 360 else angle
    )


class Bus(Frozen):
    """The loads of all buses are scaled in proportion, so that they add up to the demand."""

    id: Name
    load: Number = 0.0
    name: Name | None = None
    area: Name | None = None


class Line(Frozen):
    """`reactance` is per unit on 100 MVA, `limit` in MW either way, and `shift` in degrees.

    `min_angle` and `max_angle` bound the source's angle less the target's, in degrees.
    """

    id: Name
    source: Name
    target: Name
    reactance: Number
    limit: Annotated[Positive | None, BeforeValidator(_none_for_0)] = None
    shift: Number = Field(0.0, ge=-360, le=360)
    min_angle: Annotated[Number | None, _none_for_a_full_turn(-1)] = None
    max_angle: Annotated[Number | None, _none_for_a_full_turn(+1)] = None

    @property
    def has_angle_limit(self) -> bool:
        return self.min_angle is not None or self.max_angle is not None

    @property
    def flow_limits(self) -> tuple[float, float]:
        """The least and the most MW from source to target, by the rating and the angle limits."""
        rating = self.limit or math.inf
        if not self.has_angle_limit:
            return -rating, rating
        angles = (
            -math.inf if self.min_angle is None else self.min_angle,
            math.inf if self.max_angle is None else self.max_angle,
        )
        least, most = sorted(
            math.radians(angle - self.shift) * BASE_MVA / self.reactance for angle in angles
        )
        return max(least, -rating), min(most, rating)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if abs(self.reactance) < SMALLEST_REACTANCE:
            raise ValueError("has no reactance; give it one, or merge its two buses")
        if self.source == self.target:
            raise ValueError("joins a bus to itself; remove it")
        # As in MATPOWER, two zeros are no limit, and one zero is a limit.
        if self.min_angle == self.max_angle == 0:
            self.__dict__.update(min_angle=None, max_angle=None)
        low, high = self.min_angle, self.max_angle
        if low is not None and high is not None and low > high:
            raise ValueError(
                f"has a min_angle of {low:g} above its max_angle of {high:g}; swap them"
            )
        least, most = self.flow_limits
        if least > most:
            raise ValueError(
                f"can carry no flow: its angle limits need at least {max(least, -most):,.6g} MW, "
                f"and its limit is {self.limit:,.10g} MW; widen one of them"
            )
        return self


class Grid(Frozen):
    """Flows are always worked out. They steer the run only if `enforce` is set."""

    enforce: bool = Field(False, strict=True)
    buses: Several[Bus]
    lines: Several[Line]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.buses:
            raise ValueError("has no buses; add one, or remove the grid")
        for noun, parts in (("bus", self.buses), ("line", self.lines)):
            for id, times in Counter(part.id for part in parts).most_common(1):
                if times > 1:
                    raise ValueError(
                        f'the {noun} "{id}" is listed {times} times; rename all but one'
                    )
        buses = {bus.id for bus in self.buses}
        for line in self.lines:
            for end in {line.source, line.target} - buses:
                hint = suggestion(end, buses) or " Add the bus or remove the line."
                raise ValueError(f'line "{line.id}" ends at "{end}", which is no bus.{hint}')
        if apart := cut_off(self.buses, self.lines):
            raise ValueError(f"{unreached(apart)}; add a line, as a grid must be in one piece")
        return self


def islands(buses: Iterable[Any], ends: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """For each bus, the one that stands for all those that lines with these ends join it to."""
    leader = {bus: bus for bus in buses}

    def find(bus: Any) -> Any:
        while leader.setdefault(bus, bus) != bus:
            leader[bus] = leader[leader[bus]]
            bus = leader[bus]
        return bus

    for source, target in ends:
        leader[find(source)] = find(target)
    return {bus: find(bus) for bus in leader}


def cut_off(buses: Sequence[Bus], lines: Iterable[Line]) -> list[str]:
    """The buses outside the largest part that these lines connect."""
    parts = islands((bus.id for bus in buses), ((line.source, line.target) for line in lines))
    ((largest, _),) = Counter(parts.values()).most_common(1)
    return [bus for bus, part in parts.items() if part != largest]


def unreached(buses: Collection[str]) -> str:
    first, *others = buses
    more = f" and {len(others):,} more have" if others else " has"
    return f'bus "{first}"{more} no way to the rest of the grid'
