"""The central optimum of a day whose periods depend on one another."""

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.day.programme import Objective, Programme, Solution

# Prices that differ by less than this share are equal but for the solver's rounding.
_SAME_PRICE = 1e-7
# MW by which a row with a toll may move while a tie is settled, to leave the solver an interior.
_LEEWAY = 1e-6


class Schedule:
    """The cheapest schedule, with its prices and tolls."""

    def __init__(self, programme: Programme, found: Solution) -> None:
        self.programme, self._found = programme, found
        self.prices = 0.0 - found.tolls[: programme.periods]
        scale = max(np.abs(self.prices).max(), np.abs(programme.curve.beta).max(), 1e-6)
        self._rounding = _SAME_PRICE * scale
        self.prices[np.abs(self.prices) <= self._rounding] = 0.0
        self.tolls = np.where(np.abs(found.tolls) > self._rounding, found.tolls, 0.0)
        self.supply, self.marginal, self.values = found.supply, found.marginal, found.values
        self._nearest: tuple[Floats, Floats] | None = None

    def nearest(self, near: Floats) -> Floats:
        """Of the equally cheap schedules, the one nearest to this."""
        if self._nearest is None or not np.array_equal(self._nearest[0], near):
            self._nearest = near.copy(), self._settle_ties(near)
        return self._nearest[1]

    def _settle_ties(self, near: Floats) -> Floats:
        programme, found, curve = self.programme, self._found, self.programme.curve
        flat = curve.closes - curve.opens <= self._rounding
        tied = flat & (np.abs(curve.beta - found.marginal[curve.owner]) <= 10 * self._rounding)
        if not tied.any() or not np.isfinite(near).all():
            return self.supply
        low, high = (np.where(tied, end, found.offers) for end in (curve.low, curve.high))
        held = self.tolls != 0
        lower = np.where(held, found.values - _LEEWAY, programme.lower)
        upper = np.where(held, found.values + _LEEWAY, programme.upper)
        to_supply = programme.to_supply
        aim = Objective(to_supply.T @ to_supply, -(to_supply.T @ near), low, high)
        nearest = programme.solve(aim, lower, upper)
        return nearest.supply if nearest else self.supply


def cheapest(programme: Programme) -> Schedule | None:
    found = programme.solve(programme.cost, programme.lower, programme.upper)
    return Schedule(programme, found) if found else None
