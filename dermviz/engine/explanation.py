"""The sentence that goes with a verdict: the cause, and what to try."""

from collections.abc import Sequence

import numpy as np

from dermviz.engine.bounds import automatic_rate, bounds_of, safe_bound
from dermviz.engine.prices import EXACT, HARD, is_soft
from dermviz.engine.problem import Plan
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.trace import LIMIT_TOLERANCE, OUT_OF_WORK
from dermviz.engine.verdict import Status
from dermviz.model.numbers import count, significant


def explain(status: Status, stretch: StretchRun, plan: Plan, *, paused: bool) -> str:
    if paused:
        return f"This is the run so far, after {count(stretch.step, 'step')}."
    if status == "converged":
        return _converged(stretch)
    if status == "stalled":
        if _happens_to_be_optimal(stretch):
            return f"The cost happens to be optimal, but prices cannot agree: {_obstacle(stretch)}"
        return f"The powers stopped short of agreement: {_obstacle(stretch)}"
    if status == "unfinished":
        return _unfinished(stretch, plan)
    if not stretch.problem.has_minimum:
        return (
            f"The powers drift without end: a softplus pushes back by at most ε = "
            f"{significant(stretch.problem.barrier.epsilon)} $/MWh, less than the units' "
            "differences in cost. Raise ε or use exact limits."
        )
    what = "ran away" if status == "diverged" else "keep swinging"
    return f"The powers {what}, though supply still met demand: {_instability(stretch, plan)}"


def on_the_way(stretches: Sequence[StretchRun]) -> str:
    """Whether the run kept the limits before its end; empty where there is nothing to add."""
    worst = max(stretches, key=lambda each: each.worst_limit_excess)
    last, passed = stretches[-1], worst.excess_by_unit > LIMIT_TOLERANCE
    if last.problem.barrier.kind == HARD:
        limited = np.isfinite([last.problem.fleet.low, last.problem.fleet.high]).any()
        kept = limited and worst.worst_limit_excess <= LIMIT_TOLERANCE
        return "No unit left its limits at any step." if kept else ""
    if not passed.any() or last.status == "diverged":
        return ""
    name = worst.problem.market.ids[int(worst.excess_by_unit.argmax())]
    return f'On the way, "{name}" passed a limit by {significant(worst.worst_limit_excess)} MW.'


def _converged(stretch: StretchRun) -> str:
    problem = stretch.problem
    steps = count(stretch.steps_to_settle or 0, "step")
    when = f"{steps} after the last event" if problem.events else f"after {steps}"
    agreed = f"All prices agree {when}"
    if problem.islands > 1:
        return (
            f"{agreed}, but the network is in {problem.islands} islands, which cannot trade power "
            "when demand or costs change."
        )
    if problem.start.size == 1:
        return "A single unit has to supply the whole demand, so there is nothing to agree on."
    if not is_soft(problem.barrier):
        return f"{agreed}: this is the cheapest way to meet the demand within every limit."
    kind = stretch.scenario.limits.kind
    if stretch.limit_violation > LIMIT_TOLERANCE:
        return (
            f"{agreed}, but the {kind} settles {significant(stretch.limit_violation)} MW outside "
            "a limit. Raise ε, or use exact limits."
        )
    extra = stretch.cost - problem.market.cost
    if extra > 2 * stretch.goal.cost_tolerance:
        return (
            f"{agreed}, but the {kind} holds units away from their limits, which costs "
            f"{significant(extra)} $/h. Raise σ, or use exact limits."
        )
    return f"{agreed}: this is the cheapest way to meet the demand."


def _happens_to_be_optimal(stretch: StretchRun) -> bool:
    close = abs(stretch.cost - stretch.problem.market.cost) <= stretch.goal.cost_tolerance
    return close and stretch.limit_violation <= LIMIT_TOLERANCE


def _obstacle(stretch: StretchRun) -> str:
    """What keeps prices from being compared; empty if nothing does."""
    scenario, problem = stretch.scenario, stretch.problem
    if problem.islands > 1:
        member = problem.market.ids[problem.cut_off[0]]
        return (
            f"the network is in {problem.islands} islands, which cannot trade power. "
            f'Link "{member}" to the rest.'
        )
    if scenario.loss == 1:
        return "every message is lost. Lower the packet loss."
    if blind := scenario.link_map.blind_spot("prices"):
        remedy = (
            "Use a finer resolution."
            if scenario.link_map.jumps
            else "Raise the level, or saturate at the node to limit ramps."
        )
        return f"on the links, {blind}. {remedy}"
    if scenario.node_map.jumps and scenario.node_map.sector(0.0, 1.0)[0] == 0:
        return "the quantiser at the nodes rounds small price gaps to 0. Use a finer resolution."
    return ""


