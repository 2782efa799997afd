"""How far a state is from having settled. This is measurement: none of it steers a run."""

from typing import NamedTuple

from dermviz.engine.arrays import Floats, Indices
from dermviz.engine.compiling.decorators import inlined, inner
from dermviz.engine.compiling.vectors import larger, spread, sums
from dermviz.engine.kernel.chains import chains_standing
from dermviz.engine.kernel.prices import EXACT, HARD
from dermviz.engine.kernel.residual import Target, cost_above
from dermviz.engine.kernel.state import Rules, State, Tolls
from dermviz.engine.kernel.tolls import shared_standing
from dermviz.engine.problem.fleet import Fleet


class BestRows(NamedTuple):
    """The rows at the optimum."""

    chain_toll: Floats
    """By chain and period, like `chain_value`."""
    chain_value: Floats
    shared: Floats
    """For each shared row that binds, its toll times its entries."""
    first: Indices
    """The first power of that row's period."""


class Goal(NamedTuple):
    target: Target
    best_rows: BestRows
    cost_tolerance: float
    price_tolerance: float
    unit_tolerance: Floats
    """The MW by which each power may miss a limit."""
    price_ranges: Floats
    """By period, the least and the greatest optimal price."""
    first_step: int
    last_step: int
    earliest_stop: int
    """The first step at which a settled run may end."""
    longest_polish: int
    """The most steps for which a settled run goes on."""
    longest_stride: int
    """The most steps from one check to the next."""
    frame_density: int


@inlined
def price_distance(rules: Rules, state: State, goal: Goal) -> float:
    """In tolerances, how far the prices of a period are apart, or their mean from an optimal one:
    a multiplier or a pressure that is left over can make all prices agree on a wrong one."""
    worst = 0.0
    for period in range(rules.demands.size):
        price = state.price[period * rules.width : (period + 1) * rules.width]
        mean = sums(price)[0] / price.size
        off = max(mean - goal.price_ranges[period, 1], goal.price_ranges[period, 0] - mean)
        worst = max(max(spread(price), off), worst)
    return worst / goal.price_tolerance


@inner
def standing(
    fleet: Fleet, rules: Rules, state: State, tolls: Tolls | None, goal: Goal
) -> tuple[float, float]:
    """The residual in $/h, and in tolerances the worst of that and all limits."""
    supply, distance = state.supply, 0.0
    residual = cost_above(fleet, rules.limit_term, goal.target, supply)
    if rules.limit_term.kind == EXACT:
        for i in range(supply.size):
            outside = larger(supply[i] - fleet.high[i], fleet.low[i] - supply[i])
            distance = larger(distance, outside / goal.unit_tolerance[i])
    if tolls is not None:
        best = goal.best_rows
        of_shared, shared_unrest = shared_standing(tolls.shared)
        of_chains, chain_unrest = chains_standing(tolls.chains, best.chain_toll, best.chain_value)
        residual += of_shared + of_chains + _off_binding_rows(goal, supply)
        distance = max(max(distance, _left_over(fleet, rules, state, goal)), shared_unrest)
        distance = max(distance, chain_unrest)
    residual /= rules.demands.size
    return residual, max(residual / goal.cost_tolerance, distance)


@inlined
def _off_binding_rows(goal: Goal, supply: Floats) -> float:
    """Their $/h of the residual. A broken row is a cost, never a saving."""
    rows, total = goal.best_rows, 0.0
    for r in range(rows.first.size):
        off, first = 0.0, rows.first[r]
        for i in range(rows.shared.shape[1]):
            off += rows.shared[r, i] * (supply[first + i] - goal.target.supply[first + i])
        total += abs(off)
    return total


@inlined
def _left_over(fleet: Fleet, rules: Rules, state: State, goal: Goal) -> float:
    """With tolls the optimal prices may not be known. So this gives, in tolerances, what a unit
    charges for a limit that it is not at."""
    hard = rules.limit_term.kind == HARD
    terms, worst = state.offers.pressure if hard else state.term, 0.0
    for i in range(terms.size):
        if hard or fleet.first[i] == fleet.first[i + 1]:
            x = state.supply[i]
            room = fleet.high[i] - x if terms[i] > 0.0 else x - fleet.low[i]
            charged = abs(terms[i]) / goal.price_tolerance
            worst = max(worst, min(charged, room / goal.unit_tolerance[i]))
    return worst
