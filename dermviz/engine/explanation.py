"""The sentences that go with a verdict. They state what was measured, and give no advice:
a remedy has to be tried first, which `dermviz.engine.search.remedy` does."""

from collections.abc import Sequence

import numpy as np

from dermviz.engine.bounds import bounds_of, safe_bound
from dermviz.engine.day.on_the_grid import overloads
from dermviz.engine.nonlinear import apply_map, code_of
from dermviz.engine.prices import HARD, is_soft
from dermviz.engine.problem import Plan
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.trace import LIMIT_TOLERANCE, OUT_OF_WORK
from dermviz.engine.verdict import Status, last_swing
from dermviz.model.numbers import count, significant


def explain(status: Status, stretch: StretchRun, plan: Plan, *, paused: bool) -> str:
    if paused:
        return f"This is the run so far, after {count(stretch.step, 'step')}."
    if status == "converged":
        return _converged(stretch)
    if status == "stalled":
        what = "The powers stopped short of agreement"
        if _happens_to_be_optimal(stretch):
            what = "The cost happens to be optimal, but the prices do not agree"
        return f"{what}: {obstacle}." if (obstacle := _obstacle(stretch)) else f"{what}."
    if status == "unfinished":
        return _unfinished(stretch, plan)
    if not stretch.problem.has_minimum:
        return (
            f"The powers drift without end: a softplus pushes back by at most ε = "
            f"{significant(stretch.problem.barrier.epsilon)} $/MWh, less than the units' "
            "differences in cost."
        )
    what = "ran away"
    if status == "oscillating":
        swing = last_swing(stretch.problem, stretch.trace).max()
        what = f"keep swinging, by up to {significant(float(swing))} MW"
    return f"The powers {what}, though supply still met demand.{_against_bounds(stretch)}"


def on_the_way(stretches: Sequence[StretchRun]) -> str:
    """Whether the run kept the limits before its end; empty where there is nothing to add."""
    last, passing = stretches[-1], [each for each in stretches if each.passed_limits.any()]
    if not passing:
        limited = np.isfinite([last.problem.fleet.low, last.problem.fleet.high]).any()
        hard = last.problem.barrier.kind == HARD
        whose = "unit's power" if last.problem.chains.kind.size else "unit"
        return f"No {whose} left its limits at any step." if hard and limited else ""
    worst = max(passing, key=lambda each: each.worst_limit_excess)
    market = worst.problem.market
    name = market.ids[market.owner[worst.excess_by_unit.argmax()]]
    return f'On the way, "{name}" passed a limit by {significant(worst.worst_limit_excess)} MW.'


def _converged(stretch: StretchRun) -> str:
    problem = stretch.problem
    steps = count(stretch.steps_to_settle or 0, "step")
    when = f"{steps} after the last event" if problem.events else f"after {steps}"
    prices = "In each period, all prices" if len(problem.market.periods) > 1 else "All prices"
    agreed = f"{prices} agree {when}"
    if problem.events and not stretch.steps_to_settle:
        agreed = f"{prices} still agree after the last event"
    if problem.islands > 1:
        return (
            f"{agreed}, but communication is split into {problem.islands} islands, which cannot "
            "trade power when demand or costs change."
        )
    if len(problem.market.ids) == 1:
        return "A single unit has to supply the whole demand, so there is nothing to agree on."
    if not is_soft(problem.barrier):
        return f"{agreed}: this is the cheapest way to meet the demand within {_kept(stretch)}."
    kind = stretch.scenario.limits.kind
    if stretch.ends_outside:
        violation = significant(stretch.limit_violation)
        return f"{agreed}, but the {kind} settles {violation} MW outside a limit."
    extra = stretch.cost - problem.market.cost
    if extra > 2 * stretch.goal.cost_tolerance:
        return (
            f"{agreed}, but the {kind} holds units away from their limits, which costs "
            f"{significant(extra)} $/h."
        )
    return f"{agreed}: this is the cheapest way to meet the demand."


def _kept(stretch: StretchRun) -> str:
    market = stretch.problem.market
    if market.enforced:
        return "the limits of all units and lines"
    if market.lines and max(overloads(stretch)) > LIMIT_TOLERANCE:
        return "the units' limits, if the lines are ignored"
    return "every limit"


def _happens_to_be_optimal(stretch: StretchRun) -> bool:
    close = abs(stretch.cost - stretch.problem.market.cost) <= stretch.goal.cost_tolerance
    return close and not stretch.ends_outside


def _obstacle(stretch: StretchRun) -> str:
    """What keeps the final prices from being compared; empty if nothing is seen to."""
    scenario, problem, found = stretch.scenario, stretch.problem, []
    if problem.islands > 1:
        member = problem.market.ids[problem.cut_off[0]]
        found.append(
            f"communication is split into {problem.islands} islands, which cannot trade power "
            f'("{member}" is cut off)'
        )
    if scenario.loss == 1:
        return ", and ".join([*found, "every message is lost"])
    price, links = stretch.state.price, problem.trading
    apart = np.abs(price[links.source] - price[links.target]) > stretch.goal.price_tolerance
    link_map, node_map = code_of(scenario.link_map), code_of(scenario.node_map)
    told = np.array([apply_map(link_map, each) for each in price.tolist()])
    gaps = (told[links.source] - told[links.target])[apart]
    if gaps.size and not gaps.any():
        found.append(f"on the links, {scenario.link_map.blind_spot('prices')}")
    elif gaps.size and not apply_map(node_map, float(np.abs(gaps).max())):
        found.append("the quantiser at the nodes rounds every gap in price to 0")
    return ", and ".join(found)


def _unfinished(stretch: StretchRun, plan: Plan) -> str:
    if stretch.outcome == OUT_OF_WORK:
        return "The integrator reached its limit of work before the run had settled."
    if stretch.problem is not plan.problems[-1]:
        return f"The run ended after {count(stretch.step, 'step')}, before its last event."
    apart = np.ptp(stretch.state.price.reshape(-1, stretch.problem.width), axis=1).max()
    so_far = (
        f"Not settled after {count(stretch.step, 'step')}: the residual is "
        f"{significant(float(stretch.residual[-1]))} $/h, and prices differ by up to "
        f"{significant(float(apart))} $/MWh."
    )
    if obstacle := _obstacle(stretch):
        so_far += f" At its end, {obstacle}."
    return so_far + _against_bounds(stretch)


def _against_bounds(stretch: StretchRun) -> str:
    scenario, problem, rate = stretch.scenario, stretch.problem, stretch.rules.step_rate
    safe = safe_bound(scenario, problem)
    if scenario.time == "continuous" or not rate > safe > 0:
        return ""
    paper = ", although below the paper's" if rate < bounds_of(scenario, problem).paper else ""
    return f" The step rate is {significant(rate / safe)} × the safe bound{paper}."
