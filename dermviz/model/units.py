"""Units and the links between them."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from dermviz.model.fields import (
    LARGEST_NUMBER,
    Finite,
    Frozen,
    LowerLimit,
    Name,
    Number,
    Positive,
    Several,
    UpperLimit,
    absent_if,
    one_or_several,
)

MAX_CURVE_POINTS = 100
# Points on one straight line give slopes that differ in their last digits.
_SLOPE_ROUNDING = 1e-9

Amount = Annotated[Number, Field(ge=0)]
Share = Annotated[Finite, Field(ge=0, le=1)]
DAY_FIELDS = ("available", "ramp", "capacity", "stored", "efficiency")
BY_PERIOD = ("available", "price", "export_price", "on", "direction")
"""The fields that may hold a value for each period."""
OPERATING_FIELDS = (
    *("name", "fuel", "co2", "price", "export_price", "on", "direction"),
    *("ramp_down", "start_cost", "min_up", "min_down"),
)
"""Those that came with format 3."""
Tariff = Annotated[
    Number | Several[Number], one_or_several("a price of at most 1e12 $/MWh in size")
]
Direction = Literal["either", "supply", "take"]
Curve = Annotated[Several[tuple[Number, Number]], Field(min_length=2, max_length=MAX_CURVE_POINTS)]


class Unit(Frozen):
    """A generator or battery with the cost γz² + βz + α, or a piecewise-linear curve, in $/h.

    A battery's power z is what it absorbs. A curve's end segments continue past its end points.
    The fields from `available` to `efficiency`, and from `ramp_down` on, count only in a day.
    """

    id: Name
    role: Literal["generator", "battery"] = "generator"
    gamma: Number = 0.0
    beta: Number = 0.0
    alpha: Number = 0.0
    curve: Curve | None = None
    min: LowerLimit = None
    max: UpperLimit = None
    start: Number | None = None
    position: tuple[Number, Number] | None = None
    bus: Name | None = None
    available: Annotated[Several[Share], Field(min_length=1)] | None = None
    """By period, the share of `max` that can be used."""
    ramp: Annotated[Amount | None, absent_if(math.inf)] = None
    """MW per hour, up or down."""
    capacity: Amount | None = None
    """MWh."""
    stored: Amount | None = None
    """MWh at the start; half the capacity if absent."""
    efficiency: Finite = Field(1.0, ge=0.01, le=1)
    """Of charging, and again of discharging."""
    name: Name | None = None
    """To show in place of the id."""
    fuel: Name | None = None
    co2: Amount = 0.0
    """Tonnes per MWh that it supplies."""
    price: Tariff | None = None
    """$/MWh that is paid for what it supplies, on top of its other cost."""
    export_price: Tariff | None = None
    """$/MWh that is earned for what it takes; `price` if absent."""
    on: Annotated[StrictBool | Several[StrictBool], one_or_several("true or false")] = True
    """While it is off, its power and its cost are 0."""
    direction: Annotated[
        Direction | Several[Direction], one_or_several('"either", "supply" or "take"')
    ] = "either"
    """Whether it may supply power to the grid, take power from it, or do either."""
    ramp_down: Amount | None = None
    """MW per hour by which its power may fall, where that is not `ramp`."""
    start_cost: Amount = 0.0
    """$ for each start after the first period."""
    min_up: Amount = 0.0
    """Hours for which Commit keeps it on after a start."""
    min_down: Amount = 0.0
    """Hours for which Commit keeps it off after a stop."""

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def has_tariff(self) -> bool:
        return self.price is not None or self.export_price is not None

    @property
    def is_scheduled(self) -> bool:
        """Whether `on` or `direction` may narrow its limits."""
        return self.on is not True or self.direction != "either"

    @property
    def has_ramp(self) -> bool:
        return self.ramp is not None or self.ramp_down is not None

    @property
    def stored_at_start(self) -> float:
        return (self.capacity or 0.0) / 2 if self.stored is None else self.stored

    @property
    def spans_periods(self) -> bool:
        """Whether what it does in one period limits what it can do in another."""
        return self.has_ramp or self.capacity is not None

    @property
    def sign(self) -> int:
        """The paper's a: +1 for a generator, -1 for a battery."""
        return 1 if self.role == "generator" else -1

    @property
    def supply_range(self) -> tuple[float, float]:
        """The least and the most that this unit can give to the grid, in MW."""
        low = -math.inf if self.min is None else self.min
        high = math.inf if self.max is None else self.max
        return (low, high) if self.role == "generator" else (-high, -low)

    @property
    def slopes(self) -> list[float]:
        """The slope of each segment of the curve, in $/MWh."""
        return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(self.curve or ())]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.gamma < 0:
            raise ValueError(
                f"gamma is {self.gamma:g}, which makes the cost concave; use 0 or more"
            )
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(
                f"min ({self.min:g} MW) is above max ({self.max:g} MW); lower min or raise max"
            )
        if self.curve:
            self._check_curve(self.curve)
        if self.available is not None and self.max is None:
            raise ValueError("has no max for its available shares to apply to; give it one")
        low, high = self.supply_range
        for way, possible in (("supply", high >= 0), ("take", low <= 0)):
            if not possible and way in (self.direction, *self.direction):
                raise ValueError(f'has the direction "{way}", which its min and max rule out')
        self._check_store()
        return self

    def _check_store(self) -> None:
        if self.capacity is None:
            if self.stored is not None or self.efficiency != 1:
                given = "an efficiency" if self.stored is None else "stored energy"
                raise ValueError(f"has {given} but no capacity; give its capacity in MWh")
        elif self.role != "battery":
            raise ValueError("is a generator, so it has no capacity in MWh; its MW go in max")
        elif self.stored_at_start > self.capacity:
            raise ValueError(
                f"stored ({self.stored:g} MWh) is above capacity ({self.capacity:g} MWh); "
                "lower stored or raise capacity"
            )

    def _check_curve(self, curve: Curve) -> None:
        if self.gamma or self.beta or self.alpha:
            raise ValueError("has both a curve and coefficients (gamma, beta, alpha); keep one")
        for (before, _), (after, _) in pairwise(curve):
            if after <= before:
                raise ValueError(
                    f"the curve's point at {after:g} MW follows one at {before:g} MW; "
                    "list the points by rising power"
                )
        slopes = self.slopes
        steepest = max(map(abs, slopes))
        if steepest > LARGEST_NUMBER:
            raise ValueError("the curve is all but vertical; move its points further apart")
        for (power, _), (before, after) in zip(curve[1:], pairwise(slopes), strict=False):
            if after < before - _SLOPE_ROUNDING * steepest:
                raise ValueError(
                    f"the curve is concave at {power:g} MW, where its slope falls from "
                    f"{before:.8g} to {after:.8g} $/MWh; slopes must not fall"
                )


class Link(Frozen):
    """A two-way channel over which two units compare prices; the weight is the paper's W."""

    source: Name
    target: Name
    weight: Positive = 1.0

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.source, self.target))

    @property
    def label(self) -> str:
        return f"{self.source} – {self.target}"
