"""The problems of all stretches, and the dispatch that the first one starts from."""

import math
from dataclasses import dataclass

import numpy as np

from dermviz.engine.arrays import Floats, excess
from dermviz.engine.headroom import share
from dermviz.engine.prices import HARD, LIMIT_KINDS
from dermviz.engine.problem.day_market import market_of
from dermviz.engine.problem.handover import take_up
from dermviz.engine.problem.market import Market, Optimum
from dermviz.engine.problem.stretch_problem import Problem
from dermviz.engine.tuning import as_run, choose_barrier, has_tolls
from dermviz.model.names import listed
from dermviz.model.numbers import count, significant
from dermviz.model.scenario import Scenario


@dataclass(frozen=True)
class Plan:
    """Reusable for scenarios with the same units, links, demand, limits, events, grid and day."""

    problems: tuple[Problem, ...]
    notices: tuple[str, ...]


def prepare(scenario: Scenario) -> Plan:
    stretches = scenario.stretches()
    markets = [market_of(stretch) for stretch in stretches]
    scales = [market.scales for market in markets]
    limits = as_run(scenario).limits
    barrier = choose_barrier(limits, scales, len(scenario.units), has_tolls(scenario))
    start, notices = _balanced_start(scenario, markets[0], inside=barrier.kind == HARD)
    if scenario.grid and (unplaced := [unit.id for unit in scenario.units if not unit.bus]):
        others = f" and {count(len(unplaced) - 1, 'other unit')} have" if unplaced[1:] else " has"
        notices.append(f'"{unplaced[0]}"{others} no bus: that power is spread like the loads.')
    notices += _day_notices(scenario)
    problems = [Problem(stretches[0], markets[0], barrier, start)]
    for stretch, market in zip(stretches[1:], markets[1:], strict=True):
        start = take_up(problems[-1].market, problems[-1].target.supply, market)
        problems.append(Problem(stretch, market, barrier, start))
    return Plan(tuple(problems), tuple(notices))


def _day_notices(scenario: Scenario) -> list[str]:
    units = scenario.units
    if not scenario.day:
        if unused := [unit.id for unit in units if unit.spans_periods or unit.available]:
            return [
                "Ramps, stored energy and availability count only in a day, so those of "
                f"{listed(unused)} were left out."
            ]
    elif valued := [unit.id for unit in units if unit.capacity is not None and unit.beta]:
        return [
            f"The β of {listed(valued)} counts as a cost. A battery with a capacity needs none: "
            "the day gives its energy a worth."
        ]
    return []


def plan_for(scenario: Scenario, plan: Plan | None) -> Plan:
    """`plan` if it suits. Hard limits need another one in each kind of time."""
    if plan and plan.problems[0].barrier.kind == LIMIT_KINDS[as_run(scenario).limits.kind]:
        return plan
    return prepare(scenario)


def optimum(scenario: Scenario) -> Optimum:
    """The central optimum after all events, under hard limits and any enforced lines."""
    return market_of(scenario.stretches()[-1]).optimum(scenario)


def _balanced_start(
    scenario: Scenario, market: Market, *, inside: bool
) -> tuple[Floats, list[str]]:
    starts = np.array([unit.start for unit in scenario.units], dtype=float)
    fleet, given, notices = market.fleet, market.given_start(starts * market.sign), []
    if inside and (outside := np.nan_to_num(excess(fleet, given))).any():
        worst, others = int(outside.argmax()), np.unique(market.owner[outside > 0]).size - 1
        notices.append(
            f'"{market.ids[market.owner[worst]]}" would start {significant(outside[worst])} MW '
            "outside its limits, so it starts on the limit"
            + (f", and the same goes for {count(others, 'other unit')}." if others else ".")
        )
        given = np.clip(given, fleet.low, fleet.high)
    missing = np.isnan(given)
    start = np.where(missing, np.clip(0.0, fleet.low, fleet.high), given)
    low, high = (np.where(missing, limit, given) for limit in (fleet.low, fleet.high))
    misses = []
    for period, (span, *_, clearing) in enumerate(market.periods):
        start[span] = share(start[span], low[span], high[span], clearing.demand)
        total = math.fsum(start[span].tolist())
        if not math.isclose(total, clearing.demand, rel_tol=1e-9, abs_tol=1e-9):
            when = f" in {scenario.day.name_of(period)}" if scenario.day else ""
            misses.append(
                f"The starting powers supply {total:,.10g} MW{when}, not the demand of "
                f"{clearing.demand:,.10g} MW, so they were shifted in proportion to headroom."
            )
    return market.balanced(start), notices + misses[: not np.isnan(starts).all()]
