"""The residual: the cost above that of the point which the run should reach."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import compiled, inlined, inner
from dermviz.engine.compiling.vectors import clip
from dermviz.engine.kernel.prices import PENALTY, LimitTerm, curve_slope, is_soft, logistic
from dermviz.engine.problem.fleet import Fleet


class Target(NamedTuple):
    supply: Floats
    marginal: Floats
    """The slope that each unit's own cost is measured against: the price less its limit term."""


@inlined
def _penalty_gap(limits: LimitTerm, now: float, best: float) -> float:
    """f(now) - f(best) - f'(best)·(now - best) for f(u) = max(u, 0)^σ, without subtracting."""
    sigma = int(limits.sigma)
    if best <= 0.0:
        return max(now, 0.0) ** sigma
    if now <= 0.0:
        return best ** (sigma - 1) * ((sigma - 1) * best - sigma * now)
    series = 0.0
    for power in range(sigma - 1):
        series += (power + 1) * now ** (sigma - 2 - power) * best**power
    return (now - best) ** 2 * series


@inlined
def _softplus_gap(limits: LimitTerm, now: float, best: float) -> float:
    """The same for f(u) = ln(1 + e^(σu))/σ."""
    at, move = limits.sigma * best, limits.sigma * (now - best)
    if at > 0.0:
        at, move = -at, -move
    slope = logistic(at)
    if abs(move) < 1e-4:
        gap = 0.5 * slope * (1 - slope) * move**2 * (1 + (1 - 2 * slope) * move / 3)
    elif move < 30.0:
        gap = np.log1p(slope * np.expm1(move)) - slope * move
    else:
        gap = np.logaddexp(0.0, at + move) - np.logaddexp(0.0, at) - slope * move
    return max(gap, 0.0) / limits.sigma


@inner
def _term_gap(limits: LimitTerm, now: float, best: float) -> float:
    if best == -np.inf:
        return 0.0
    if limits.kind == PENALTY:
        return limits.epsilon * _penalty_gap(limits, now, best)
    return limits.epsilon * _softplus_gap(limits, now, best)


@inlined
def _cost_gap(fleet: Fleet, i: int, x: float, best: float, marginal: float) -> float:
    """h(x) - h(best) - marginal · (x - best) for unit i's own cost h."""
    if fleet.first[i] == fleet.first[i + 1]:
        slope = 2.0 * fleet.gamma[i] * best + fleet.beta[i]
        return fleet.gamma[i] * (x - best) ** 2 + max((slope - marginal) * (x - best), 0.0)
    gap = 0.0
    for segment in range(fleet.first[i], fleet.first[i + 1]):
        low, high = fleet.segments[segment]["low"], fleet.segments[segment]["high"]
        begin, end = clip(best, low, high), clip(x, low, high)
        slope = fleet.segments[segment]["slope"] + fleet.beta[i] + fleet.gamma[i] * (begin + end)
        gap += max((slope - marginal) * (end - begin), 0.0)
    return gap


@compiled
def residual(fleet: Fleet, limits: LimitTerm, target: Target, supply: Floats) -> float:
    """`cost_above` for Python to call."""
    return cost_above(fleet, limits, target, supply)


@inner
def cost_above(fleet: Fleet, limits: LimitTerm, target: Target, supply: Floats) -> float:
    """The cost above the target's, in $/h.

    Balance makes Σ price · (x - x*) zero. Taking that away from each unit's change of cost
    leaves a sum of terms that are never negative, so no two large costs are subtracted. Under
    exact limits, power outside a limit counts as a cost although it would be a saving.
    """
    total = 0.0
    for i in range(supply.size):
        x, best, low, high = supply[i], target.supply[i], fleet.low[i], fleet.high[i]
        if not is_soft(limits):
            held = clip(x, low, high)
            total += _cost_gap(fleet, i, held, best, target.marginal[i])
            if x != held:
                slope = 2.0 * fleet.gamma[i] * held + fleet.beta[i] + curve_slope(fleet, i, x)
                total += abs((slope - target.marginal[i]) * (x - held))
                total += (fleet.gamma[i] + limits.epsilon) * (x - held) ** 2
        else:
            total += _cost_gap(fleet, i, x, best, target.marginal[i])
            if limits.kind != PENALTY or not (low <= x <= high and low <= best <= high):
                total += _term_gap(limits, x - high, best - high)
                total += _term_gap(limits, low - x, low - best)
    return total