def _unfinished(stretch: StretchRun, plan: Plan) -> str:
    if stretch.outcome == OUT_OF_WORK:
        return (
            "The integrator reached its limit of work: the equation is too stiff or too jumpy "
            "to follow further. Use discrete time, a smoother map or a lower step rate."
        )
    so_far = (
        f"Not settled after {count(stretch.step, 'step')}, with a residual of "
        f"{significant(float(stretch.residual[-1]))} $/h"
    )
    if obstacle := _obstacle(stretch):
        return f"{so_far}, and it may never be: {obstacle}"
    working, _ = automatic_rate(stretch.scenario, plan)
    rate = stretch.rules.step_rate
    if rate < working / 2:
        return f"{so_far}: the step rate is low. Try {significant(working)}."
    if rate > safe_bound(stretch.scenario, stretch.problem) > 0 and _lost_ground(stretch):
        return f"{so_far}, more than at the start: {_instability(stretch, plan)}"
    if _only_limits_lag(stretch):
        return (
            f"{so_far}: prices agree, but the multipliers of the limits are slow to build up, as "
            "they are when demand is near an end of the fleet's range. Raise ε or allow more steps."
        )
    if not stretch.open_ended:
        return f"{so_far}. Allow more steps, or make their number automatic."
    if rate > 1.25 * working and stretch.scenario.time == "discrete":
        return f"{so_far}: the step rate is near the edge of stability. Try {significant(working)}."
    return f"{so_far}: prices spread slowly here. Add links, add momentum or allow more steps."


def _lost_ground(stretch: StretchRun) -> bool:
    return stretch.scenario.time == "discrete" and stretch.residual[-1] > 2 * stretch.residual[0]


def _only_limits_lag(stretch: StretchRun) -> bool:
    agreed = np.ptp(stretch.state.price) <= stretch.goal.price_tolerance
    return bool(agreed) and stretch.problem.barrier.kind == EXACT and stretch.limit_violation > 0


def _instability(stretch: StretchRun, plan: Plan) -> str:
    scenario, problem, rate = stretch.scenario, stretch.problem, stretch.rules.step_rate
    safe = safe_bound(scenario, problem)
    working, _ = automatic_rate(scenario, plan)
    lower = f"Lower the step rate to {significant(min(working, rate / 2))}"
    if safe == 0:
        if stretch.status == "diverged":
            return f"a sign-based map magnifies large price gaps, so each step overshoots. {lower}."
        return (
            "a sign-based map is infinitely steep at 0, so it chatters, by less at a lower step "
            f"rate. {lower}."
        )
    if rate > safe and scenario.time == "discrete":
        delay = scenario.delay.max
        cause = f"the step rate {significant(rate)} is too high"
        cause += f" for a delay of up to {count(delay, 'step')}" if delay else ""
        cause += f" ({significant(rate / safe)} × the safe bound"
        cause += (
            ", although below the paper's)" if rate < bounds_of(scenario, problem).paper else ")"
        )
        return f"{cause}. Lower it to {significant(working)}{' or cut the delay' if delay else ''}."
    if scenario.link_map.jumps or scenario.node_map.jumps:
        return (
            "prices chatter between the bins of the quantiser, which hides smaller differences. "
            "Use a finer resolution."
        )
    if is_soft(problem.barrier) and problem.fleet.curved.size:
        return "the price chatters at a corner of a cost curve. Use exact limits, which smooth it."
    if obstacle := _obstacle(stretch):
        return obstacle
    if scenario.momentum:
        return f"momentum carries each step past its aim. {lower}, or lower the momentum."
    if scenario.node_map.kind == "saturation" and problem.barrier.kind == EXACT:
        return "the limits' multipliers outrun the capped ramps. Raise the level, or use a penalty."
    return f"the steps overshoot, as the safe bound is not proved for this case. {lower}."
