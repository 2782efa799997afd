"""Link weights under which no stiff or busy unit sets everybody's step rate."""

import numpy as np

from dermviz.engine import Plan
from dermviz.model.numbers import rounded
from dermviz.model.scenario import Scenario
from dermviz.model.units import Link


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
