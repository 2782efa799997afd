"""The point that the chosen dynamics should reach, and the residual measured against it."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import SEGMENT_HIGH, SEGMENT_LOW, SEGMENT_SLOPE, Fleet, Floats
from dermviz.engine.compiled import compiled, inlined, inner
from dermviz.engine.headroom import share
from dermviz.engine.prices import (
    PENALTY,
    Barrier,
    barrier_slope,
    clip,
    curve_slope,
    is_soft,
    logistic,
)

_HALVINGS = 110
# A penalised optimum this many times the fleet's size away is taken not to exist.
_FAR = 1e9


class Target(NamedTuple):
    supply: Floats
    marginal: Floats
    """The slope that each unit's own cost is measured against: the price less its barrier."""


def penalised_supply(
    fleet: Fleet, barrier: Barrier, demand: float, near: Floats
) -> tuple[Floats, float] | None:
    """The optimal supplies and price under a penalty or softplus; None if there are none."""
    far = _FAR * (np.abs(near).max() + 1.0)
    least, most, trial = np.full((3, near.size), -far)
    most[:] = far
    price = _bisect_price(fleet, barrier, demand, near, least, most, trial)
    supply = share(np.clip(near, least, most), least, most, demand)
    return (supply, price) if np.abs(supply).max() < far / (4 * near.size) else None


def target_of(fleet: Fleet, barrier: Barrier, supply: Floats, price: float) -> Target:
    marginal = np.full(supply.size, price)
    own = fleet.first[:-1] == fleet.first[1:]
    if is_soft(barrier):
        _take_off_barriers(fleet, barrier, supply, marginal)
    else:
        own &= (fleet.low < supply) & (supply < fleet.high)
    # Equal in theory; taking the unit's own slope removes the rounding between them.
    return Target(supply, np.where(own, 2.0 * fleet.gamma * supply + fleet.beta, marginal))


@compiled
def _take_off_barriers(fleet: Fleet, barrier: Barrier, supply: Floats, marginal: Floats) -> None:
    for i in range(supply.size):
        marginal[i] -= barrier_slope(barrier, supply[i], fleet.low[i], fleet.high[i])


@inner
def _price(fleet: Fleet, barrier: Barrier, i: int, x: float) -> float:
    own = 2.0 * fleet.gamma[i] * x + fleet.beta[i] + curve_slope(fleet, i, x)
    return own + barrier_slope(barrier, x, fleet.low[i], fleet.high[i])


@inlined
def _supply_at(
    fleet: Fleet, barrier: Barrier, i: int, price: float, least: float, most: float
) -> float:
    """The largest supply between `least` and `most` whose price does not exceed `price`."""
    if barrier.kind == PENALTY and barrier.sigma == 2.0 and fleet.gamma[i] > 0.0:
        free = (price - fleet.beta[i]) / (2.0 * fleet.gamma[i])
        held = clip(free, fleet.low[i], fleet.high[i])
        outside = (free - held) * fleet.gamma[i] / (fleet.gamma[i] + barrier.epsilon)
        return clip(held + outside, least, most)
    for _ in range(_HALVINGS):
        middle = 0.5 * (least + most)
        if not least < middle < most:
            break
        if _price(fleet, barrier, i, middle) <= price:
            least = middle
        else:
            most = middle
    return least


@compiled
def _bisect_price(
    fleet: Fleet,
    barrier: Barrier,
    demand: float,
    near: Floats,
    least: Floats,
    most: Floats,
    trial: Floats,
) -> float:
    """Narrow the price, and with it each unit's bracket [least, most]."""
    # `near` meets the demand, so the price lies between its lowest and its highest one.
    cheap, dear = np.inf, -np.inf
    for i in range(near.size):
        own = _price(fleet, barrier, i, near[i])
        cheap, dear = min(cheap, own), max(dear, own)
    margin = 1e-6 * max(abs(cheap), abs(dear), 1e-6)
    cheap, dear = cheap - margin, dear + margin
    for _ in range(_HALVINGS):
        price = 0.5 * (cheap + dear)
        if not cheap < price < dear:
            break
        total = 0.0
        for i in range(near.size):
            trial[i] = _supply_at(fleet, barrier, i, price, least[i], most[i])
            total += trial[i]
        cheap, dear = (price, dear) if total < demand else (cheap, price)
        narrowed = least if total < demand else most
        for i in range(near.size):
            narrowed[i] = trial[i]
    return dear


