"""Runs the algorithm while checking it against its goal, and keeping its record."""

import numpy as np

from dermviz.engine.compiling.decorators import compiled, inner
from dermviz.engine.kernel.algorithm import run_steps
from dermviz.engine.kernel.goal import Goal, price_distance, standing
from dermviz.engine.kernel.record import NOT_YET, Record, write_frame
from dermviz.engine.kernel.state import Rules, State, Tolls
from dermviz.engine.problem.fleet import Fleet
from dermviz.engine.problem.network import Network

# Units and links visited between two chances to pause.
WORK_PER_SLICE = 5_000_000
# What `watch` reports. INTERRUPTED is between two checks, so the record is not up to date.
RUNNING, SETTLED, RUNAWAY, OUT_OF_WORK, INTERRUPTED = range(5)

# An automatic run goes on until it is this much inside the tolerances, or as long again.
_POLISH = 1e-3
# Checks are 1% of the elapsed steps apart. Within this factor of settling, each step is looked at.
_CHECKS_PER_E_FOLD, _NEAR = 100, 3.0


@compiled
def watch(
    fleet: Fleet,
    network: Network,
    rules: Rules,
    state: State,
    tolls: Tolls | None,
    goal: Goal,
    record: Record,
    pause: int,
    interrupt: int,
) -> int:
    """Run to the first check at or after step `pause`, to step `interrupt`, or to the end.

    The first call only records the start.
    """
    progress = record.progress[0]
    begun = progress["frames"] > 0
    while True:
        until, near = progress["next_check"], progress["prices_near"] or progress["rest_near"]
        until = min(progress["step"] + 1 if near else until, interrupt)
        step, bounded = run_steps(
            fleet, network, rules, state, tolls, progress["step"], until, begun
        )
        progress["step"], ran_away = step, begun and not bounded
        if ran_away and step <= record.log[progress["frames"] - 1]["step"]:
            return RUNAWAY
        due = ran_away or step == progress["next_check"]
        pausing = due and (ran_away or not begun or step >= pause)
        outcome = observe(fleet, rules, state, tolls, goal, record, due, pausing)
        if pausing or outcome != RUNNING or step >= goal.last_step:
            return RUNAWAY if ran_away else outcome
        if step >= interrupt:
            return INTERRUPTED


@inner
def observe(
    fleet: Fleet,
    rules: Rules,
    state: State,
    tolls: Tolls | None,
    goal: Goal,
    record: Record,
    check: bool,
    pausing: bool,
) -> int:
    """Note whether the state is within tolerance. A `check` also writes a frame if one is due or
    the run is `pausing`, and reports whether the run is over."""
    progress = record.progress[0]
    step = progress["step"]
    if not (check or progress["prices_near"] or progress["rest_near"]):
        return RUNNING
    of_prices = price_distance(rules, state, goal) if check or progress["prices_near"] else 0.0
    framed = check and (pausing or step >= progress["next_frame"] or step == goal.last_step)
    # The rest costs several steps, so it waits until it matters.
    residual, of_rest = np.nan, 0.0
    if framed or (of_prices <= _NEAR if check else of_prices <= 1.0 and progress["rest_near"]):
        residual, of_rest = standing(fleet, rules, state, tolls, goal)
    within = of_prices <= 1.0 and of_rest <= 1.0
    if not within or progress["settled_at"] == NOT_YET:
        progress["settled_at"] = step if within else NOT_YET
    if not check:
        return RUNNING

    if not within or progress["settled_check"] == NOT_YET:
        progress["settled_check"] = step if within else NOT_YET
    distance, settled = max(of_prices, of_rest), progress["settled_check"]
    progress["prices_near"] = distance <= _NEAR and of_prices > 1 / _NEAR
    progress["rest_near"] = distance <= _NEAR and of_rest > 1 / _NEAR
    polish = min(settled - goal.first_step, goal.longest_polish)
    done = (
        within and step >= goal.earliest_stop and (distance <= _POLISH or step >= settled + polish)
    )
    if framed or done:
        write_frame(fleet, rules, state, tolls, goal, record, residual)
    stride = min(1 + (step - goal.first_step) // _CHECKS_PER_E_FOLD, goal.longest_stride)
    progress["next_check"] = min(min(step + stride, progress["next_frame"]), goal.last_step)
    return SETTLED if done else RUNNING
