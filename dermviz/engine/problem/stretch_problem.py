"""What is fixed about one stretch: its target, its network's spectrum and its curvatures."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine import spectrum
from dermviz.engine.arrays import Floats, excess, network_of
from dermviz.engine.prices import (
    EXACT,
    HARD,
    PENALTY,
    SOFTPLUS,
    Barrier,
    is_soft,
    prices_at,
    stiffness_of,
)
from dermviz.engine.problem.market import Market, Period
from dermviz.engine.problem.trading import trading_of
from dermviz.engine.rows.building import (
    NO_ROWS,
    Rows,
    breakable,
    chain_curvature,
    rows_of,
    stiffened,
    theta_for,
)
from dermviz.engine.rows.central import Congested
from dermviz.engine.rows.chains import Chains
from dermviz.engine.rows.tolls import FIRST
from dermviz.engine.target import Target, penalised_supply, target_of
from dermviz.model.timeline import Stretch

# A row of a chain takes about as long as this many units or links.
_PER_CHAIN_ROW = 8


class Problem:
    """All about one stretch that does not depend on the step rate, the maps or the delay.

    After an event, `start` is where the units would be if the stretch before had settled.
    `network` is as drawn, and `trading` as the kernel uses it; hard limits or a day part them.
    """

    def __init__(self, stretch: Stretch, market: Market, barrier: Barrier, start: Floats) -> None:
        self.first_step = stretch.start
        self.events = stretch.events
        self.label = stretch.label
        self.market = market
        self.fleet = market.fleet
        self.network = network_of(stretch)
        self.barrier = barrier
        self.start = start
        trading = trading_of(market, self.network, hard=barrier.kind == HARD)
        self.trading, self.relays, self.link_keys = trading
        targets, prices, minima = zip(*map(self._aim, market.periods), strict=True)
        self.target = Target(*map(np.concatenate, zip(*targets, strict=True)))
        self.target_prices = np.array(prices)
        self.target_price = math.fsum(prices) / len(prices)
        self.has_minimum = all(minima)
        self.chains: Chains = stiffened(market.chains, self.fleet, barrier)
        self.theta = theta_for([period.clearing for period in market.periods])
        self.rows: Rows = self._rows()

    def _aim(self, period: Period) -> tuple[Target, float, bool]:
        """A period's target and its price, and whether the cost has a minimum."""
        span, fleet, _, clearing = period
        best: tuple[Floats, float] | None = self.market.supply[span], clearing.price
        if is_soft(self.barrier):
            best = penalised_supply(fleet, self.barrier, clearing.demand, self.market.supply[span])
        supply, price = best or (self.market.supply[span], clearing.price)
        if isinstance(clearing, Congested):
            return Target(supply, clearing.marginal), price, True
        return target_of(fleet, self.barrier, supply, price), price, best is not None

    def _rows(self) -> Rows:
        found = []
        for span, fleet, lines, clearing in self.market.periods if self.market.enforced else ():
            assert lines
            numbers, matrix = breakable(lines, fleet, clearing.demand)
            if numbers.size:
                laplacian = self._trading_laplacian[span, span]
                theta_mu = self.theta * self._mu_for_rows
                found.append(rows_of(lines, numbers, matrix, laplacian, theta_mu, clearing))
                found[-1].limits[FIRST] = span.start or 0
        if len(found) < 2:
            return found[0] if found else NO_ROWS
        numbers_of, matrices, limits = zip(*found, strict=True)
        return Rows(np.concatenate(numbers_of), np.vstack(matrices), np.hstack(limits))

    @property
    def row_keys(self) -> NDArray[np.intp]:
        """What tells a row from all others, in every stretch."""
        lines, periods = self.market.enforced, len(self.market.periods)
        numbers = lines.numbers[self.rows.numbers] if lines else self.rows.numbers
        return numbers * periods + self.row_periods

    @property
    def row_periods(self) -> NDArray[np.intp]:
        return self.rows.limits[FIRST].astype(np.intp) // self.width

    @property
    def width(self) -> int:
        """The powers in one period."""
        return self.start.size // len(self.market.periods)

    @property
    def toll_count(self) -> int:
        return self.rows.numbers.size + self.chains.kind.size * len(self.market.periods)

    @property
    def row_work(self) -> float:
        """About the entries of rows that a step visits: most rows of a large grid sleep."""
        return float(self.start.size * np.sqrt(self.rows.numbers.size / len(self.market.periods)))

    @property
    def size(self) -> int:
        """The powers, links and curve segments that one step visits, and as much for its rows."""
        tolls = int(self.row_work / 4) + _PER_CHAIN_ROW * self.chains.limits[:, 0].size
        return self.start.size + self.trading.weight.size + len(self.fleet.segments) + tolls

    @property
    def steep(self) -> bool:
        """Whether the limit term's curvature grows without bound."""
        return self.barrier.kind == PENALTY and self.barrier.sigma > 2

    @property
    def has_corners(self) -> bool:
        """Whether a price jumps at the corner of a cost curve. Other limits smooth corners."""
        return is_soft(self.barrier) and len(self.fleet.segments) > self.fleet.curved.size

    @cached_property
    def shape(self) -> spectrum.Shape:
        return spectrum.shape_of(self.network, len(self.market.ids))

    @property
    def laplacian(self) -> sparse.csr_array:
        return self.shape.laplacian

    @property
    def island_labels(self) -> NDArray[np.int32]:
        return self.shape.island_labels

    @cached_property
    def islands(self) -> int:
        return int(self.island_labels.max()) + 1

    @property
    def cut_off(self) -> NDArray[np.intp]:
        """The units outside the largest island."""
        return np.flatnonzero(self.island_labels != np.bincount(self.island_labels).argmax())

    @property
    def lambda_2(self) -> float:
        return self.shape.lambda_2

    @property
    def lambda_n(self) -> float:
        return self.shape.lambda_n

    @cached_property
    def _trading_laplacian(self) -> sparse.csr_array:
        if self.trading is self.network:
            return self.laplacian
        return spectrum.shape_of(self.trading, self.start.size).laplacian

    @cached_property
    def _mu_of_units(self) -> float:
        return spectrum.largest_eigenvalue(self._trading_laplacian, self.curvature())

    @property
    def mu(self) -> float:
        return (1 + self.theta) * self._mu_for_rows if self.rows.numbers.size else self._mu_of_units

    @property
    def _mu_for_rows(self) -> float:
        """Flat costs without limits have no curvature, and the tolls still need a scale."""
        return self._mu_of_units or self.market.scales.spread / self.market.scales.range

    @cached_property
    def mu_with_overshoot(self) -> float:
        """μ for a steep penalty, out to where it outweighs the largest difference of price."""
        (low, high), (_, epsilon, sigma) = self.price_range, self.barrier
        overshoot = ((high - low) / (epsilon * sigma)) ** (1 / (sigma - 1))
        return spectrum.largest_eigenvalue(self._trading_laplacian, self.curvature(overshoot))

    @cached_property
    def price_range(self) -> tuple[float, float]:
        """From the lowest to the highest of the starting prices and the final one."""
        prices = np.delete(prices_at(self.fleet, self.barrier, self.start), self.relays.unit)
        prices = np.append(prices, self.target_prices)
        return float(prices.min()), float(prices.max())

    @cached_property
    def _usual_curvature(self) -> Floats:
        return self._curvature(0.0)

    def curvature(self, overshoot: float = 0.0) -> Floats:
        """c_i: the largest second derivative of each unit's cost with its limit term.

        For σ > 2, the largest between start and target, or out to `overshoot` past a limit.
        """
        return self._curvature(overshoot) if overshoot else self._usual_curvature

    def _curvature(self, overshoot: float) -> Floats:
        fleet, (kind, epsilon, sigma) = self.fleet, self.barrier
        held = np.isfinite(fleet.low) | np.isfinite(fleet.high)
        smoothed = np.diff(fleet.first) > 0
        if kind == HARD:
            # The pressure and the smoothing of a curve are terms of their own.
            curvature = 2 * fleet.gamma + (1.0 * held + smoothed) * stiffness_of(
                fleet, self.barrier
            )
            curvature += chain_curvature(self.chains, curvature.size)
            curvature[self.relays.unit] = 0.0
            return curvature
        held |= smoothed
        if kind == EXACT:
            own = 2 * fleet.gamma + held * stiffness_of(fleet, self.barrier)
            return own + chain_curvature(self.chains, own.size)
        if kind == SOFTPLUS:
            return 2 * fleet.gamma + held * epsilon * sigma / 2
        outside = np.maximum(excess(fleet, self.start), excess(fleet, self.target.supply))
        growth = np.maximum(outside, overshoot) ** (sigma - 2)
        return 2 * fleet.gamma + held * epsilon * sigma * (sigma - 1) * growth
