"""A unit's price: the slope of its cost plus its limit term."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import compiled, inlined, inner
from dermviz.engine.compiling.vectors import clip, larger
from dermviz.engine.problem.fleet import Fleet

EXACT, PENALTY, SOFTPLUS, HARD = range(4)
LIMIT_KINDS = {"exact": EXACT, "penalty": PENALTY, "softplus": SOFTPLUS, "hard": HARD}

# A multiplier or pressure builds up at a rate of c / 2γ. So that it does on a tiny unit too, whose
# cost is steep, c is at least this many times γ.
_LEAST_STIFFNESS = 0.2


class LimitTerm(NamedTuple):
    """The limit term as used, with any automatic ε and σ filled in."""

    kind: int
    epsilon: float
    sigma: float


@inlined
def is_soft(limits: LimitTerm) -> bool:
    """Whether the limits are only a term of the cost, which moves the optimum."""
    return PENALTY <= limits.kind <= SOFTPLUS


@inlined
def stiffness(limits: LimitTerm, gamma: float) -> float:
    """A unit's c: 2ε, or under exact and hard limits more if its own cost is far steeper."""
    return larger(2.0 * limits.epsilon, 0.0 if is_soft(limits) else _LEAST_STIFFNESS * gamma)


def stiffness_of(fleet: Fleet, limits: LimitTerm) -> Floats:
    """`stiffness` for all units, under exact or hard limits."""
    return np.maximum(2.0 * limits.epsilon, _LEAST_STIFFNESS * fleet.gamma)


@inlined
def logistic(x: float) -> float:
    small = np.exp(-abs(x))
    return 1.0 / (1.0 + small) if x > 0 else small / (1.0 + small)


@inner
def term_slope(limits: LimitTerm, x: float, low: float, high: float) -> float:
    """The derivative of a penalty or softplus term."""
    sigma = limits.sigma
    if limits.kind == SOFTPLUS:
        return limits.epsilon * (logistic(sigma * (x - high)) - logistic(sigma * (low - x)))
    outside = x - clip(x, low, high)
    return limits.epsilon * sigma * outside * abs(outside) ** int(sigma - 2)


@inlined
def curve_slope(fleet: Fleet, i: int, x: float) -> float:
    """The slope of unit i's curve at x (to the left, at a corner); 0 if it has no curve."""
    for segment in range(fleet.first[i], fleet.first[i + 1]):
        if x <= fleet.segments[segment]["high"]:
            return fleet.segments[segment]["slope"]
    return 0.0


@inlined
def _curve_proximal(fleet: Fleet, i: int, t: float, inverse_c: float) -> float:
    """The proximal map of curve/c at t."""
    point = t
    for segment in range(fleet.first[i], fleet.first[i + 1]):
        point = t - fleet.segments[segment]["slope"] * inverse_c
        if point <= fleet.segments[segment]["high"]:
            point = max(point, fleet.segments[segment]["low"])
            break
    return point


@inlined
def set_prices(
    fleet: Fleet, limits: LimitTerm, supply: Floats, multiplier: Floats, term: Floats, price: Floats
) -> None:
    """Fill `term` and `price`. With the stiffness c, exact limits use

        t = x + ν/c,   term = c · (t - clip(t, min, max))

    which is the σ = 2 penalty as long as the multiplier ν stays 0. Hard limits have a term only
    for a curve, to smooth its corners; their pressure comes on top.
    """
    if limits.kind == HARD:
        for i in range(supply.size):
            price[i] = 2.0 * fleet.gamma[i] * supply[i] + fleet.beta[i]
    elif limits.kind != SOFTPLUS and limits.sigma == 2.0:
        for i in range(supply.size):
            x, c = supply[i], stiffness(limits, fleet.gamma[i])
            inside = clip(multiplier[i], c * (fleet.low[i] - x), c * (fleet.high[i] - x))
            term[i] = multiplier[i] - inside
            price[i] = 2.0 * fleet.gamma[i] * x + fleet.beta[i] + term[i]
    else:
        for i in range(supply.size):
            term[i] = term_slope(limits, supply[i], fleet.low[i], fleet.high[i])
            price[i] = 2.0 * fleet.gamma[i] * supply[i] + fleet.beta[i] + term[i]
    c = 2.0 * limits.epsilon
    inverse_c = 1.0 / c
    for k in range(fleet.curved.size):
        j = fleet.curved[k]
        if is_soft(limits):
            term[j] += curve_slope(fleet, j, supply[j])
        else:
            t = supply[j] + multiplier[j] * inverse_c
            point = _curve_proximal(fleet, j, t, inverse_c)
            if limits.kind == EXACT:
                point = clip(point, fleet.low[j], fleet.high[j])
            term[j] = c * (t - point)
        price[j] = 2.0 * fleet.gamma[j] * supply[j] + fleet.beta[j] + term[j]


@compiled
def _fill_prices(
    fleet: Fleet, limits: LimitTerm, supply: Floats, multiplier: Floats, term: Floats, price: Floats
) -> None:
    set_prices(fleet, limits, supply, multiplier, term, price)


def prices_at(fleet: Fleet, limits: LimitTerm, supply: Floats) -> Floats:
    """The prices at the start of a run, when every multiplier is 0."""
    if limits.kind == HARD and not fleet.curved.size:
        # The usual first run, which then has one function less to wait for.
        return 2.0 * fleet.gamma * supply + fleet.beta
    multiplier, term, price = np.zeros((3, supply.size))
    _fill_prices(fleet, limits, supply, multiplier, term, price)
    return price
