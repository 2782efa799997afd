"""The exact optimum of one period within the units' limits, by a search on the price."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats
from dermviz.engine.problem.fleet import Fleet, share
from dermviz.model.checks import SUM_ROUNDING

# Up to this many blocks, pricing every corner at once is quicker than a search.
_FEW_BLOCKS = 40


@dataclass(frozen=True)
class Clearing:
    """The price that meets a demand, and the supplies that each unit may take at it.

    `least` is below `most` only for a flat-cost unit that sets the price. Where the demand falls
    in a gap of the supply curve any price in `price_range` clears it, and `price` is the marginal
    cost of the last MW supplied.
    """

    demand: float
    price: float
    price_range: tuple[float, float]
    least: Floats
    most: Floats

    @property
    def tied(self) -> bool:
        """Whether several dispatches are equally cheap."""
        return int(np.count_nonzero(self.most > self.least)) > 1

    def supply(self, near: Floats | float = 0.0) -> Floats:
        """An optimal dispatch; ties are settled near the given one."""
        return share(np.clip(near, self.least, self.most), self.least, self.most, self.demand)


def _blocks_of(fleet: Fleet) -> tuple[NDArray[np.intp], Floats, Floats, Floats, Floats, Floats]:
    """Each block's owner, curvature, β and limits, and the MW on top of which it stands."""
    if not fleet.curved.size:
        return (
            np.arange(fleet.low.size),
            2 * fleet.gamma,
            fleet.beta,
            fleet.low,
            fleet.high,
            0 * fleet.beta,
        )
    counts = np.diff(fleet.first)
    plain = np.flatnonzero(counts == 0)
    owner = np.repeat(np.arange(counts.size), counts)
    low, high = (
        np.clip(fleet.segments[edge], fleet.low[owner], fleet.high[owner])
        for edge in ("low", "high")
    )
    # A segment adds its width on top of the segments before it. The first one that is
    # not cut off by the unit's min carries the unit's base instead.
    on_top = fleet.segments["low"] > fleet.low[owner]
    cut_off = fleet.segments["high"] <= fleet.low[owner]
    base = np.where(on_top | cut_off, low, 0.0)
    rising = fleet.beta[owner] + 2 * fleet.gamma[owner] * base
    return (
        np.concatenate([plain, owner]),
        2 * fleet.gamma[np.concatenate([plain, owner])],
        np.concatenate([fleet.beta[plain], fleet.segments["slope"] + rising]),
        np.concatenate([fleet.low[plain], low - base]),
        np.concatenate([fleet.high[plain], high - base]),
        np.concatenate([np.zeros(plain.size), base]),
    )


class SupplyCurve:
    """What a fleet supplies at each price. A unit is one block, or one for each curve segment."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self.owner, self.curvature, self.beta, self.low, self.high, self.base = _blocks_of(fleet)
        sloped = self.curvature > 0
        self.opens = self.beta + self.curvature * np.where(sloped, self.low, 0.0)
        self.closes = self.beta + self.curvature * np.where(sloped, self.high, 0.0)
        # A block whose price rises by less than rounding over its whole range is flat.
        self._inverse = 1 / np.where(self.closes > self.opens, self.curvature, np.inf)

    @cached_property
    def corners(self) -> Floats:
        """The prices at which the curve bends or jumps, in order."""
        movable = self.high > self.low
        prices = np.concatenate([self.opens[movable], self.closes[movable]])
        return np.unique(prices[np.isfinite(prices)])

    def supplied(self, price: float | Floats, *, most: bool) -> Floats:
        """Each block's supply at a price; flat blocks at that very price give all or nothing."""
        # np.clip takes twice as long on a small fleet.
        inside = np.minimum(np.maximum((price - self.beta) * self._inverse, self.low), self.high)
        if most:
            return np.where(
                price >= self.closes, self.high, np.where(price <= self.opens, self.low, inside)
            )
        return np.where(
            price <= self.opens, self.low, np.where(price >= self.closes, self.high, inside)
        )

    def total(self, price: float, *, most: bool) -> float:
        # A price cannot be both too low for one unlimited block and too high for another,
        # because scenarios whose cost has no minimum are refused.
        return float(self.supplied(price, most=most).sum())

    def clear(self, demand: float) -> Clearing:
        corners = self.corners.tolist()
        slack = SUM_ROUNDING * max(abs(demand), 1)
        if self.low.size <= _FEW_BLOCKS:
            totals = self.supplied(self.corners[:, None], most=True).sum(axis=1)
            index = bisect_left(totals.tolist(), demand - slack)
        else:
            index = bisect_left(corners, demand - slack, key=lambda p: self.total(p, most=True))
        below = corners[index - 1] if index else -math.inf
        above = corners[index] if index < len(corners) else math.inf
        if index < len(corners) and self.total(above, most=False) <= demand + slack:
            price = above
            least, most = self.supplied(price, most=False), self.supplied(price, most=True)
        else:
            price, least = self._between(below, above, demand)
            most = least
        at_top, at_bottom = most.sum() <= demand + slack, least.sum() >= demand - slack
        price_range = (
            float(self.closes[least > self.low].max(initial=-math.inf)) if at_bottom else price,
            float(self.opens[most < self.high].min(initial=math.inf)) if at_top else price,
        )
        size = self.fleet.low.size
        return Clearing(
            demand,
            price,
            (min(price_range[0], price), max(price_range[1], price)),
            *(np.bincount(self.owner, blocks, size).astype(float) for blocks in (least, most)),
        )

    def _between(self, below: float, above: float, demand: float) -> tuple[float, Floats]:
        """Solve the straight piece of the supply curve between two corners."""
        free = (self.opens <= below) & (self.closes >= above) & (self._inverse > 0)
        blocks = np.where(self.closes <= below, self.high, self.low)
        if not free.any():
            # Nothing can move, so the price is that of the dearest MW.
            return (below if math.isfinite(below) else float(self.closes.max())), blocks
        inverse = self._inverse[free]
        anchor = next((p for p in (below, above) if math.isfinite(p)), float(self.beta[free][0]))
        blocks[free] = (anchor - self.beta[free]) * inverse
        rise = (demand - blocks.sum()) / inverse.sum()
        blocks[free] += rise * inverse
        return float(anchor + rise), blocks
