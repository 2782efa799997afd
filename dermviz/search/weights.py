"""Link weights under which no stiff or busy unit sets everybody's step rate."""

import numpy as np

from dermviz.engine import Plan, prepare
from dermviz.model.errors import InputError
from dermviz.model.numbers import rounded
from dermviz.model.scenario import Scenario
from dermviz.model.units import Link

# More than this sometimes keeps units swinging between their hard limits.
_MOMENTUM = 0.8
# So few units can settle in less time than that momentum takes to fade.
_FEW_UNITS = 10


def for_congestion(scenario: Scenario) -> Scenario | None:
    """With curvature weights and momentum, under which tolls settle several times sooner.

    None for a small fleet, if no dispatch can break a line, or if the user has set weights, a rate
    or a momentum.
    """
    weighted = any(link.weight != 1 for link in scenario.links)
    chosen = weighted or scenario.step_rate != "auto" or scenario.momentum
    if chosen or len(scenario.units) <= _FEW_UNITS:
        return None
    try:
        plan = prepare(scenario)
    except InputError:
        # It can still be opened and mended. The run will say what is wrong.
        return None
    if not any(setup.monitored for setup in plan.setups):
        return None
    return scenario.replace(links=curvature_weights(scenario, plan), momentum=_MOMENTUM)


def curvature_weights(scenario: Scenario, plan: Plan) -> tuple[Link, ...]:
    """W_ij ∝ 1 / (d_i c_i + d_j c_j) for d links and the curvature c, in the tightest stretch."""
    load = np.zeros(len(scenario.links))
    for setup in plan.setups:
        source, target, weight, number = setup.trading.network
        used = weight > 0
        ends = np.concatenate([source[used], target[used]])
        stiffness = np.bincount(ends, minlength=setup.problem.size) * setup.curvature
        np.maximum.at(load, number, used * (stiffness[source] + stiffness[target]))
    if not load.any():
        return scenario.links
    least = load[load > 0].min()
    return tuple(
        link.model_copy(update={"weight": rounded(least / max(each, least), 2)})
        for link, each in zip(scenario.links, load.tolist(), strict=True)
    )
