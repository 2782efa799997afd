"""The paper's step-rate bound, our safe one, and the automatic step rate."""

import math
import sys
from dataclasses import dataclass
from typing import Literal

from dermviz.engine.nonlinear import apply_map, code_of
from dermviz.engine.prices import EXACT, HARD
from dermviz.engine.problem import Plan, Problem, prepare
from dermviz.engine.trace import PRICE_TOLERANCE
from dermviz.engine.tuning import as_run
from dermviz.model.scenario import Scenario

AUTO_FRACTION = 0.8


@dataclass(frozen=True)
class Bounds:
    """Both bounds on the step rate η, with their ingredients.

    paper: η < κ λ2 / (u λn² K² (τ + 1)), from its Theorem 2. It does not guarantee convergence.
    safe:  η < 2 / ((2τ + 1) S μ). `standing` says whether it is proved for this scenario.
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
    standing: Literal["proved", "estimate", "guidance", "none"]
    paper_note: str
    safe_note: str


def bounds(scenario: Scenario) -> Bounds:
    """The bounds for the system as it stands after all events."""
    return bounds_of(scenario, prepare(scenario).problems[-1])


def bounds_of(scenario: Scenario, problem: Problem) -> Bounds:
    scenario = as_run(scenario)
    tau = scenario.delay.max
    gap = _largest_gap(scenario, problem)
    link_low, link_high = scenario.link_map.sector(*_magnitudes(problem))
    node_low, node_high = scenario.node_map.sector(0.0, gap)
    kappa, sector_top = _product(link_low, node_low), _product(link_high, node_high)
    u = float(problem.curvature().max()) / 2
    if paper_note := _why_zero(problem, kappa, sector_top):
        paper = 0.0
    else:
        growth = problem.lambda_n * sector_top
        paper = _quotient(kappa * problem.lambda_2, u * growth * growth * (tau + 1))
    gain = _gain(scenario, problem)
    standing, safe_note = _standing(scenario, problem, gain)
    return Bounds(
        *(problem.lambda_2, problem.lambda_n, u, kappa, sector_top, paper),
        safe=_safe_rate(tau, gain, problem.mu),
        tau=tau,
        S=gain,
        mu=problem.mu,
        price_range=problem.price_range,
        largest_gap=gap,
        standing=standing,
        paper_note=paper_note,
        safe_note=safe_note,
    )


def safe_bound(scenario: Scenario, problem: Problem) -> float:
    """`bounds_of(...).safe`, without the cost of λ2 and λn."""
    return _safe_rate(as_run(scenario).delay.max, _gain(scenario, problem), problem.mu)


def automatic_rate(scenario: Scenario, plan: Plan) -> tuple[float, str]:
    """A step rate that suits every stretch, and in words how it was chosen."""
    scenario = as_run(scenario)
    rate, how = min(stretch_rate(scenario, problem) for problem in plan.problems)
    if math.isinf(rate):
        return 1.0, "any rate would do, as no exchange can change a price"
    return rate, how + (", in the tightest stretch" if scenario.events else "")


def stretch_rate(scenario: Scenario, problem: Problem) -> tuple[float, str]:
    """The automatic rate of one stretch; infinite if no exchange can change a price."""
    gain, how = _gain(scenario, problem), f"{AUTO_FRACTION} × the safe bound"
    if math.isinf(gain):
        gain = _working_gain(scenario, problem)
        how = "no safe bound exists, so it is a rate that keeps the chatter small"
    if problem.steep:
        how += ", lowered to allow for overshoot into the steep penalty"
    mu = problem.mu_with_overshoot if problem.steep else problem.mu
    rate = max(AUTO_FRACTION * _safe_rate(scenario.delay.max, gain, mu), sys.float_info.min)
    if scenario.momentum and (scenario.delay.max or scenario.loss or scenario.switching > 1):
        return rate * (1 - scenario.momentum), how + ", times 1 − momentum"
    return rate, how


def _working_gain(scenario: Scenario, problem: Problem) -> float:
    """S, ignoring values so small that chatter among them is within the price tolerance."""
    small = PRICE_TOLERANCE * problem.market.scales.price / 4
    low, high = _magnitudes(problem)
    settled = max(low, abs(problem.target_price) / 2, small)
    link = scenario.link_map.steepest(settled, max(high, settled))
    gap = max(_largest_gap(scenario, problem), small * link)
    return link * scenario.node_map.sector(small * link, gap)[1]


def _magnitudes(problem: Problem) -> tuple[float, float]:
    low, high = problem.price_range
    return max(low, -high, 0.0), max(high, -low)


def _largest_gap(scenario: Scenario, problem: Problem) -> float:
    low, high = (apply_map(code_of(scenario.link_map), price) for price in problem.price_range)
    return high - low


def _gain(scenario: Scenario, problem: Problem) -> float:
    """S = sup g_node(x)/x · sup g_link'(p). Differences can grow, so x is unrestricted."""
    node = scenario.node_map.sector(0.0, math.inf)[1]
    return node * scenario.link_map.steepest(*_magnitudes(problem))


def _safe_rate(tau: int, gain: float, mu: float) -> float:
    return _quotient(2.0, _product((2 * tau + 1) * gain, mu))


def _product(a: float, b: float) -> float:
    return a * b if a and b else 0.0


def _quotient(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf


def _why_zero(problem: Problem, kappa: float, sector_top: float) -> str:
    if len(problem.market.ids) == 1:
        return "A single unit has no network, so λ2 = 0 and the paper's bound is 0."
    if problem.islands > 1:
        return "The network is in islands, so λ2 = 0 and the paper's bound is 0."
    if math.isinf(sector_top):
        return "A sign-based map is infinitely steep at 0, so K = ∞ and the paper's bound is 0."
    if kappa == 0:
        return "A quantiser rounds small values to 0, so κ = 0 and the paper's bound is 0."
    return ""


def _standing(
    scenario: Scenario, problem: Problem, gain: float
) -> tuple[Literal["proved", "estimate", "guidance", "none"], str]:
    if math.isinf(gain):
        return "none", "A sign-based map is infinitely steep at 0, so S = ∞: no rate is proved."
    held = bool((problem.curvature() > 2 * problem.fleet.gamma).any())
    uncovered = {
        "momentum": scenario.momentum > 0,
        "the moving multipliers of exact limits": problem.barrier.kind == EXACT and held,
        "the offers and pressures of hard limits": problem.barrier.kind == HARD and held,
        "the tolls of the lines": bool(problem.rows.numbers.size),
        "the tolls of ramps and stored energy": bool(problem.chains.kind.size),
        "quantised links": scenario.link_map.jumps,
        "the corners of cost curves": problem.has_corners,
        "a cost with no minimum": not problem.has_minimum,
    }
    if reasons := [reason for reason, applies in uncovered.items() if applies]:
        return "guidance", f"Guidance: the proof does not cover {' or '.join(reasons)}."
    if problem.steep:
        return "estimate", "An estimate: for σ > 2, curvature is taken between start and optimum."
    if math.isinf(scenario.link_map.steepest(0.0, math.inf)):
        return "estimate", "An estimate: it holds while prices stay in the range shown."
    if scenario.link_map.blind_spot("prices") or scenario.node_map.jumps:
        return "proved", "Proved: below it the flows die out, though this map may stall the run."
    return "proved", "Proved for any delays up to τ, with loss and switching too."
