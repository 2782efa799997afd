"""The merit order: what the whole fleet supplies at each price."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import Floats, StretchResult, SupplyCurve

# A curve without end is drawn this share of the spread of prices past its last corner.
_MARGIN = 0.25


@dataclass(frozen=True)
class MeritOrder:
    """The corners of the supply curve, in MW and $/MWh. Straight lines between them are exact."""

    supply: Floats
    price: Floats
    demand: float
    clearing_price: float


def merit_order(stretch: StretchResult) -> MeritOrder:
    """Of a plain stretch or one period, with any stores held at their optimal power."""
    fleet, stores, scales = stretch.fleet, stretch.problem.stores, stretch.reference.scales
    if stores.any():
        low, high = np.where(stores, stretch.best_supply, (fleet.low, fleet.high))
        fleet = fleet._replace(low=low, high=high)
    curve = SupplyCurve(fleet)
    clearing_price = curve.clear(stretch.demand).price
    flat = curve.closes <= curve.opens
    prices = _prices(curve, clearing_price, _MARGIN * max(scales.spread, scales.price), flat)
    sloped = _sloped_supply(curve, ~flat, prices)
    # A flat block without a limit is drawn to well past the demand.
    reach = 1.5 * scales.power
    low = np.where(np.isinf(curve.low), np.minimum(curve.high, 0) - reach, curve.low)[flat]
    high = np.where(np.isinf(curve.high), np.maximum(curve.low, 0) + reach, curve.high)[flat]
    order = np.argsort(curve.opens[flat])
    steps = low.sum() + np.append(0.0, np.cumsum((high - low)[order]))
    before, after = (
        sloped + steps[np.searchsorted(curve.opens[flat][order], prices, side)]
        for side in ("left", "right")
    )
    kept = np.column_stack([np.ones(prices.size, bool), after > before]).ravel()
    supply = np.column_stack([before, after]).ravel()[kept]
    return MeritOrder(supply, np.repeat(prices, 2)[kept], stretch.demand, clearing_price)


def _prices(curve: SupplyCurve, clearing: float, margin: float, flat: NDArray[np.bool_]) -> Floats:
    """The corners and the clearing price, within the prices at which supply is finite."""
    prices = np.union1d(curve.corners, [clearing])
    below = [prices[0] - margin] if np.isinf(curve.opens).any() else []
    above = [prices[-1] + margin] if np.isinf(curve.closes).any() else []
    prices = np.concatenate([below, prices, above])
    floor = curve.opens[flat & np.isinf(curve.low)].max(initial=-np.inf)
    ceiling = curve.opens[flat & np.isinf(curve.high)].min(initial=np.inf)
    return prices[(floor <= prices) & (prices <= ceiling)]


def _sloped_supply(curve: SupplyCurve, sloped: NDArray[np.bool_], prices: Floats) -> Floats:
    """Summed afresh at each bend: a running sum of slopes would lose small ones to large."""
    beta, curvature, low, high = (
        values[sloped] for values in (curve.beta, curve.curvature, curve.low, curve.high)
    )
    bends = np.concatenate([curve.opens[sloped], curve.closes[sloped], prices[[0, -1]]])
    bends = np.unique(bends[np.isfinite(bends)])
    totals = [np.clip((price - beta) / curvature, low, high).sum() for price in bends]
    return np.interp(prices, bends, totals)
