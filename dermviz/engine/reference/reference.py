"""The cheapest dispatch of one stretch, within the units' limits and all rows."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from dermviz.engine.arrays import Floats, Mask, Places
from dermviz.engine.constraints.kinds import Constraint
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.problem.problem import Problem
from dermviz.engine.problem.tolerances import LIMIT_TOLERANCE
from dermviz.engine.reference.choices import Directed, with_directions
from dermviz.engine.reference.programme import ROUNDING, Programme, Solution
from dermviz.engine.reference.refusal import refusal
from dermviz.engine.reference.scales import Scales, scales_of
from dermviz.engine.reference.supply_curve import SupplyCurve
from dermviz.model.errors import InputError

# Prices and costs that differ by less than this share are equal but for the solver's rounding.
_SAME = 1e-7
# In tolerances: how far a row with a toll may move while a tie is settled, to leave an interior.
_LEEWAY = 1e-4


class Reference:
    """`supply` is by power in MW, `prices` of energy by period and `tolls` by period and row, in
    $/MWh. `cost` in $/h and `price` are means over the periods.

    Each period is first cleared by itself, which is exact. If rows matter, the programme is solved.
    """

    def __init__(
        self,
        problem: Problem,
        kinds: Iterable[type[Constraint]] | None = None,
        *,
        explain: bool = True,
    ) -> None:
        """Within these kinds of constraint, or else all that apply.

        Raises `InputError` if they cannot be kept. To `explain` why takes several solves.
        """
        kinds = None if kinds is None else list(kinds)
        self.directed = _directed(problem, kinds, explain) if problem.concave.any() else None
        """The directions that had to be chosen for concave tariffs. `problem` keeps to them."""
        problem = self.directed.problem if self.directed else problem
        self.problem, self.rows = problem, Rows(problem, kinds)
        self.curve = SupplyCurve(problem.fleet)
        self.free = [
            self._curve_in(t).clear(load) for t, load in enumerate(problem.demands.tolist())
        ]
        """Each period's clearing, ignoring all rows."""
        self.supply = self._free_supply = np.concatenate([each.supply() for each in self.free])
        self.prices = self._free_prices = np.array([each.price for each in self.free])
        self.price_ranges = np.array([each.price_range for each in self.free], dtype=float)
        """By period, the least and the greatest optimal price; infinite where it is not known."""
        self.tolls = np.zeros(self.rows.lower.shape)
        self.marginal: Floats | None = None
        """By power, the price less its tolls. None unless the programme was needed."""
        if self.rows.chained or not self.rows.kept_by(self.supply, ROUNDING):
            if not self._solution:
                raise refusal(self._programme) if explain else InputError("No dispatch was found.")
            self._adopt(self._solution)
        self.cost, self.price = problem.cost_of(self.supply), float(self.prices.mean())
        self._nearest: tuple[Floats, Floats] | None = None

    def __getstate__(self) -> dict[str, Any]:
        # The programme is large, and quick to set up again.
        return {name: value for name, value in vars(self).items() if name != "_programme"}

    def _curve_in(self, period: int) -> SupplyCurve:
        fleet = self.problem.fleet_in(period)
        return self.curve if fleet is self.curve.fleet else SupplyCurve(fleet)

    @cached_property
    def scales(self) -> Scales:
        price = float(self._free_prices.mean())
        return scales_of(self.curve, self._free_supply, price, self.problem.periods)

    @cached_property
    def limit_tolerance(self) -> Floats:
        """The MW by which each power may miss a limit: less for a small one, down to rounding."""
        limits = np.abs([self.problem.fleet.low, self.problem.fleet.high])
        size = np.where(np.isfinite(limits), limits, 0.0).max(axis=0)
        size = np.where(size > 1e-9 * self.scales.power, size, self.scales.range)
        return np.minimum(LIMIT_TOLERANCE, 1e-3 * size)

    def both_ways(self, supply: Floats) -> Mask:
        """By period and unit, whether a store charges and discharges at once in these supplies."""
        problem, first = self.problem, self.problem.first
        by_period = problem.by_period(supply)
        at_once = np.minimum(-by_period[:, first], by_period[:, first + problem.split])
        return at_once > self.limit_tolerance[first]

    def within_reach(self, islands: Places, supply: Floats) -> bool:
        """Whether all limits can be kept while each island goes on supplying what it does in
        `supply`. `islands` labels each power."""
        programme = self._new_programme()
        programme.hold(islands, supply)
        return programme.solve(programme.cost, programme.lower, programme.upper) is not None

    @cached_property
    def _programme(self) -> Programme:
        return self._new_programme()

    def _new_programme(self) -> Programme:
        sizes, prices, slopes = map(np.abs, (self._free_supply, self._free_prices, self.curve.beta))
        power = sizes[sizes > 0].mean() if sizes.any() else self.scales.range
        cheapest = slopes[slopes > 0].min() if slopes.any() else self.scales.price
        programme = Programme(self.rows, self.curve, power, max(np.median(prices), cheapest))
        programme.take_in(self.rows.excess(self._free_supply))
        return programme

    @cached_property
    def _solution(self) -> Solution | None:
        programme = self._programme
        if found := programme.solve(programme.cost, programme.lower, programme.upper):
            found.tolls[np.abs(found.tolls) <= _SAME * programme.cost.typical_slope] = 0.0
        return found

    def _adopt(self, found: Solution) -> None:
        self.supply, self.marginal = self._exactly(found.supply), found.marginal
        self.tolls = found.tolls[:, 1:]
        tolled = self.tolls.any(axis=1) | bool(self.rows.chained)
        self.prices = np.where(tolled, 0.0 - found.tolls[:, 0], self.prices)
        self.price_ranges[tolled] = -np.inf, np.inf

    def _exactly(self, supply: Floats) -> Floats:
        """Without the solver's rounding in limits and balance. A unit at a limit stays on it."""
        low, high = self.problem.fleet.low, self.problem.fleet.high
        supply = np.clip(supply, low, high)
        inside = (low < supply) & (supply < high)
        limits = np.where(inside, low, supply), np.where(inside, high, supply)
        return self.problem.balanced(supply, limits)

    @property
    def tied(self) -> bool:
        """Whether several dispatches are equally cheap, where no chain ties periods together."""
        if self.marginal is None or not self._solution:
            return any(each.tied for each in self.free)
        free = np.unique(self.curve.owner[self._tied_blocks(self._solution)]).size
        return bool(free > self.problem.periods + np.count_nonzero(self.tolls))

    def nearest(self, near: Floats) -> Floats:
        """Of the equally cheap dispatches, one near these supplies."""
        if self.marginal is None:
            parts = zip(self.free, self.problem.by_period(near), strict=True)
            supply = np.concatenate([clearing.supply(part) for clearing, part in parts])
            if self.rows.kept_by(supply, ROUNDING):
                return supply
        if self._nearest is None or not np.array_equal(self._nearest[0], near):
            self._nearest = near.copy(), self._settle_ties(near)
        return self._nearest[1]

    def _tied_blocks(self, found: Solution) -> Mask:
        curve, marginal = self.curve, found.marginal[self.curve.owner]
        rounding = _SAME * np.maximum(np.abs(marginal), self._programme.cost.typical_slope)
        flat = (curve.closes - curve.opens <= 10 * rounding) & (curve.high > curve.low)
        return flat & (np.abs(curve.beta - marginal) <= 30 * rounding)

    def _settle_ties(self, near: Floats) -> Floats:
        programme, found = self._programme, self._solution
        if not found or not (tied := self._tied_blocks(found)).any() or not np.isfinite(near).all():
            return self.supply
        held, leeway = found.tolls != 0, _LEEWAY * np.append(0.0, self.rows.tolerance)
        held[:, 0] = False
        to_supply, cost = programme.to_supply, programme.cost
        distance = cost._replace(
            curvature=to_supply.T @ to_supply,
            slope=-(to_supply.T @ near),
            low=np.where(tied, cost.low, found.blocks),
            high=np.where(tied, cost.high, found.blocks),
            typical_slope=cost.typical_size,
        )
        lower = np.where(held, found.values - leeway, programme.lower)
        upper = np.where(held, found.values + leeway, programme.upper)
        nearest = programme.solve(distance, lower, upper)
        return self._exactly(nearest.supply) if nearest else self.supply


def _directed(problem: Problem, kinds: list[type[Constraint]] | None, explain: bool) -> Directed:
    if directed := with_directions(problem, kinds):
        return directed
    # Prices have no say in what can be met, so the same units without them give the reason.
    units = problem.stretch.units.items()
    plain = {n: unit.model_copy(update={"export_price": None}) for n, unit in units}
    Reference(
        Problem(replace(problem.stretch, units=plain, carbon_price=0)), kinds, explain=explain
    )
    raise InputError(
        "It took too long to choose when to buy and when to sell. Use fewer periods, or give the "
        "unit whose export_price is above its price a direction."
    )
