"""Bounds on work that do not read the clock, so that results are the same on every machine."""

from dermviz.engine import HARD, Plan
from dermviz.model.scenario import Scenario

# Nominal nanoseconds that a step spends on each thing.
_PER_STEP = 40
_PER_UNIT = 4
_PER_CHAIN_ROW = 15
_PER_LINK = 2
_PER_DELAYED_LINK = 6
_PER_SEGMENT = 3
_PER_FORMULA = 30
# The sign map takes two powers.
_PER_MAP = {"linear": 0, "sign": 3 * _PER_FORMULA}
# An entry of a shared row that is watched.
_PER_ROW_ENTRY = 0.5
_HARD_FACTOR, _CONTINUOUS_FACTOR = 1.7, 40


def affordable_steps(scenario: Scenario, plan: Plan, seconds: float) -> int:
    """About how many steps an ordinary processor takes in `seconds`."""
    first = plan.setups[0]
    plain_limits = scenario.limits.kind != "softplus" and first.limit_term.sigma == 2
    per_unit = _PER_UNIT + 2 * _PER_FORMULA * (not plain_limits)
    per_unit += _PER_MAP.get(scenario.link_map.kind, _PER_FORMULA)
    impaired = scenario.delay.max or scenario.loss or scenario.switching > 1
    per_link = _PER_DELAYED_LINK if impaired else _PER_LINK
    per_link += _PER_MAP.get(scenario.node_map.kind, _PER_FORMULA)
    segments = max(len(setup.fleet.segments) for setup in plan.setups)
    cost = _PER_STEP + per_unit * first.start.size + per_link * first.trading.network.weight.size
    cost += int(_PER_ROW_ENTRY * max(setup.row_work for setup in plan.setups))
    cost += _PER_CHAIN_ROW * first.rows.chained * first.problem.periods
    factor = _HARD_FACTOR if first.limit_term.kind == HARD else 1
    factor *= _CONTINUOUS_FACTOR if scenario.time == "continuous" else 1
    return max(int(seconds * 1e9 / (factor * cost + _PER_SEGMENT * segments)), 1)
