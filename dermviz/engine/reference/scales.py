"""A fleet's typical sizes, from which tolerances and automatic settings follow."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.reference.supply_curve import SupplyCurve


class Scales(NamedTuple):
    """Typical sizes, all positive and finite."""

    range: float
    """The mean width of the units' ranges, in MW."""
    spread: float
    """The spread of marginal costs over those ranges, in $/MWh."""
    price: float
    power: float
    """Σ |x| at the optimum, in MW."""


def scales_of(curve: SupplyCurve, optimal: Floats, price: float, periods: int) -> Scales:
    """From the supplies in MW and the mean price that clear each period, ignoring all rows."""
    fleet = curve.fleet
    widths = fleet.high - fleet.low
    narrowest = widths[widths > 0].min(initial=np.inf)
    power = float(np.abs(optimal).sum()) / periods
    # What rounding leaves of a dispatch of 0 is no measure of the fleet.
    power = 0.0 if power < 1e-12 * narrowest < np.inf else power
    # A limit that is absent, or a stand-in such as 99999, says nothing about the fleet's size.
    typical = power * periods / optimal.size or 1.0
    reach = 2 * power or np.inf
    low = np.where(
        np.isfinite(fleet.low), np.maximum(fleet.low, optimal - reach), optimal - typical
    )
    high = np.where(
        np.isfinite(fleet.high), np.minimum(fleet.high, optimal + reach), optimal + typical
    )
    reached = np.stack([low, high])[:, curve.owner]
    marginals = curve.beta + curve.curvature * (reached - curve.base)
    # A unit that cannot move counts too: its limit term has to bridge the gap to the price.
    spread = float(np.ptp(marginals))
    if spread <= 1e-9 * abs(price):
        spread = abs(price) or 1.0
    width = float(np.mean(high - low)) or typical
    return Scales(width, spread, max(abs(price), 0.01 * spread), max(power, width))