@inlined
def _penalty_gap(barrier: Barrier, now: float, best: float) -> float:
    """f(now) - f(best) - f'(best)·(now - best) for f(u) = max(u, 0)^σ, without subtracting."""
    sigma = int(barrier.sigma)
    if best <= 0.0:
        return max(now, 0.0) ** sigma
    if now <= 0.0:
        return best ** (sigma - 1) * ((sigma - 1) * best - sigma * now)
    series = 0.0
    for power in range(sigma - 1):
        series += (power + 1) * now ** (sigma - 2 - power) * best**power
    return (now - best) ** 2 * series


@inlined
def _softplus_gap(barrier: Barrier, now: float, best: float) -> float:
    """The same for f(u) = ln(1 + e^(σu))/σ."""
    at, move = barrier.sigma * best, barrier.sigma * (now - best)
    if at > 0.0:
        at, move = -at, -move
    slope = logistic(at)
    if abs(move) < 1e-4:
        gap = 0.5 * slope * (1 - slope) * move**2 * (1 + (1 - 2 * slope) * move / 3)
    elif move < 30.0:
        gap = np.log1p(slope * np.expm1(move)) - slope * move
    else:
        gap = np.logaddexp(0.0, at + move) - np.logaddexp(0.0, at) - slope * move
    return max(gap, 0.0) / barrier.sigma


@inner
def _barrier_gap(barrier: Barrier, now: float, best: float) -> float:
    if best == -np.inf:
        return 0.0
    if barrier.kind == PENALTY:
        return barrier.epsilon * _penalty_gap(barrier, now, best)
    return barrier.epsilon * _softplus_gap(barrier, now, best)


@inlined
def _cost_gap(fleet: Fleet, i: int, x: float, best: float, marginal: float) -> float:
    """h(x) - h(best) - marginal · (x - best) for unit i's own cost h."""
    if fleet.first[i] == fleet.first[i + 1]:
        slope = 2.0 * fleet.gamma[i] * best + fleet.beta[i]
        return fleet.gamma[i] * (x - best) ** 2 + max((slope - marginal) * (x - best), 0.0)
    gap = 0.0
    for segment in range(fleet.first[i], fleet.first[i + 1]):
        low, high = fleet.segments[segment, SEGMENT_LOW], fleet.segments[segment, SEGMENT_HIGH]
        crossed = clip(x, low, high) - clip(best, low, high)
        gap += max((fleet.segments[segment, SEGMENT_SLOPE] - marginal) * crossed, 0.0)
    return gap


@compiled
def residual(fleet: Fleet, barrier: Barrier, target: Target, supply: Floats) -> float:
    """`cost_above` for Python to call."""
    return cost_above(fleet, barrier, target, supply)


@inner
def cost_above(fleet: Fleet, barrier: Barrier, target: Target, supply: Floats) -> float:
    """The cost above the target's, in $/h.

    Balance makes Σ price · (x - x*) zero. Taking that away from each unit's change of cost
    leaves a sum of terms that are never negative, so no two large costs are subtracted. Under
    exact limits, power outside a limit counts as a cost although it would be a saving.
    """
    total = 0.0
    for i in range(supply.size):
        x, best, low, high = supply[i], target.supply[i], fleet.low[i], fleet.high[i]
        if not is_soft(barrier):
            held = clip(x, low, high)
            total += _cost_gap(fleet, i, held, best, target.marginal[i])
            if x != held:
                slope = 2.0 * fleet.gamma[i] * held + fleet.beta[i] + curve_slope(fleet, i, x)
                total += abs((slope - target.marginal[i]) * (x - held))
                total += (fleet.gamma[i] + barrier.epsilon) * (x - held) ** 2
        else:
            total += _cost_gap(fleet, i, x, best, target.marginal[i])
            if barrier.kind != PENALTY or not (low <= x <= high and low <= best <= high):
                total += _barrier_gap(barrier, x - high, best - high)
                total += _barrier_gap(barrier, low - x, low - best)
    return total
