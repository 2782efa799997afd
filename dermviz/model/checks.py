"""Checks that span several parts of a scenario. Each message states the fix."""

import math
from collections.abc import Sequence

import numpy as np

from dermviz.model.day import Day, running, supply_limits, tariffs
from dermviz.model.errors import InputError, suggestion
from dermviz.model.fields import LARGEST_NUMBER
from dermviz.model.grid import Grid
from dermviz.model.names import listed
from dermviz.model.numbers import count
from dermviz.model.schedules import as_checked, is_switchable
from dermviz.model.timeline import Stretch
from dermviz.model.units import BY_PERIOD, Link, Unit

# Limits that add up to the demand on paper can miss it in their last binary digit.
SUM_ROUNDING = 1e-12


def check_ids(units: Sequence[Unit]) -> None:
    seen: dict[str, int] = {}
    for number, unit in enumerate(units, start=1):
        if (first := seen.setdefault(unit.id, number)) != number:
            raise InputError(
                f'The id "{unit.id}" is repeated (units {first} and {number}). '
                "Give each unit its own."
            )


def check_links(units: Sequence[Unit], links: Sequence[Link]) -> None:
    ids = {unit.id for unit in units}
    seen = set()
    for link in links:
        for end in (link.source, link.target):
            if end not in ids:
                hint = suggestion(end, ids) or " Add the unit or remove the link."
                raise InputError(f'Link {link.label}: there is no unit "{end}".{hint}')
        if link.source == link.target:
            raise InputError(f"Link {link.label} joins a unit to itself. Remove it.")
        if (ends := link.ends) in seen:
            raise InputError(f"Link {link.label} is listed twice. Links are two-way: keep one.")
        seen.add(ends)


def check_buses(units: Sequence[Unit], grid: Grid) -> None:
    buses = {bus.id for bus in grid.buses}
    for unit in units:
        if unit.bus and unit.bus not in buses:
            hint = suggestion(unit.bus, buses) or " Add the bus, or move the unit."
            raise InputError(f'Unit "{unit.id}": there is no bus "{unit.bus}".{hint}')


def shortfall(demand: float, low: float, high: float) -> float:
    """MW of demand above the range (positive) or below it (negative); 0 where it can be met."""
    nearest = min(max(demand, low), high)
    return 0.0 if abs(demand - nearest) <= SUM_ROUNDING * max(abs(demand), 1) else demand - nearest


def check_demand(stretch: Stretch) -> None:
    place = stretch.place
    if not stretch.units:
        raise InputError(
            f"{place}no unit is left for the {stretch.demand:,.10g} MW of demand. "
            "Keep at least one running."
        )
    units, day = as_checked(list(stretch.units.values())), stretch.day
    if not day and not any(unit.is_scheduled for unit in units):
        lows, highs = zip(*(unit.supply_range for unit in units), strict=True)
        the = f"{place}{'the' if place else 'The'}"
        _check_range(the, stretch.demand, lows, highs, [], False)
        return
    on = running(units, day)
    switchable = bool(day) and any(map(is_switchable, units))
    for period, (least, most) in enumerate(zip(*supply_limits(units, day).tolist(), strict=True)):
        the = f"in {day.name_of(period)} the" if day else "the"
        demand = stretch.demand * (day.profile[period] if day else 1)
        off = [units[n].id for n in np.flatnonzero(~on[period]).tolist()]
        the = place + the if place else the.capitalize()
        _check_range(the, demand, least, most, off, switchable)


def _check_range(
    the: str,
    demand: float,
    lows: Sequence[float],
    highs: Sequence[float],
    off: list[str],
    switchable: bool,
) -> None:
    low, high = math.fsum(lows) + 0.0, math.fsum(highs) + 0.0
    if missing := shortfall(demand, low, high):
        gap, remedy = (
            ("a shortfall", "Lower the demand or add capacity")
            if missing > 0
            else ("a surplus", "Raise the demand or lower a minimum")
        )
        if switchable and missing < 0:
            remedy = "Raise the demand, lower a minimum, or let Commit (--commit) switch units off"
        if off and missing > 0:
            are = "are" if off[1:] else "is"
            remedy = f"{listed(off)} {are} off: switch a unit on, or lower the demand"
        raise InputError(
            f"{the} demand of {demand:.10g} MW is outside "
            f"the fleet's range of {low:.10g} to {high:.10g} MW, "
            f"{gap} of {abs(missing):.6g} MW. {remedy}."
        )


def check_periods(units: Sequence[Unit], day: Day) -> None:
    for unit in units:
        for name in BY_PERIOD:
            if isinstance(values := getattr(unit, name), tuple) and len(values) != day.periods:
                lacking = len(values) < day.periods
                first = f", so {day.name_of(len(values))} has none" if lacking else ""
                raise InputError(
                    f'Unit "{unit.id}": {name} has {count(len(values), "value")}, and the day has '
                    f"{count(day.periods, 'period')}{first}. Give one for each period."
                )


def check_areas(day: Day, grid: Grid | None) -> None:
    known = {bus.area for bus in grid.buses if bus.area} if grid and day.areas else set()
    for area in day.areas:
        if area not in known:
            hint = suggestion(area, known) or " Put a bus in it, or remove its multipliers."
            raise InputError(f'The day has loads for the area "{area}", which no bus is in.{hint}')


def check_bounded(stretch: Stretch) -> None:
    """Refuse a fleet in which one unit could sell to another at a profit without end."""
    day, units = stretch.day, [u for u in stretch.units.values() if u.min is None or u.max is None]
    units = [unit for unit in units if not (day and unit.capacity is not None)]
    if not units:
        return
    (low, high), (taking, supplying) = (
        supply_limits(units, day),
        tariffs(units, day, stretch.carbon_price),
    )
    prices = [[unit.sign * slope for slope in unit.slopes or [unit.beta]] for unit in units]
    # A gamma too small to stop the trade short of the largest power is as good as none.
    rise = np.array([2 * unit.gamma * LARGEST_NUMBER for unit in units])
    asked = np.where(high == math.inf, supplying + list(map(max, prices)) + rise, math.inf)
    bid = np.where(low == -math.inf, taking + list(map(min, prices)) - rise, -math.inf)
    # No unit trades with itself, so the lowest asker is offered the second lowest price.
    cheapest = np.sort(np.column_stack([asked, np.full(len(asked), math.inf)]), axis=1)
    offered = np.where(asked == cheapest[:, :1], cheapest[:, 1:2], cheapest[:, :1])
    for period in np.flatnonzero((offered < bid).any(axis=1))[:1].tolist():
        taker = np.where(offered[period] < bid[period], bid[period], -math.inf).argmax()
        asked[period, taker] = math.inf
        seller, buyer = units[asked[period].argmin()].id, units[taker].id
        when = f" from step {stretch.start}" if stretch.events else ""
        when += f" in {day.name_of(period)}" if day else ""
        raise InputError(
            f'The cost has no minimum{when}: "{seller}" can supply without limit at '
            f'{asked[period].min():g} $/MWh, and "{buyer}" can take it without limit at '
            f"{bid[period, taker]:g} $/MWh. Give them a min and a max, or a larger gamma."
        )
