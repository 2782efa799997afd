"""A day's schedule, in a run and at the optimum."""

from dataclasses import dataclass, field

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.constraints.stored_energy import StoredEnergy
from dermviz.engine.results.stretch import StretchResult
from dermviz.model.records import Record


@dataclass(frozen=True)
class DayResult(Record):
    """`cost` is in $ for the whole day. The rest are by period: the price of energy in $/MWh, each
    unit's power in MW, and the MWh in each battery with a capacity after the period. `on` lists
    the units that are ever off."""

    cost: float
    prices: list[float]
    power: dict[str, list[float]]
    stored: dict[str, list[float]]
    on: dict[str, list[bool]] = field(default_factory=dict)


def day_at(stretch: StretchResult, frame: int) -> DayResult:
    prices = stretch.problem.mean_by_unit(stretch.record.price[frame]).mean(axis=1)
    return _result(stretch, stretch.record.supply[frame], prices)


def optimal_day(stretch: StretchResult) -> DayResult:
    """Of several equally cheap schedules, one near a finished run's own."""
    return _result(stretch, stretch.during(None).best_supply, stretch.reference.prices)


def _result(stretch: StretchResult, supply: Floats, prices: Floats) -> DayResult:
    problem, units = stretch.problem, stretch.scenario.units
    power = np.zeros((len(units), problem.periods))
    power[problem.members] = (problem.unit_fleet.sign * problem.by_unit(supply)).T + 0.0
    # A battery that has tripped keeps what it had.
    stored = {u.id: [u.stored_at_start] * problem.periods for u in units if u.capacity is not None}
    for each in stretch.setup.rows.chains:
        if isinstance(each, StoredEnergy):
            stored |= zip(
                each.names, each.stored(problem.by_period(supply)).T.tolist(), strict=True
            )
    by_id = dict(zip((unit.id for unit in units), power.tolist(), strict=True))
    cost = problem.cost_of(supply) * (problem.periods * problem.hours)
    on = {
        id: when
        for id, when in zip(problem.ids, problem.on.T.tolist(), strict=True)
        if not all(when)
    }
    return DayResult(cost, prices.tolist(), by_id, stored, on)
