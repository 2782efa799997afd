"""What is fixed about one stretch: its target, its network's spectrum and its curvatures."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine import spectrum
from dermviz.engine.arrays import Floats, excess, network_of
from dermviz.engine.hard.relays import NO_RELAYS, trading_network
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
from dermviz.engine.problem.market import Market
from dermviz.engine.rows.building import NO_ROWS, THETA, Rows, breakable, rows_of
from dermviz.engine.rows.central import Congested
from dermviz.engine.target import Target, penalised_supply, target_of
from dermviz.model.timeline import Stretch


class Problem:
    """All about one stretch that does not depend on the step rate, the maps or the delay.

    After an event, `start` is where the units would be if the stretch before had settled.
    `network` is as drawn, and `trading` as the kernel uses it; only hard limits set them apart.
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
        self.trading, self.relays = self.network, NO_RELAYS
        if barrier.kind == HARD:
            self.trading, self.relays = trading_network(self.fleet, self.network)
        best: tuple[Floats, float] | None = market.supply, market.clearing.price
        if is_soft(barrier):
            best = penalised_supply(self.fleet, barrier, market.demand, market.supply)
        self.has_minimum = best is not None
        supply, self.target_price = best or (market.supply, market.clearing.price)
        self.target: Target = target_of(self.fleet, barrier, supply, self.target_price)
        if isinstance(market.clearing, Congested):
            self.target = Target(supply, market.clearing.marginal)
        self.rows: Rows = self._rows()

    def _rows(self) -> Rows:
        source, market = self.market.enforced, self.market
        if source is None:
            return NO_ROWS
        numbers, matrix = breakable(source, self.fleet, market.demand)
        if not numbers.size:
            return NO_ROWS
        return rows_of(
            source, numbers, matrix, self._trading_laplacian, self._mu_for_rows, market.clearing
        )

    @property
    def size(self) -> int:
        """The units, links and curve segments that one step visits, and as much for its rows."""
        rows = int(self.start.size * np.sqrt(self.rows.numbers.size) / 4)
        return self.start.size + self.network.weight.size + len(self.fleet.segments) + rows

    @property
    def steep(self) -> bool:
        """Whether the limit term's curvature grows without bound."""
        return self.barrier.kind == PENALTY and self.barrier.sigma > 2

    @property
    def has_corners(self) -> bool:
        """Whether a price jumps at the corner of a cost curve. Other limits smooth corners."""
        return is_soft(self.barrier) and len(self.fleet.segments) > self.fleet.curved.size

    @cached_property
    def laplacian(self) -> sparse.csr_array:
        return spectrum.laplacian(self.network, self.start.size)

    @cached_property
    def island_labels(self) -> NDArray[np.int32]:
        return spectrum.island_labels(self.laplacian)

    @cached_property
    def islands(self) -> int:
        return int(self.island_labels.max()) + 1

    @property
    def cut_off(self) -> NDArray[np.intp]:
        """The units outside the largest island."""
        return np.flatnonzero(self.island_labels != np.bincount(self.island_labels).argmax())

    @cached_property
    def lambda_2(self) -> float:
        connected = self.islands == 1 and self.start.size > 1
        return spectrum.algebraic_connectivity(self.laplacian) if connected else 0.0

    @cached_property
    def lambda_n(self) -> float:
        return spectrum.largest_eigenvalue(self.laplacian)

    @cached_property
    def _trading_laplacian(self) -> sparse.csr_array:
        if self.trading is self.network:
            return self.laplacian
        return spectrum.laplacian(self.trading, self.start.size)

    @cached_property
    def _mu_of_units(self) -> float:
        return spectrum.largest_eigenvalue(self._trading_laplacian, self.curvature())

    @property
    def mu(self) -> float:
        return (1 + THETA) * self._mu_for_rows if self.rows.numbers.size else self._mu_of_units

    @property
    def _mu_for_rows(self) -> float:
        """Flat costs without limits have no curvature, and the tolls still need a scale."""
        return self._mu_of_units or self.market.scales.spread / self.market.scales.range

    @cached_property
    def mu_with_overshoot(self) -> float:
        """μ for a steep penalty, out to where it outweighs the largest difference of price."""
        (low, high), (_, epsilon, sigma) = self.price_range, self.barrier
        overshoot = ((high - low) / (epsilon * sigma)) ** (1 / (sigma - 1))
        return spectrum.largest_eigenvalue(self.laplacian, self.curvature(overshoot))

    @cached_property
    def price_range(self) -> tuple[float, float]:
        """From the lowest to the highest of the starting prices and the final one."""
        prices = np.delete(prices_at(self.fleet, self.barrier, self.start), self.relays.unit)
        return float(prices.min(initial=self.target_price)), float(
            prices.max(initial=self.target_price)
        )

    def curvature(self, overshoot: float = 0.0) -> Floats:
        """c_i: the largest second derivative of each unit's cost with its limit term.

        For σ > 2, the largest between start and target, or out to `overshoot` past a limit.
        """
        fleet, (kind, epsilon, sigma) = self.fleet, self.barrier
        held = np.isfinite(fleet.low) | np.isfinite(fleet.high)
        smoothed = np.diff(fleet.first) > 0
        if kind == HARD:
            # The pressure and the smoothing of a curve are terms of their own.
            curvature = 2 * fleet.gamma + (1.0 * held + smoothed) * stiffness_of(
                fleet, self.barrier
            )
            curvature[self.relays.unit] = 0.0
            return curvature
        held |= smoothed
        if kind == EXACT:
            return 2 * fleet.gamma + held * stiffness_of(fleet, self.barrier)
        if kind == SOFTPLUS:
            return 2 * fleet.gamma + held * epsilon * sigma / 2
        outside = np.maximum(excess(fleet, self.start), excess(fleet, self.target.supply))
        growth = np.maximum(outside, overshoot) ** (sigma - 2)
        return 2 * fleet.gamma + held * epsilon * sigma * (sigma - 1) * growth
