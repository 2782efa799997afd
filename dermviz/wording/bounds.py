"""The bounds on the step rate, with how far each can be trusted."""

import math
from dataclasses import dataclass
from typing import Literal

from dermviz.engine import (
    AUTO_FRACTION,
    EXACT,
    HARD,
    Plan,
    RateBounds,
    Setup,
    as_run,
    gain_of,
    momentum_lowers_rate,
    prepare,
    rate_bounds,
    stretch_rate,
)
from dermviz.model.scenario import Scenario

Standing = Literal["proved", "estimate", "guidance", "none"]


@dataclass(frozen=True)
class Bounds(RateBounds):
    """`standing` says whether the safe bound is proved for this scenario."""

    standing: Standing
    paper_note: str
    safe_note: str


def bounds(scenario: Scenario) -> Bounds:
    """The bounds for the system as it stands after all events."""
    return bounds_of(scenario, prepare(scenario).setups[-1])


def bounds_of(scenario: Scenario, setup: Setup) -> Bounds:
    found = rate_bounds(scenario, setup)
    standing, safe_note = _standing(as_run(scenario), setup, found.S)
    paper_note = _why_zero(setup, found.kappa, found.K)
    return Bounds(**vars(found), standing=standing, paper_note=paper_note, safe_note=safe_note)


def rate_origin(scenario: Scenario, plan: Plan) -> str:
    """How the automatic step rate was chosen."""
    tightest = min(plan.setups, key=lambda setup: stretch_rate(scenario, setup))
    if math.isinf(stretch_rate(scenario, tightest)):
        return "any rate would do, as no exchange can change a price"
    how = f"{AUTO_FRACTION} × the safe bound"
    if math.isinf(gain_of(scenario, tightest)):
        how = "no safe bound exists, so it is a rate that keeps the chatter small"
    how += ", lowered to allow for overshoot into the steep penalty" * tightest.steep
    how += ", times 1 − momentum" * momentum_lowers_rate(scenario)
    return how + ", in the tightest stretch" * bool(scenario.events)


def _why_zero(setup: Setup, kappa: float, sector_top: float) -> str:
    if len(setup.problem.ids) == 1:
        return "A single unit has no network, so λ2 = 0 and the paper's bound is 0."
    if setup.problem.spectrum.islands > 1:
        return "The network is in islands, so λ2 = 0 and the paper's bound is 0."
    if math.isinf(sector_top):
        return "A sign-based map is infinitely steep at 0, so K = ∞ and the paper's bound is 0."
    if kappa == 0:
        return "A quantiser rounds small values to 0, so κ = 0 and the paper's bound is 0."
    return ""


def _standing(scenario: Scenario, setup: Setup, gain: float) -> tuple[Standing, str]:
    if math.isinf(gain):
        return "none", "A sign-based map is infinitely steep at 0, so S = ∞: no rate is proved."
    held = bool((setup.curvature > 2 * setup.fleet.gamma).any())
    shared = " and ".join(f"{each.noun}s" for each in setup.rows.shared)
    uncovered = {
        "momentum": scenario.momentum > 0,
        "the moving multipliers of exact limits": setup.limit_term.kind == EXACT and held,
        "the offers and pressures of hard limits": setup.limit_term.kind == HARD and held,
        f"the tolls of the {shared}": setup.monitored,
        "the tolls of ramps and stored energy": setup.rows.chained > 0,
        "quantised links": scenario.link_map.jumps,
        "the corners of cost curves": setup.has_corners,
        "a cost with no minimum": not setup.has_minimum,
    }
    if reasons := [reason for reason, applies in uncovered.items() if applies]:
        return "guidance", f"Guidance: the proof does not cover {' or '.join(reasons)}."
    if setup.steep:
        return "estimate", "An estimate: for σ > 2, curvature is taken between start and optimum."
    if math.isinf(scenario.link_map.steepest(0.0, math.inf)):
        return "estimate", "An estimate: it holds while prices stay in the range shown."
    if scenario.link_map.blind_spot("prices") or scenario.node_map.jumps:
        return "proved", "Proved: below it the flows die out, though this map may stall the run."
    return "proved", "Proved for any delays up to τ, with loss and switching too."
