"""One stretch's fleet over a whole day, and its central optimum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Floats, Network, fleet_at
from dermviz.engine.day.limits import limits_of
from dermviz.engine.day.powers import Powers
from dermviz.engine.day.programme import Programme
from dermviz.engine.day.refusal import why_unmet
from dermviz.engine.day.schedule import Schedule, cheapest
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.headroom import share
from dermviz.engine.problem.market import Market, Period, cleared_within
from dermviz.engine.rows.central import Congested
from dermviz.engine.rows.chains import BEST_TOLL, BEST_VALUE
from dermviz.model.day import Day
from dermviz.model.errors import InputError
from dermviz.model.timeline import Stretch

_ANY_PRICE = -np.inf, np.inf


@dataclass(frozen=True)
class DayClearing(Clearing):
    """`demand` and `price` are means. `schedule` is None where each period clears by itself."""

    periods: list[Period]
    schedule: Schedule | None

    def supply(self, near: Floats | float = 0.0) -> Floats:
        if np.ndim(near) == 0:
            return self.least
        near = np.asarray(near)
        if not self.schedule:
            return np.concatenate([each.clearing.supply(near[each.span]) for each in self.periods])
        nearest = self.schedule.nearest(near)
        return np.concatenate([_exactly(period, nearest) for period in self.periods])


class DayMarket(Market):
    """`demand`, `cost` and the clearing's price are means over the day. `free` clears each period
    by itself, without lines, ramps or stored energy."""

    def __init__(self, stretch: Stretch, day: Day, *, explain: bool = True) -> None:
        """Raises `InputError` if the day cannot be met. To `explain` why takes several solves."""
        self._describe(stretch)
        self.stretch, self.day, self._explain = stretch, day, explain
        self.powers = powers = Powers(list(stretch.units.values()), day)
        self.sign = powers.of_units.sign
        self.fleet, self.owner = powers.fleet, np.tile(powers.owner, day.periods)
        of_one = 2 * self.members[powers.owner] + powers.second
        self.keys = (of_one * day.periods + np.arange(day.periods)[:, None]).ravel()
        self.curve = SupplyCurve(self.fleet)
        self.limits = limits_of(powers)
        self.chains = self.limits.chains
        self.chain_keys = 2 * self.members[self.limits.owner] + self.chains.kind
        self.free: DayClearing = _of_the_day(
            [self._by_itself(t, stretch.demand * share) for t, share in enumerate(day.profile)]
        )
        self.clearing: DayClearing = self.within_lines() if self.enforced else self.ignoring_lines()
        if schedule := self.clearing.schedule:
            self.chains.limits[:, BEST_TOLL] = schedule.programme.by_chain(schedule.tolls)
            self.chains.limits[:, BEST_VALUE] = schedule.programme.by_chain(schedule.values)
        self.periods, self.demand = self.clearing.periods, self.clearing.demand
        self.supply = self.clearing.supply()
        self.cost = self.cost_of(self.supply)

    @cached_property
    def peak(self) -> int:
        """The period of highest demand."""
        return int(self.demands.argmax())

    def cost_of(self, supply: Floats) -> float:
        return super().cost_of(supply) / self.day.periods - self.powers.counted_twice

    def by_unit(self, values: Floats) -> Floats:
        return self.powers.by_unit(values)

    def links_in_a_period(self, network: Network) -> Network:
        return self.powers.links(network)

    def given_start(self, supply: Floats) -> Floats:
        """A store rests unless it is told otherwise, or it would start by emptying all day."""
        given = np.tile(self.powers.parted(supply), self.day.periods)
        at_rest = np.clip(0.0, self.fleet.low, self.fleet.high)
        return np.where(self.powers.stores[self.owner] & np.isnan(given), at_rest, given)

    def within_lines(self) -> DayClearing:
        if self.chains.kind.size:
            return self._scheduled(with_lines=True)
        periods = []
        for t, period in enumerate(self.free.periods):
            assert period.lines
            place = f"{self._place}{self.day.name_of(t).capitalize()}: "
            within = cleared_within(SupplyCurve(period.fleet), period.clearing, period.lines, place)
            periods.append(period._replace(clearing=within))
        return _of_the_day(periods)

    def ignoring_lines(self) -> DayClearing:
        return self._scheduled(with_lines=False) if self.chains.kind.size else self.free

    def _by_itself(self, period: int, demand: float) -> Period:
        width = self.powers.width
        span = slice(period * width, (period + 1) * width)
        fleet = fleet_at(self.fleet, np.arange(span.start, span.stop))
        lines = self.lines and self.lines.serving(demand, self.powers.owner)
        return Period(span, fleet, lines, SupplyCurve(fleet).clear(demand))

    def _scheduled(self, *, with_lines: bool) -> DayClearing:
        free = self.free.periods
        demands = np.array([period.clearing.demand for period in free])
        lines = [period.lines for period in free if period.lines and with_lines]
        programme = Programme(self.curve, demands, self.chains, lines)
        if not (schedule := cheapest(programme)):
            why = why_unmet(programme, self.powers, self.limits) if self._explain else ""
            raise InputError(self._place + (why or "The day cannot be met."))
        periods, tolls = [], programme.by_line(schedule.tolls)
        for t, period in enumerate(free):
            supply, price = _exactly(period, schedule.supply), float(schedule.prices[t])
            cleared = Congested(
                *(period.clearing.demand, price, _ANY_PRICE, supply, supply, supply),
                *(tolls[t], schedule.marginal[period.span], period.lines),
            )
            periods.append(period._replace(clearing=cleared))
        return _of_the_day(periods, schedule)


def _exactly(period: Period, supply: Floats) -> Floats:
    """A period's supplies, without the solver's rounding in limits and balance."""
    low, high = period.fleet.low, period.fleet.high
    return share(np.clip(supply[period.span], low, high), low, high, period.clearing.demand)


def _of_the_day(periods: list[Period], schedule: Schedule | None = None) -> DayClearing:
    clearings = [period.clearing for period in periods]
    supply = np.concatenate([each.supply() for each in clearings])
    demand, price = np.mean([(each.demand, each.price) for each in clearings], axis=0).tolist()
    return DayClearing(demand, price, _ANY_PRICE, supply, supply, periods, schedule)


def market_of(stretch: Stretch) -> Market:
    return DayMarket(stretch, stretch.day) if stretch.day else Market(stretch)
