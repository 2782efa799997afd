"""One period of a day's stretch, in the shape of a plain one: a column for each unit."""

import copy

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Network, unit_costs
from dermviz.engine.closeup import DELAY, GAP, MAPPED, CloseUp
from dermviz.engine.day.results import day_market
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.hard.relays import NO_RELAYS
from dermviz.engine.kernel import PRICE_LOW, SUPPLY_LOW
from dermviz.engine.problem import Market, Problem
from dermviz.engine.problem.day_market import DayMarket
from dermviz.engine.problem.market import Period
from dermviz.engine.rows.building import Rows
from dermviz.engine.rows.chains import STEPS
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.target import Target
from dermviz.engine.trace import TOTAL_SUPPLY, Trace, frame_count
from dermviz.engine.verdict import Status


class PeriodMarket(Market):
    """The optimum is the period's part of the day's. In `curve`, stores are held at theirs."""

    def __init__(self, day: DayMarket, period: int, best: Floats) -> None:
        self._describe(day.stretch, day.lines)
        self.sign = day.sign
        powers, (span, fleet, _, cleared) = day.powers, day.periods[period]
        low, high = powers.unit_limits[:, period].copy()
        self.fleet = powers.of_units._replace(low=low, high=high)
        self.demand, self.supply = cleared.demand, day.by_unit(best[span])[0]
        self.cost = float(unit_costs(fleet, best[span]).sum()) - powers.counted_twice
        self.lines = day.lines and day.lines.serving(self.demand, self.owner)
        self.enforced = day.enforced and self.lines
        low, high = (np.where(powers.stores, self.supply, end) for end in (low, high))
        self.curve = SupplyCurve(self.fleet._replace(low=low, high=high))
        self.has_stores = bool(powers.stores.any())
        self.has_ramps = bool((day.chains.kind == STEPS).any())
        self.free = self.curve.clear(self.demand)
        prices = cleared.price, cleared.price_range
        self.clearing = Clearing(self.demand, *prices, self.supply, self.supply)
        self.periods = [Period(slice(None), self.fleet, self.lines, self.clearing)]


class PeriodStretch(StretchRun):
    """To read, not to advance. Verdict, residual and records of the worst are the whole day's."""

    def __init__(self, whole: StretchRun, period: int, *, settle_ties: bool = True) -> None:
        vars(self).update(vars(whole))
        self._whole, self._period = whole, period
        day, problem, state = day_market(whole), whole.problem, whole.state
        self._powers, self._span = day.powers, day.periods[period].span
        links = problem.trading.number[: problem.trading.number.size // day.day.periods]
        self._links = slice(period * links.size, (period + 1) * links.size)
        self._first_copy = links.searchsorted(problem.network.number)
        rows = np.flatnonzero(problem.row_periods == period)
        market = PeriodMarket(day, period, whole.best_supply if settle_ties else day.supply)
        self.problem = self._problem(market, rows)
        tolls = state.tolls._replace(state=state.tolls.state[:, rows])
        self.state = state._replace(
            supply=self._sum(state.supply), price=self._mean(state.price), tolls=tolls
        )
        self.goal = whole.goal._replace(unit_tolerance=market.limit_tolerance)
        self.trace = self._trace(rows)

    @property
    def whole(self) -> StretchRun:
        return self._whole

    @property
    def status(self) -> Status:
        return self._whole.status

    def flows(self, frame: int | NDArray[np.intp]) -> Floats:
        return self._by_link(self._whole.flows(frame))

    def folded(self, steps: CloseUp) -> CloseUp:
        """A close-up of the whole day, as one of this period."""
        exchanges = self._by_link(steps.exchanges)
        exchanges[:, [GAP, MAPPED, DELAY]] /= self._by_link(np.ones(steps.exchanges.shape[-1]))
        by_unit = self._sum(steps.supply), self._mean(steps.price), self._mean(steps.sent)
        return CloseUp(steps.first_step, *by_unit, exchanges)

    def _sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values[..., self._span], self._powers.first, axis=-1)

    def _mean(self, values: Floats) -> Floats:
        return self._sum(values) / (1 + self._powers.split)

    def _by_link(self, values: Floats) -> Floats:
        return np.add.reduceat(values[..., self._links], self._first_copy, axis=-1)

    def _problem(self, market: Market, rows: NDArray[np.intp]) -> Problem:
        whole = self._whole.problem
        problem, (source, target, weight, _) = copy.copy(whole), whole.trading
        problem.market, problem.fleet, problem.start = market, market.fleet, self._sum(whole.start)
        problem.target = Target(self._sum(whole.target.supply), self._mean(whole.target.marginal))
        problem.target_price = float(whole.target_prices[self._period])
        numbers, matrix, limits = whole.rows
        problem.rows = Rows(numbers[rows], matrix[rows], limits[:, rows])
        owner = whole.market.owner.astype(np.uint32)
        source, target = (owner[end[self._links][self._first_copy]] for end in (source, target))
        problem.trading = Network(source, target, self._by_link(weight), whole.network.number)
        problem.relays = NO_RELAYS
        return problem

    def _trace(self, rows: NDArray[np.intp]) -> Trace:
        whole, powers = self._whole.trace, self._powers
        frames = slice(frame_count(whole))
        supply, price = self._sum(whole.supply[frames]), self._mean(whole.price[frames])
        log = whole.log[frames].copy()
        log[:, TOTAL_SUPPLY] = supply.sum(axis=1)
        seen = whole.extremes[frames, :, self._span]
        extremes = seen[..., powers.first]
        one, other = (seen[..., powers.first[powers.split] + part] for part in (0, 1))
        # Two powers need not be at their extremes together, so this is what the sum surely reached.
        for low, values, share in ((SUPPLY_LOW, supply, 1.0), (PRICE_LOW, price, 0.5)):
            crossed = (
                share * (one[:, low] + other[:, low + 1]),
                share * (one[:, low + 1] + other[:, low]),
            )
            reached = np.stack([*crossed, values[:, powers.split]])
            extremes[:, low, powers.split] = reached.min(axis=0)
            extremes[:, low + 1, powers.split] = reached.max(axis=0)
        worst = np.maximum.reduceat(whole.worst_excess[self._span], powers.first)
        return Trace(
            whole.cursor, log, supply, price, extremes, worst, whole.tolls[frames][:, rows]
        )
