"""The paper's step-rate bound, our safe one, and the automatic step rate."""

import math
import sys
from dataclasses import dataclass

from dermviz.engine.kernel.maps import apply_map, code_of
from dermviz.engine.planning.plan import Plan
from dermviz.engine.planning.settings import as_run
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem.tolerances import PRICE_TOLERANCE
from dermviz.model.scenario import Scenario

AUTO_FRACTION = 0.8


@dataclass(frozen=True)
class RateBounds:
    """Both bounds on the step rate η, with their ingredients.

    paper: η < κ λ2 / (u λn² K² (τ + 1)), from its Theorem 2. It does not guarantee convergence.
    safe:  η < 2 / ((2τ + 1) S μ).
    """

    lambda_2: float
    lambda_n: float
    u: float
    kappa: float
    K: float
    paper: float
    safe: float
    tau: int
    S: float
    mu: float
    price_range: tuple[float, float]
    """The prices over which the link map's sector was taken."""
    largest_gap: float
    """The node map's sector was taken over differences from 0 to this."""


def rate_bounds(scenario: Scenario, setup: Setup) -> RateBounds:
    tau, gap, spectrum = (
        as_run(scenario).delay.max,
        _largest_gap(scenario, setup),
        setup.problem.spectrum,
    )
    link_low, link_high = scenario.link_map.sector(*_magnitudes(setup))
    node_low, node_high = scenario.node_map.sector(0.0, gap)
    kappa, sector_top = _product(link_low, node_low), _product(link_high, node_high)
    u, growth, paper = float(setup.curvature.max()) / 2, spectrum.lambda_n * sector_top, 0.0
    if len(setup.problem.ids) > 1 and spectrum.islands == 1 and kappa and sector_top < math.inf:
        paper = _quotient(kappa * spectrum.lambda_2, u * growth * growth * (tau + 1))
    return RateBounds(
        lambda_2=spectrum.lambda_2,
        lambda_n=spectrum.lambda_n,
        u=u,
        kappa=kappa,
        K=sector_top,
        paper=paper,
        safe=safe_bound(scenario, setup),
        tau=tau,
        S=gain_of(scenario, setup),
        mu=setup.mu,
        price_range=setup.price_range,
        largest_gap=gap,
    )


def safe_bound(scenario: Scenario, setup: Setup) -> float:
    """`rate_bounds(...).safe`, without the cost of λ2 and λn."""
    return _safe_rate(as_run(scenario).delay.max, gain_of(scenario, setup), setup.mu)


def automatic_rate(scenario: Scenario, plan: Plan) -> float:
    """A step rate that suits every stretch; 1 if any would do."""
    rate = min(stretch_rate(scenario, setup) for setup in plan.setups)
    return 1.0 if math.isinf(rate) else rate


def stretch_rate(scenario: Scenario, setup: Setup) -> float:
    """The automatic rate of one stretch; infinite if no exchange can change a price."""
    scenario, gain = as_run(scenario), gain_of(scenario, setup)
    gain = _working_gain(scenario, setup) if math.isinf(gain) else gain
    mu = setup.mu_with_overshoot if setup.steep else setup.mu
    rate = max(AUTO_FRACTION * _safe_rate(scenario.delay.max, gain, mu), sys.float_info.min)
    return rate * (1 - scenario.momentum) if momentum_lowers_rate(scenario) else rate


def momentum_lowers_rate(scenario: Scenario) -> bool:
    imperfect = scenario.delay.max or scenario.loss or scenario.switching > 1
    return bool(as_run(scenario).momentum and imperfect)


def _working_gain(scenario: Scenario, setup: Setup) -> float:
    """S, ignoring values so small that chatter among them is within the price tolerance."""
    small = PRICE_TOLERANCE * setup.reference.scales.price / 4
    low, high = _magnitudes(setup)
    settled = max(low, abs(float(setup.target_prices.mean())) / 2, small)
    link = scenario.link_map.steepest(settled, max(high, settled))
    gap = max(_largest_gap(scenario, setup), small * link)
    return link * scenario.node_map.sector(small * link, gap)[1]


def _magnitudes(setup: Setup) -> tuple[float, float]:
    low, high = setup.price_range
    return max(low, -high, 0.0), max(high, -low)


def _largest_gap(scenario: Scenario, setup: Setup) -> float:
    low, high = (apply_map(code_of(scenario.link_map), price) for price in setup.price_range)
    return high - low


def gain_of(scenario: Scenario, setup: Setup) -> float:
    """S = sup g_node(x)/x · sup g_link'(p). Differences can grow, so x is unrestricted."""
    node = scenario.node_map.sector(0.0, math.inf)[1]
    return node * scenario.link_map.steepest(*_magnitudes(setup))


def _safe_rate(tau: int, gain: float, mu: float) -> float:
    return _quotient(2.0, _product((2 * tau + 1) * gain, mu))


def _product(a: float, b: float) -> float:
    return a * b if a and b else 0.0


def _quotient(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf
