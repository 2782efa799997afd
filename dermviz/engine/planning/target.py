"""The point that a run should reach: the optimum, or under soft limits the penalised optimum."""

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import compiled, inlined, inner
from dermviz.engine.compiling.vectors import clip
from dermviz.engine.kernel.prices import PENALTY, LimitTerm, curve_slope, is_soft, term_slope
from dermviz.engine.kernel.residual import Target
from dermviz.engine.problem.fleet import Fleet, share
from dermviz.engine.reference.reference import Reference

_HALVINGS = 110
# A penalised optimum this many times the fleet's size away is taken not to exist.
_FAR = 1e9


def target_of(reference: Reference, limits: LimitTerm) -> tuple[Target, Floats, bool]:
    """The target, its price in each period, and whether the cost has a minimum at all."""
    problem, fleet = reference.problem, reference.problem.fleet
    if reference.marginal is not None:
        return Target(reference.supply, reference.marginal), reference.prices, True
    supply, prices, has_minimum = reference.supply.copy(), reference.prices.copy(), True
    for period, demand in enumerate(problem.demands.tolist() if is_soft(limits) else ()):
        span = problem.span(period)
        found = _penalised(problem.fleet_in(period), limits, demand, supply[span])
        supply[span], prices[period] = found or (supply[span], prices[period])
        has_minimum &= found is not None
    marginal, own = np.repeat(prices, problem.width), fleet.first[:-1] == fleet.first[1:]
    if is_soft(limits):
        _take_off_terms(fleet, limits, supply, marginal)
    else:
        own &= (fleet.low < supply) & (supply < fleet.high)
    # Equal in theory; taking the unit's own slope removes the rounding between them.
    marginal = np.where(own, 2.0 * fleet.gamma * supply + fleet.beta, marginal)
    return Target(supply, marginal), prices, has_minimum


def _penalised(
    fleet: Fleet, limits: LimitTerm, demand: float, near: Floats
) -> tuple[Floats, float] | None:
    """The optimal supplies and price under a penalty or softplus; None if there are none."""
    far = _FAR * (np.abs(near).max() + 1.0)
    least, most, trial = np.full((3, near.size), -far)
    most[:] = far
    price = _bisect_price(fleet, limits, demand, near, least, most, trial)
    supply = share(np.clip(near, least, most), least, most, demand)
    return (supply, price) if np.abs(supply).max() < far / (4 * near.size) else None


@compiled
def _take_off_terms(fleet: Fleet, limits: LimitTerm, supply: Floats, marginal: Floats) -> None:
    for i in range(supply.size):
        marginal[i] -= term_slope(limits, supply[i], fleet.low[i], fleet.high[i])


@inner
def _price(fleet: Fleet, limits: LimitTerm, i: int, x: float) -> float:
    own = 2.0 * fleet.gamma[i] * x + fleet.beta[i] + curve_slope(fleet, i, x)
    return own + term_slope(limits, x, fleet.low[i], fleet.high[i])


@inlined
def _supply_at(
    fleet: Fleet, limits: LimitTerm, i: int, price: float, least: float, most: float
) -> float:
    """The largest supply between `least` and `most` whose price does not exceed `price`."""
    plain = fleet.first[i] == fleet.first[i + 1]
    if limits.kind == PENALTY and limits.sigma == 2.0 and fleet.gamma[i] > 0.0 and plain:
        free = (price - fleet.beta[i]) / (2.0 * fleet.gamma[i])
        held = clip(free, fleet.low[i], fleet.high[i])
        outside = (free - held) * fleet.gamma[i] / (fleet.gamma[i] + limits.epsilon)
        return clip(held + outside, least, most)
    for _ in range(_HALVINGS):
        middle = 0.5 * (least + most)
        if not least < middle < most:
            break
        if _price(fleet, limits, i, middle) <= price:
            least = middle
        else:
            most = middle
    return least


@compiled
def _bisect_price(
    fleet: Fleet,
    limits: LimitTerm,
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
        own = _price(fleet, limits, i, near[i])
        cheap, dear = min(cheap, own), max(dear, own)
    margin = 1e-6 * max(abs(cheap), abs(dear), 1e-6)
    cheap, dear = cheap - margin, dear + margin
    for _ in range(_HALVINGS):
        price = 0.5 * (cheap + dear)
        if not cheap < price < dear:
            break
        total = 0.0
        for i in range(near.size):
            trial[i] = _supply_at(fleet, limits, i, price, least[i], most[i])
            total += trial[i]
        cheap, dear = (price, dear) if total < demand else (cheap, price)
        narrowed = least if total < demand else most
        for i in range(near.size):
            narrowed[i] = trial[i]
    return dear
