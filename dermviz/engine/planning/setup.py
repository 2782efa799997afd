"""What is fixed about the run of one stretch: its target, its links and its curvatures."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from dermviz.engine.arrays import Floats, Table
from dermviz.engine.kernel.chains import CHAIN
from dermviz.engine.kernel.prices import (
    EXACT,
    HARD,
    PENALTY,
    SOFTPLUS,
    LimitTerm,
    is_soft,
    prices_at,
    stiffness_of,
)
from dermviz.engine.planning.breakable import can_be_broken
from dermviz.engine.planning.target import target_of
from dermviz.engine.planning.trading import Trading
from dermviz.engine.problem.fleet import excess
from dermviz.engine.problem.spectrum import largest_eigenvalue, spectrum_of
from dermviz.engine.reference.reference import Reference

THETA = 1.0
"""The tolls of shared rows add at most this many times μ to μ, so firmer ones cost step rate."""

# A row of a chain takes about as long as this many units or links.
_PER_CHAIN_ROW = 8


class Setup:
    """All about one stretch that does not depend on the step rate, the maps or the delay.

    After an event, `start` is where the units would be if the stretch before had settled. `tolls`
    says whether any stretch has constraints.
    """

    def __init__(self, reference: Reference, limits: LimitTerm, start: Floats, tolls: bool) -> None:
        self.reference, self.problem, self.rows = reference, reference.problem, reference.rows
        self.limit_term, self.start, self.tolls = limits, start, tolls
        self.first_step, self.fleet = self.problem.stretch.start, self.problem.fleet
        self.trading = Trading(self.problem, hard=limits.kind == HARD)
        self.target, self.target_prices, self.has_minimum = target_of(reference, limits)
        self.monitored = can_be_broken(self.rows, start)
        """Whether shared rows need a monitor, which costs step rate."""

    @property
    def has_tolls(self) -> bool:
        return self.monitored or self.rows.chained > 0

    @property
    def row_work(self) -> float:
        """About the entries of shared rows that a step visits: few of them are watched."""
        return (
            self.monitored * self.problem.size * math.sqrt(self.rows.count - self.rows.chained) / 2
        )

    @property
    def size(self) -> int:
        """The powers, links and curve segments that one step visits, and as much for its rows."""
        tolls = int(self.row_work / 4) + _PER_CHAIN_ROW * self.rows.chained * self.problem.periods
        return (
            self.problem.size + self.trading.network.weight.size + self.fleet.segments.size + tolls
        )

    @property
    def steep(self) -> bool:
        """Whether the limit term's curvature grows without bound."""
        return self.limit_term.kind == PENALTY and self.limit_term.sigma > 2

    @property
    def has_corners(self) -> bool:
        """Whether a price jumps at the corner of a cost curve. Other limits smooth corners."""
        return is_soft(self.limit_term) and self.fleet.segments.size > self.fleet.curved.size

    @cached_property
    def chains(self) -> Table:
        """Each adds at most its unit's own stiffness to the curvature of its powers."""
        chains = np.zeros(self.rows.chained, CHAIN)
        chains["powers"], chains["weights"], chains["sums"] = self.rows.of_chains()
        own = stiffness_of(self.fleet, self.limit_term)[chains["powers"][:, 0]]
        chains["stiffness"] = own / _curvature_per_stiffness(chains).max(axis=1)
        chains["tolerance"] = self.rows.tolerance[: chains.size]
        return chains

    @cached_property
    def laplacian(self) -> sparse.csr_array:
        """Of the links between all powers."""
        if self.trading.network is self.problem.network:
            return self.problem.spectrum.laplacian
        return spectrum_of(self.trading.network, self.problem.size).laplacian

    @cached_property
    def laplacians(self) -> list[sparse.csr_array]:
        """Of each period by itself."""
        spans = map(self.problem.span, range(self.problem.periods))
        return [self.laplacian[span, span] for span in spans]

    @cached_property
    def mu_of_units(self) -> float:
        """μ without shared rows. If the costs are flat, their tolls still need a scale."""
        mu, scales = largest_eigenvalue(self.laplacian, self.curvature), self.reference.scales
        return mu or self.monitored * scales.spread / scales.range

    @property
    def mu(self) -> float:
        """The largest eigenvalue of C^½ L C^½, with all that tolls can add to it."""
        return (1 + THETA * self.monitored) * self.mu_of_units

    @property
    def slowest_answer(self) -> float:
        """The least c_i · (the weight of i's links) / μ of a unit with a limit term: about the
        share of a gap in price that it closes in one exchange."""
        answers = self.curvature * self.laplacian.diagonal()
        answers = answers[(answers > 0) & (self.curvature > 2 * self.fleet.gamma)]
        return float(answers.min()) / self.mu if answers.size else math.inf

    @cached_property
    def mu_with_overshoot(self) -> float:
        """μ for a steep penalty, out to where it outweighs the largest difference of price."""
        (low, high), (_, epsilon, sigma) = self.price_range, self.limit_term
        overshoot = ((high - low) / (epsilon * sigma)) ** (1 / (sigma - 1))
        return largest_eigenvalue(self.laplacian, self._curvature(overshoot))

    @cached_property
    def price_range(self) -> tuple[float, float]:
        """From the lowest to the highest of the starting prices and the final ones, in $/MWh."""
        prices = prices_at(self.fleet, self.limit_term, self.start)
        prices = np.append(np.delete(prices, self.trading.relays.unit), self.target_prices)
        return float(prices.min()), float(prices.max())

    @cached_property
    def curvature(self) -> Floats:
        """c_i: the largest second derivative of each power's cost with its limit term and chains.

        For σ > 2, the largest between start and target.
        """
        return self._curvature(0.0)

    def _curvature(self, overshoot: float) -> Floats:
        fleet, (kind, epsilon, sigma) = self.fleet, self.limit_term
        held, smoothed = np.isfinite(fleet.low) | np.isfinite(fleet.high), np.diff(fleet.first) > 0
        if kind in (HARD, EXACT):
            # Under hard limits, the pressure and the smoothing of a curve are terms of their own.
            terms = 1.0 * held + smoothed if kind == HARD else held | smoothed
            curvature = 2 * fleet.gamma + terms * stiffness_of(fleet, self.limit_term)
            if self.rows.chained:
                added = _curvature_per_stiffness(self.chains) * self.chains["stiffness"][:, None]
                added = np.bincount(
                    self.chains["powers"].ravel(), added.ravel(), self.problem.width
                )
                curvature += np.tile(added, self.problem.periods)
            curvature[self.trading.relays.unit] = 0.0
            return curvature
        held |= smoothed
        if kind == SOFTPLUS:
            return 2 * fleet.gamma + held * epsilon * sigma / 2
        outside = np.maximum(excess(fleet, self.start), excess(fleet, self.target.supply))
        growth = np.maximum(outside, overshoot) ** (sigma - 2)
        return 2 * fleet.gamma + held * epsilon * sigma * (sigma - 1) * growth


def _curvature_per_stiffness(chains: Table) -> Floats:
    """c·aaᵀ is at most c · diag(|a_i| · Σ|a|)."""
    sizes = np.abs(chains["weights"])
    return sizes * sizes.sum(axis=1, keepdims=True)
