"""The problems of all stretches, and the dispatch that the first one starts from."""

import math
from dataclasses import dataclass

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, excess
from dermviz.engine.headroom import share
from dermviz.engine.prices import HARD, LIMIT_KINDS
from dermviz.engine.problem.handover import take_up
from dermviz.engine.problem.market import Market
from dermviz.engine.problem.stretch_problem import Problem
from dermviz.engine.tuning import as_run, choose_barrier
from dermviz.model.numbers import count, significant
from dermviz.model.scenario import Scenario


@dataclass(frozen=True)
class Plan:
    """Reusable for any scenario with the same units, links, demand, limits, events and grid."""

    problems: tuple[Problem, ...]
    notices: tuple[str, ...]


def prepare(scenario: Scenario) -> Plan:
    stretches = scenario.stretches()
    markets = [Market(stretch) for stretch in stretches]
    scales = [market.scales for market in markets]
    limits = as_run(scenario).limits
    barrier = choose_barrier(limits, scales, len(scenario.units), scenario.enforces_lines)
    start, notices = _balanced_start(scenario, markets[0].fleet, inside=barrier.kind == HARD)
    if scenario.grid and (unplaced := [unit.id for unit in scenario.units if not unit.bus]):
        others = f" and {count(len(unplaced) - 1, 'other unit')} have" if unplaced[1:] else " has"
        notices.append(f'"{unplaced[0]}"{others} no bus: that power is spread like the loads.')
    problems = [Problem(stretches[0], markets[0], barrier, start)]
    for stretch, market in zip(stretches[1:], markets[1:], strict=True):
        start = take_up(problems[-1].market, problems[-1].target.supply, market)
        problems.append(Problem(stretch, market, barrier, start))
    return Plan(tuple(problems), tuple(notices))


def plan_for(scenario: Scenario, plan: Plan | None) -> Plan:
    """`plan` if it suits. Hard limits need another one in each kind of time."""
    if plan and plan.problems[0].barrier.kind == LIMIT_KINDS[as_run(scenario).limits.kind]:
        return plan
    return prepare(scenario)


def _balanced_start(scenario: Scenario, fleet: Fleet, *, inside: bool) -> tuple[Floats, list[str]]:
    given = np.array([unit.start for unit in scenario.units], dtype=float) * fleet.sign
    notices = []
    if inside and (outside := np.nan_to_num(excess(fleet, given))).any():
        worst, others = int(outside.argmax()), int(np.count_nonzero(outside)) - 1
        notices.append(
            f'"{scenario.units[worst].id}" would start {significant(outside[worst])} MW outside '
            "its limits, so it starts on the limit"
            + (f", and the same goes for {count(others, 'other unit')}." if others else ".")
        )
        given = np.clip(given, fleet.low, fleet.high)
    missing = np.isnan(given)
    start = np.where(missing, np.clip(0.0, fleet.low, fleet.high), given)
    low, high = (np.where(missing, limit, given) for limit in (fleet.low, fleet.high))
    start = share(start, low, high, scenario.demand)
    total = math.fsum(start.tolist())
    if not math.isclose(total, scenario.demand, rel_tol=1e-9, abs_tol=1e-9):
        notices.append(
            f"The starting powers supply {total:,.10g} MW, not the demand of "
            f"{scenario.demand:,.10g} MW, so they were shifted in proportion to headroom."
        )
    return share(start, fleet.low, fleet.high, scenario.demand), notices
