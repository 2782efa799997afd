"""A profile as the day of a scenario."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dermviz.formats.neighbours import with_units
from dermviz.formats.profiles.prices import connection_of, new_connection, with_prices
from dermviz.formats.profiles.series import WHOLE, Column, Series, length_of
from dermviz.model.caps import Caps
from dermviz.model.day import MIDNIGHT, Day, on_periods_of
from dermviz.model.errors import InputError
from dermviz.model.names import listed, printable, quoted
from dermviz.model.numbers import count, significant
from dermviz.model.omissions import OF_PROFILE, LeftOut, omissions_under, with_omissions
from dermviz.model.scenario import Scenario
from dermviz.model.units import BY_PERIOD, Unit

# A load that does not say its unit is a share of the demand if it stays below this.
_LARGEST_SHARE = 2.0
# Meters read a little below 0 at night, or above the rating. This share of the max is let pass.
_METER_ERROR = 0.02


@dataclass(frozen=True)
class Profiled:
    scenario: Scenario
    summary: str
    assumptions: tuple[str, ...]
    days: list[str]
    chosen: str


def with_series(
    scenario: Scenario,
    series: Series,
    days: list[str],
    files: list[str],
    caps: Caps,
    peak: float | None = None,
    spare: Sequence[Unit] = (),
) -> Profiled:
    """A load in MW is kept as it is, unless its highest value is to become `peak`."""
    notes = list(dict.fromkeys(series.notes))
    demand, profile, in_mw = _demand(scenario, series, peak, notes)
    day = series.day.model_copy(update={"profile": tuple(profile)})
    if series.load:
        day = day.model_copy(update={"areas": _areas(scenario, series, in_mw, notes)})
    named = {owner for _, owner in series.of_units}
    description = scenario.description
    if new := [unit for unit in spare if unit.id in named]:
        notes.append(
            f"The profiles name {count(len(new), 'unit')} that the case has out of service, and "
            f"so bring them in: {listed(unit.id for unit in new)}."
        )
        description += f"\n{notes[-1]}"
    new += new_connection(scenario, series, demand * max(profile), new, notes)
    data = with_units(scenario, new)
    units = _on_the_periods(data["units"], day, scenario.day, series, notes)
    units = with_prices(_with_availability(units, series, in_mw, notes), series, notes)
    data |= {"demand": demand, "units": list(map(dict, units)), "day": dict(day)}
    # Availability alone adds to an earlier profile, so what that left out still stands.
    earlier = [] if series.load else omissions_under(scenario.description, OF_PROFILE)
    standing = [LeftOut(each) for each in earlier if each.partition(": ")[0] not in files]
    data["description"] = with_omissions(description, OF_PROFILE, standing + notes)
    summary = f"Read {count(day.periods, 'period')} of {length_of(day)}"
    summary += f" from {day.start}" * (day.start != MIDNIGHT)
    if days:
        which = "all" if series.chosen == WHOLE else f"day {series.chosen}"
        summary += f", {which} of the {len(days):,} days in the series"
    low, high = (significant(demand * pick(profile), 4) for pick in (min, max))
    summary += f". The demand runs from {low} to {high} MW."
    assumptions = tuple(map(printable, notes))
    return Profiled(Scenario.from_data(data, caps), summary, assumptions, days, series.chosen)


def _areas(
    scenario: Scenario, series: Series, in_mw: bool, notes: list[str]
) -> dict[str, tuple[float, ...]]:
    """The multipliers that give each area of the grid the load of its own column."""
    given = defaultdict[str | None, float](float)
    for bus in scenario.grid.buses if scenario.grid else ():
        given[bus.area] += bus.load
    loaded, named = {area for area in given if given[area]}, [a for a in series.areas if a]
    if in_mw and named and loaded == {*named} == series.areas.keys():
        notes.append(f"The areas {listed(named)} each follow their own column of load.")
        return {area: tuple(mw / given[area] for mw in series.areas[area].values) for area in named}
    if named[1:] or (scenario.day and scenario.day.areas):
        note = (
            "Loads by area are left out, so all buses follow the total. They need one column of "
            f"power for each of the areas {listed(sorted(filter(None, loaded)))}."
        )
        notes.append(LeftOut(note))
    return {}


def _on_the_periods(
    units: list[Unit], day: Day, before: Day | None, series: Series, notes: list[str]
) -> list[Unit]:
    moved = on_periods_of(day, units, before)
    for field in BY_PERIOD:
        given = {*series.of(field)} | (
            {connection_of(units)} if None in series.of(field) else set()
        )
        pairs = zip(units, moved, strict=True)
        if ids := [
            a.id for a, b in pairs if getattr(a, field) != getattr(b, field) and a.id not in given
        ]:
            what = {"available": "availability", "on": "schedule"}.get(
                field, field.replace("_", " ")
            )
            notes.append(f"The {what} of {listed(ids)} is carried over to the new periods.")
    return moved


def _with_availability(
    units: list[Unit], series: Series, in_mw: bool, notes: list[str]
) -> list[Unit]:
    columns, unstated, changed = series.of("available"), defaultdict[str, list[str]](list), []
    for unit in units:
        if column := columns.get(unit.id):
            is_share = _is_share(unit, column, in_mw)
            if column.is_share is None:
                unstated["shares of the max" if is_share else "MW"].append(column.title)
            unit = unit.model_copy(update=_availability(unit, column, is_share, notes))
        changed.append(unit)
    notes += [f"Read as {how}, for want of a unit: {listed(of)}." for how, of in unstated.items()]
    return changed


def peak_in_mw(load: Column) -> float | None:
    """None if the load is given as shares."""
    peak = max(load.values, key=abs)
    is_share = abs(peak) <= _LARGEST_SHARE if load.is_share is None else load.is_share
    return None if is_share else peak


def _demand(
    scenario: Scenario, series: Series, peak: float | None, notes: list[str]
) -> tuple[float, list[float], bool]:
    load, demand = series.load, scenario.demand
    if not load:
        return (
            demand if peak is None else peak / (max(series.day.profile) or 1),
            [*series.day.profile],
            False,
        )
    highest = max(load.values, key=abs)
    if peak is not None and highest:
        notes.append(f"The load is scaled so that its peak is {peak:,.10g} MW.")
        return peak, [value / highest for value in load.values], peak_in_mw(load) is not None
    if peak_in_mw(load) is None:
        if load.is_share is None:
            notes.append(
                f"The load is read as shares of the demand of {demand:,.10g} MW. "
                'If it is in MW, call its column "load (MW)".'
            )
        return demand, load.values, False
    if load.is_share is None:
        notes.append(f"{quoted(load.title)} gives no unit, and is read as MW.")
    demand = demand or highest or 1.0
    return demand, [value / demand for value in load.values], True


def _is_share(unit: Unit, column: Column, load_in_mw: bool) -> bool:
    highest = max(column.values)
    could_be_mw = unit.max is not None and highest <= unit.max <= 1 and load_in_mw
    guess = highest <= 1 + _METER_ERROR and not could_be_mw
    return guess if column.is_share is None else column.is_share


def _availability(unit: Unit, column: Column, is_share: bool, notes: list[str]) -> dict[str, Any]:
    highest, most = max(column.values), unit.max
    if most is None and not is_share:
        most = highest
        notes.append(f"{quoted(unit.id)} had no max, and gets its highest value, {most:g} MW.")
    shares = [
        value if is_share or not value else value / (most or 1e-30) for value in column.values
    ]
    for period, share in enumerate(shares, start=1):
        if not -_METER_ERROR <= share <= 1 + _METER_ERROR:
            value = f"{column.values[period - 1]:g}" + " MW" * (not is_share)
            span = "a share is from 0 to 1" if is_share else f"its max is {most:g} MW"
            raise InputError(
                f"The column {quoted(column.title)} gives {value} in period {period}, but {span}. "
                "Correct the value, the unit in the header, or the max."
            )
    if min(shares) < 0 or max(shares) > 1:
        notes.append(f"Values of {quoted(column.title)} just outside its range are brought inside.")
    return {"max": most, "available": [min(max(share, 0.0), 1.0) for share in shares]}
