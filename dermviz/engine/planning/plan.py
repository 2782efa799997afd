"""The setups of all stretches, and the dispatch that the first one starts from."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats, column
from dermviz.engine.kernel.prices import HARD, LIMIT_KINDS
from dermviz.engine.planning.handover import take_up
from dermviz.engine.planning.settings import as_run, choose_limit_term
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem.fleet import excess
from dermviz.engine.problem.problem import Problem
from dermviz.engine.reference.reference import Reference
from dermviz.model.scenario import Scenario


class Start(NamedTuple):
    """The first supplies in MW, and how those that the user gave had to be changed."""

    supply: Floats
    brought_inside: Floats
    """By power, the MW by which it would have been outside its hard limits."""
    missed: list[tuple[int, float]]
    """Each period whose demand they missed, and what they supplied."""


@dataclass(frozen=True)
class Plan:
    """Reusable for scenarios with the same units, links, demand, limits, events, grid and day."""

    setups: tuple[Setup, ...]
    start: Start

    def up_to(self, stretches: int) -> "Plan":
        """Without the later events."""
        return replace(self, setups=self.setups[:stretches])


def prepare(scenario: Scenario) -> Plan:
    """Raises `InputError` if the limits of some stretch cannot be kept."""
    references = [Reference(Problem(stretch)) for stretch in scenario.stretches()]
    scales = [each.scales for each in references]
    tolls = any(each.rows.constraints for each in references)
    limits = choose_limit_term(as_run(scenario).limits, scales, len(scenario.units), tolls)
    start = _start(references[0].problem, inside=limits.kind == HARD)
    setups = [Setup(references[0], limits, start.supply, tolls=tolls)]
    for reference in references[1:]:
        supply = take_up(setups[-1].problem, setups[-1].target.supply, reference.problem)
        setups.append(Setup(reference, limits, supply, tolls=tolls))
    return Plan(tuple(setups), start)


def plan_for(scenario: Scenario, plan: Plan | None) -> Plan:
    """`plan` if it suits. Hard limits need another one in each kind of time."""
    if plan and plan.setups[0].limit_term.kind == LIMIT_KINDS[as_run(scenario).limits.kind]:
        return plan
    return prepare(scenario)


def _start(problem: Problem, *, inside: bool) -> Start:
    """Units without a start share what the others leave. A store rests unless it is told
    otherwise, or it would start by emptying all day."""
    fleet, starts = problem.fleet, column(problem.units, "start") * problem.unit_fleet.sign
    given = np.tile(problem.by_power(starts), problem.periods)
    at_rest = np.clip(0.0, fleet.low, fleet.high)
    stores = np.tile(problem.stores[problem.owner], problem.periods)
    given = np.where(stores & np.isnan(given), at_rest, given)
    outside = np.nan_to_num(excess(fleet, given)) * inside
    given = np.clip(given, fleet.low, fleet.high) if inside else given
    start, low, high = (
        np.where(np.isnan(given), x, given) for x in (at_rest, fleet.low, fleet.high)
    )
    start = problem.balanced(start, (low, high))
    totals = map(math.fsum, problem.by_period(start).tolist())
    missed = [
        (period, total)
        for period, total in enumerate(totals)
        if not math.isclose(total, problem.demands[period], rel_tol=1e-9, abs_tol=1e-9)
    ]
    return Start(problem.balanced(start), outside, [] if np.isnan(starts).all() else missed)
