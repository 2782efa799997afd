"""A day's schedule, in a run and at the optimum."""

from dataclasses import dataclass

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.problem.day_market import DayMarket
from dermviz.engine.stretch_run import StretchRun
from dermviz.model.names import listed
from dermviz.model.numbers import count
from dermviz.model.records import Record


@dataclass(frozen=True)
class DayResult(Record):
    """`cost` is in $ for the whole day. The rest are by period: the price of energy in $/MWh, each
    unit's power in MW, and the MWh in each battery with a capacity after the period."""

    cost: float
    prices: list[float]
    power: dict[str, list[float]]
    stored: dict[str, list[float]]


def day_market(stretch: StretchRun) -> DayMarket:
    market = stretch.whole.problem.market
    assert isinstance(market, DayMarket)
    return market


def day_result(stretch: StretchRun) -> DayResult:
    state = stretch.whole.state
    return day_at(stretch, state.supply, state.price)


def day_at(stretch: StretchRun, supply: Floats, price: Floats) -> DayResult:
    """For any state of the stretch, such as a recorded frame."""
    powers = day_market(stretch).powers
    return _result(stretch, supply, powers.prices_by_unit(price).mean(axis=1))


def optimal_day(stretch: StretchRun) -> DayResult:
    """Of several equally cheap schedules, one near a finished run's own."""
    prices = [period.clearing.price for period in day_market(stretch).periods]
    return _result(stretch, stretch.whole.best_supply, np.array(prices))


def _result(stretch: StretchRun, supply: Floats, prices: Floats) -> DayResult:
    market, units = day_market(stretch), stretch.scenario.units
    power = np.zeros((len(units), market.day.periods))
    power[market.members] = (market.sign * market.by_unit(supply)).T + 0.0
    # A battery that has tripped keeps what it had.
    stored = {
        unit.id: [unit.stored_at_start] * market.day.periods
        for unit in units
        if unit.capacity is not None
    }
    for place, id in enumerate(market.ids):
        if id in stored:
            stored[id] = market.powers.stored(place, supply).tolist()
    by_id = dict(zip((unit.id for unit in units), power.tolist(), strict=True))
    return DayResult(market.cost_of(supply) * market.day.length, prices.tolist(), by_id, stored)


def wasting_words(stretch: StretchRun) -> str:
    """Empty unless a battery charges and discharges at once."""
    market = day_market(stretch)
    powers, supply = market.powers, stretch.whole.state.supply.reshape(market.day.periods, -1)
    split = np.flatnonzero(powers.split)
    charging = powers.first[split]
    at_once = np.minimum(-supply[:, charging], supply[:, charging + 1])
    both = at_once > market.limit_tolerance[charging]
    if not (names := [market.ids[place] for place in split[both.any(axis=0)].tolist()]):
        return ""
    s, periods = "s" * (len(names) == 1), count(int(both.any(axis=1).sum()), "period")
    return (
        f"In {periods}, {listed(names)} charge{s} and discharge{s} at once, which wastes energy. "
        "The model allows that, and a real battery could not do it."
    )
