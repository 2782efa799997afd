"""The sentences that go with a verdict. They state what was measured, and give no advice:
a remedy has to be tried first, which `dermviz.search.remedy` does."""

from collections.abc import Sequence

import numpy as np

from dermviz.engine import (
    HARD,
    OUT_OF_WORK,
    Plan,
    Result,
    Status,
    StretchResult,
    apply_map,
    code_of,
    grid_result,
    is_soft,
    last_swing,
    overloads,
    rate_bounds,
    safe_bound,
)
from dermviz.model.numbers import count, significant
from dermviz.model.scale import scale_of


def explanation(run: Result) -> str:
    """How the run ended, which lines are overloaded, and whether it kept the limits on the way."""
    ending = _ending(run.status, run.last, run.plan, paused=not run.finished)
    if run.status == "diverged":
        return ending
    return " ".join(filter(None, (ending, _overloaded(run.last), _on_the_way(run.stretches))))


def _overloaded(stretch: StretchResult) -> str:
    """The worst line of the worst period; empty if no line is overloaded."""
    by_period = overloads(stretch, tolerances=1)
    if not by_period.any():
        return ""
    period, day = int(by_period.argmax()), stretch.problem.day
    lines = grid_result(stretch.during(period)).worst_first
    worst, *others = (line for line in lines if line.overloaded)
    scale = scale_of(stretch.scenario)
    flow = scale.about(abs(worst.flow), 4)
    fault = f"is {scale.about(worst.excess, 4)} outside what its angle limits allow, at {flow}"
    if (worst.loading or 0) > 1:
        fault = (
            f"is overloaded, at {flow} against a limit of {scale.factor * (worst.limit or 0):,.7g}"
        )
    more = f", and so {'is' if len(others) == 1 else 'are'} {count(len(others), 'other line')}"
    line = f"In {day.name_of(period)}, line" if day else "Line"
    return f'{line} "{worst.id}" {fault}{more if others else ""}.'


def _ending(status: Status, stretch: StretchResult, plan: Plan, *, paused: bool) -> str:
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
    if not stretch.setup.has_minimum:
        return (
            f"The powers drift without end: a softplus pushes back by at most ε = "
            f"{significant(stretch.setup.limit_term.epsilon)} $/MWh, less than the units' "
            "differences in cost."
        )
    what = "ran away"
    if status == "oscillating":
        swing = last_swing(stretch.record).max()
        what = f"keep swinging, by up to {scale_of(stretch.scenario).about(float(swing))}"
    return f"The powers {what}, though supply still met demand.{_against_bounds(stretch)}"


def _on_the_way(stretches: Sequence[StretchResult]) -> str:
    """Whether the run kept the limits before its end; empty where there is nothing to add."""
    last, passing = stretches[-1], [each for each in stretches if each.passed_limits.any()]
    if not passing:
        limited = np.isfinite([last.problem.fleet.low, last.problem.fleet.high]).any()
        hard = last.setup.limit_term.kind == HARD
        whose = "unit's power" if last.setup.rows.chained else "unit"
        return f"No {whose} left its limits at any step." if hard and limited else ""
    worst = max(passing, key=lambda each: each.worst_limit_excess)
    problem = worst.problem
    name = problem.units[problem.owner[worst.excess_by_unit.argmax() % problem.width]].label
    excess = scale_of(worst.scenario).about(worst.worst_limit_excess)
    return f'On the way, "{name}" passed a limit by {excess}.'


