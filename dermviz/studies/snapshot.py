"""A day's hardest period as a plain scenario, for the studies that look at one dispatch."""

from typing import Any, NamedTuple

import numpy as np

from dermviz.engine import Problem, Reference
from dermviz.model.day import running, supply_limits
from dermviz.model.grid import Grid
from dermviz.model.scenario import Scenario
from dermviz.model.units import BY_PERIOD, DAY_FIELDS, Unit

_OF_A_DAY = (*DAY_FIELDS, "start", "direction", "ramp_down", "start_cost", "min_up", "min_down")
_NO_DAY = {name: Unit.model_fields[name].default for name in _OF_A_DAY}
_LONGEST_NAME = 100


class Snapshot(NamedTuple):
    scenario: Scenario
    note: str
    """What was taken and what was left out; empty without a day."""


def snapshot(scenario: Scenario, best: Reference | None = None) -> Snapshot:
    """The period of highest demand before any event, with stores held at their optimal power.

    Pass the optimum of the first stretch to save solving the day again.
    """
    if not scenario.day:
        return Snapshot(scenario, "")
    best = best or Reference(Problem(scenario.model_copy(update={"events": ()}).stretches()[0]))
    problem, peak = best.problem, best.problem.peak
    # Not the optimum's own limits: after an outage, a site that was selling is free to buy.
    limits = supply_limits(scenario.units, scenario.day)[:, peak]
    limits = np.where(problem.stores, problem.by_unit(best.supply)[peak], limits)
    least, most = np.sort(problem.unit_fleet.sign * limits, axis=0).tolist()
    units = [
        _in_period(unit, peak) | _NO_DAY | {"min": low, "max": high}
        for unit, low, high in zip(scenario.units, least, most, strict=True)
    ]
    plain = scenario.replace(
        name=f"{scenario.name[:_LONGEST_NAME] or 'Only'}: {scenario.day.name_of(peak)}",
        day=None,
        demand=float(problem.demands[peak]),
        units=units,
        grid=_grid_in_period(scenario, peak),
        events=(),
    )
    return Snapshot(plain, snapshot_words(scenario))


def _in_period(unit: Unit, period: int) -> dict[str, Any]:
    """The unit's fields, with one period's price and state in place of each list."""
    lists = ((name, getattr(unit, name)) for name in BY_PERIOD)
    return dict(unit) | {name: each[period] for name, each in lists if isinstance(each, tuple)}


def _grid_in_period(scenario: Scenario, period: int) -> Grid | None:
    """The grid, with its loads times their areas' multipliers."""
    if not (scenario.grid and scenario.day and (areas := scenario.day.areas)):
        return scenario.grid
    buses = tuple(
        bus.model_copy(update={"load": bus.load * areas[bus.area][period]})
        if bus.area in areas
        else bus
        for bus in scenario.grid.buses
    )
    return scenario.grid.model_copy(update={"buses": buses})


def snapshot_words(scenario: Scenario) -> str:
    if not (day := scenario.day):
        return ""
    peak = int(np.argmax(scenario.demand * np.array(day.profile)))
    held = any(unit.capacity is not None for unit in scenario.units)
    ramps = any(unit.has_ramp for unit in scenario.units)
    off = not running(scenario.units, day)[peak].all()
    starts = any(unit.start_cost and unit.on is not True for unit in scenario.units)
    return (
        f"Of the {day.noun}, this looks only at {day.name_of(peak)}, that of highest demand."
        + " Batteries with a capacity are held at their scheduled power." * held
        + " Ramp limits are left out, so powers may differ from the schedule's." * ramps
        + " Units that are off then stay off." * off
        + " Start-up costs are left out." * starts
    )
