"""The automatic settings: ε, σ and the rates of all multipliers."""

from collections.abc import Sequence

from dermviz.engine.kernel.prices import LIMIT_KINDS, LimitTerm
from dermviz.engine.planning.setup import Setup
from dermviz.engine.reference.scales import Scales
from dermviz.model.options import Limits
from dermviz.model.scenario import Scenario

# A pressure that builds up more slowly than the tolls swings against them.
_FIRMER_WITH_TOLLS = 3
_FEW_UNITS = 10


def choose_limit_term(
    limits: Limits, stretches: Sequence[Scales], units: int, tolls: bool
) -> LimitTerm:
    """Fill in an absent ε or σ, so that the limit term is about as stiff as the costs."""
    scales = max(stretches, key=lambda each: each.spread / each.range)
    stiffness = scales.spread / (4 * scales.range)
    if limits.kind == "hard":
        # Offers do the holding, so ε can be lower, which allows a higher step rate.
        stiffness *= _nearness(units) / 2 * (_FIRMER_WITH_TOLLS if tolls else 1)
    if limits.kind == "softplus":
        # Its slope never exceeds ε, so ε must outweigh any difference of price.
        sigma, epsilon = limits.sigma or 20 / scales.range, 2 * scales.spread
    else:
        sigma = limits.sigma or 2.0
        epsilon = stiffness / (0.1 * scales.range) ** (sigma - 2)
    return LimitTerm(LIMIT_KINDS[limits.kind], float(limits.epsilon or epsilon), float(sigma))


def multiplier_rate(scenario: Scenario, setup: Setup) -> float:
    """ρ. A multiplier must move more slowly than the network can answer it."""
    kind, damping, up = scenario.limits.kind, 1 - scenario.momentum, _share_up(scenario)
    if kind == "exact":
        pace = min(damping, up)
    elif kind == "hard" and _has_curves(scenario):
        # A link's momentum fades only in the steps in which it is up.
        pace = damping * up
    else:
        return 0.0
    # Links that take turns carry news one hop in a round, which is far slower than their share.
    per_round = 0.05
    if scenario.switching > 1 and len(scenario.units) > _FEW_UNITS:
        # A stiff hub shows each turn another price, which feeds the swings of its slow neighbours.
        per_round = min(per_round, 12 * setup.slowest_answer)
    return min(per_round / scenario.switching, pace / 4) / (2 * scenario.delay.max + 1)


def toll_rate(scenario: Scenario) -> float:
    """The first ρ of the shared rows' multipliers. The monitor lowers it as the run goes on."""
    pace = (1 - scenario.momentum) * _share_up(scenario)
    return min(0.05 / scenario.switching, pace / 4) / (2 * scenario.delay.max + 1)


def chain_rate(scenario: Scenario) -> float:
    """ρ of the chains' multipliers. Each acts on one unit, so it can be quicker than a line's."""
    pace = (1 - scenario.momentum) * _share_up(scenario)
    return 0.3 * pace / (2 * scenario.delay.max + 1)


def _share_up(scenario: Scenario) -> float:
    return max(1 - scenario.loss, 0.01) / scenario.switching


def _has_curves(scenario: Scenario) -> bool:
    """A tariff or a carbon price can put a corner in a cost too."""
    curves = any(getattr(part, "curve", None) for part in (*scenario.units, *scenario.events))
    return curves or bool(scenario.carbon_price) or any(u.has_tariff for u in scenario.units)


def pressure_reach(scenario: Scenario, *, shorter: bool) -> float:
    """κ of hard limits: the share of its room in which a unit feels a limit in one step.

    It is `shorter` to make up for the firmer ε that tolls bring, unless a monitor needs it long.
    """
    pace = (1 - scenario.momentum) * min(0.5, _share_up(scenario))
    reach = 0.3 / (_FIRMER_WITH_TOLLS if shorter else 1)
    return min(reach * _nearness(len(scenario.units)), pace) / (2 * scenario.delay.max + 1)


def _nearness(units: int) -> float:
    """In a large fleet power has far to go, and a gentler pressure lets it pass more freely."""
    return min(max(_FEW_UNITS / units, 0.25), 1.0)


def as_run(scenario: Scenario) -> Scenario:
    """The scenario without the settings that its kind of time has no use for."""
    if scenario.time == "discrete":
        return scenario
    no_delay = scenario.delay.model_copy(update={"max": 0})
    limits = scenario.limits
    if limits.kind == "hard":
        limits = limits.model_copy(update={"kind": "exact"})
    return scenario.model_copy(update={"delay": no_delay, "momentum": 0.0, "limits": limits})