def _converged(stretch: StretchResult) -> str:
    problem = stretch.problem
    steps = count(stretch.steps_to_settle or 0, "step")
    when = f"{steps} after the last event" if problem.stretch.events else f"after {steps}"
    prices = "In each period, all prices" if problem.periods > 1 else "All prices"
    agreed = f"{prices} agree {when}"
    if problem.stretch.events and not stretch.steps_to_settle:
        agreed = f"{prices} still agree after the last event"
    if problem.spectrum.islands > 1:
        return (
            f"{agreed}, but communication is split into {problem.spectrum.islands} islands, which "
            "cannot trade power when demand or costs change."
        )
    if len(problem.ids) == 1:
        return "A single unit has to supply the whole demand, so there is nothing to agree on."
    if not is_soft(stretch.setup.limit_term):
        switches = any(unit.on is not True or unit.start_cost for unit in problem.units)
        kept = _kept(stretch) + ", given which units are on" * switches
        return f"{agreed}: this is the cheapest way to meet the demand within {kept}."
    kind = stretch.scenario.limits.kind
    if stretch.ends_outside:
        violation = scale_of(stretch.scenario).about(stretch.limit_violation)
        return f"{agreed}, but the {kind} settles {violation} outside a limit."
    extra = stretch.cost - stretch.reference.cost
    if extra > 2 * stretch.goal.cost_tolerance:
        return (
            f"{agreed}, but the {kind} holds units away from their limits, which costs "
            f"{significant(extra)} $/h."
        )
    return f"{agreed}: this is the cheapest way to meet the demand."


def _kept(stretch: StretchResult) -> str:
    if overloads(stretch, tolerances=1).any():
        return "the units' limits, if the lines are ignored"
    if shared := [f"{each.noun}s" for each in stretch.setup.rows.shared]:
        return f"the limits of all {', '.join(['units', *shared[:-1]])} and {shared[-1]}"
    return "every limit"


def _happens_to_be_optimal(stretch: StretchResult) -> bool:
    close = abs(stretch.cost - stretch.reference.cost) <= stretch.goal.cost_tolerance
    return close and not stretch.ends_outside


def _obstacle(stretch: StretchResult) -> str:
    """What keeps the final prices from being compared; empty if nothing is seen to."""
    scenario, problem, found = stretch.scenario, stretch.problem, []
    if problem.spectrum.islands > 1:
        member = problem.units[problem.spectrum.cut_off[0]].label
        found.append(
            f"communication is split into {problem.spectrum.islands} islands, which cannot trade "
            f'power ("{member}" is cut off)'
        )
    if scenario.loss == 1:
        return ", and ".join([*found, "every message is lost"])
    price, links = stretch.prices[-1], stretch.setup.trading.network
    apart = np.abs(price[links.source] - price[links.target]) > stretch.goal.price_tolerance
    link_map, node_map = code_of(scenario.link_map), code_of(scenario.node_map)
    told = np.array([apply_map(link_map, each) for each in price.tolist()])
    gaps = (told[links.source] - told[links.target])[apart]
    if gaps.size and not gaps.any():
        found.append(f"on the links, {scenario.link_map.blind_spot('prices')}")
    elif gaps.size and not apply_map(node_map, float(np.abs(gaps).max())):
        found.append("the quantiser at the nodes rounds every gap in price to 0")
    return ", and ".join(found)


def _unfinished(stretch: StretchResult, plan: Plan) -> str:
    if stretch.outcome == OUT_OF_WORK:
        return "The integrator reached its limit of work before the run had settled."
    if stretch.setup is not plan.setups[-1]:
        return f"The run ended after {count(stretch.step, 'step')}, before its last event."
    apart = np.ptp(stretch.problem.by_period(stretch.prices[-1]), axis=1).max()
    so_far = (
        f"Not settled after {count(stretch.step, 'step')}: the residual is "
        f"{significant(float(stretch.residual[-1]))} $/h, and prices differ by up to "
        f"{significant(float(apart))} $/MWh."
    )
    if obstacle := _obstacle(stretch):
        so_far += f" At its end, {obstacle}."
    return so_far + _against_bounds(stretch)


def _against_bounds(stretch: StretchResult) -> str:
    scenario, setup, rate = stretch.scenario, stretch.setup, stretch.rules.step_rate
    safe = safe_bound(scenario, setup)
    if scenario.time == "continuous" or not rate > safe > 0:
        return ""
    paper = ", although below the paper's" if rate < rate_bounds(scenario, setup).paper else ""
    return f" The step rate is {significant(rate / safe)} × the safe bound{paper}."
