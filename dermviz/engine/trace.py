"""Watching a stretch as it runs: checks against the target, and a record of fixed size."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Fleet, Floats, Network
from dermviz.engine.compiled import compiled, inlined, inner
from dermviz.engine.kernel import SUPPLY_HIGH, SUPPLY_LOW, TRAVEL, Rules, State, advance
from dermviz.engine.prices import EXACT, HARD
from dermviz.engine.rows.chains import ChainTolls, chains_standing, record_chain_tolls
from dermviz.engine.rows.tolls import record_tolls, rows_residual, unrest
from dermviz.engine.target import Target, cost_above
from dermviz.engine.vectors import larger, spread, sums

# What "converged" means: relative to the optimal cost, relative to the price, and in MW.
COST_TOLERANCE = 1e-6
PRICE_TOLERANCE = 1e-4
LIMIT_TOLERANCE = 0.01
# With tolls, the slowest of a day's periods would hold up all the rest for its last digits.
DAY_COST_TOLERANCE, DAY_PRICE_TOLERANCE = 5e-6, 1e-3
# An automatic run goes on until it is this much inside the tolerances, or as long again.
_POLISH = 1e-3
# Checks are 1% of the elapsed steps apart, which is the precision of "steps to settle".
_CHECKS_PER_E_FOLD = 100
# Units and links visited between two chances to pause.
WORK_PER_SLICE = 5_000_000

# Columns of Trace.log.
STEP, RESIDUAL, TOTAL_SUPPLY, TRAVELLED = range(4)
# Entries of Trace.cursor.
NOW, FRAMES, NEXT_ROW, NEXT_FRAME, SETTLED_AT = range(5)
# What `watch` reports.
RUNNING, SETTLED, RUNAWAY, OUT_OF_WORK = range(4)


class Goal(NamedTuple):
    target: Target
    cost_tolerance: float
    price_tolerance: float
    limit_tolerance: float
    unit_tolerance: Floats
    """`limit_tolerance` for each unit by its own size."""
    lowest_price: Floats
    """With `highest_price`, the range of prices that are optimal in each period."""
    highest_price: Floats
    first_step: int
    last_step: int
    earliest_stop: int
    """The first step at which a settled run may end."""
    longest_polish: int
    """The most steps for which a settled run goes on."""
    longest_stride: int
    frame_density: int


class Trace(NamedTuple):
    """Frames get further apart as the run goes on, so that any length fits the same arrays.

    `extremes` holds each unit's lowest and highest supply and price since the frame before,
    which keeps an oscillation visible however far apart the frames are.
    """

    cursor: NDArray[np.int64]
    log: Floats
    supply: Floats
    price: Floats
    extremes: NDArray[np.float32]
    worst_excess: Floats
    tolls: NDArray[np.float32]
    """Those of the rows, and then those of the chains."""


def empty_trace(first_step: int, frames: int, units: int, rows: int = 0) -> Trace:
    return Trace(
        cursor=np.array([first_step, 0, 0, first_step, -1], dtype=np.int64),
        log=np.zeros((frames, 4)),
        supply=np.zeros((frames, units)),
        price=np.zeros((frames, units)),
        extremes=np.zeros((frames, 4, units), dtype=np.float32),
        worst_excess=np.zeros(units),
        tolls=np.zeros((frames, rows), dtype=np.float32),
    )


def frame_density(steps: int, frames: int) -> int:
    """The d for which frames 1 + elapsed // d apart fit `steps` into `frames`."""
    if steps + 2 <= frames:
        return frames
    density = 1.0
    for _ in range(6):
        density = (frames - 3) / (1 + math.log(1 + steps / density))
    return max(int(density), 1)


def frame_count(trace: Trace) -> int:
    """Frames on record. The last one always holds the latest step."""
    return int(trace.cursor[FRAMES])


@inlined
def _tolerances_outside(fleet: Fleet, goal: Goal, supply: Floats) -> float:
    worst = 0.0
    for i in range(supply.size):
        outside = larger(supply[i] - fleet.high[i], fleet.low[i] - supply[i])
        worst = larger(worst, outside / goal.unit_tolerance[i])
    return worst


@inner
def _residual(fleet: Fleet, rules: Rules, state: State, goal: Goal) -> float:
    gap = cost_above(fleet, rules.barrier, goal.target, state.supply)
    gap += rows_residual(state.tolls, state.supply)
    return (gap + chains_standing(state.chain_tolls)[0]) / rules.demands.size


@inlined
def _price_error(rules: Rules, state: State, goal: Goal) -> float:
    """How far the prices of a period are apart, or their mean from an optimal one: a multiplier
    or a pressure that is left over can make all prices agree on a wrong one."""
    worst = 0.0
    for period in range(rules.demands.size):
        price = state.price[period * rules.width : (period + 1) * rules.width]
        mean = sums(price)[0] / price.size
        off = max(mean - goal.highest_price[period], goal.lowest_price[period] - mean)
        worst = max(max(spread(price), off), worst)
    return worst


@inlined
def _left_over(
    tolls: ChainTolls | None, fleet: Fleet, rules: Rules, state: State, goal: Goal
) -> float:
    """Where optimal prices are not known: in tolerances, what a unit charges for a limit that it
    is not at."""
    if tolls is None:
        return 0.0
    if not tolls.chains.kind.size:
        return 0.0
    terms, worst = state.offers.pressure if rules.barrier.kind == HARD else state.term, 0.0
    for i in range(terms.size):
        if rules.barrier.kind == HARD or fleet.first[i] == fleet.first[i + 1]:
            x = state.supply[i]
            room = fleet.high[i] - x if terms[i] > 0.0 else x - fleet.low[i]
            charged = abs(terms[i]) / goal.price_tolerance
            worst = max(worst, min(charged, room / goal.unit_tolerance[i]))
    return worst


@inlined
def next_check(goal: Goal, trace: Trace) -> int:
    step = trace.cursor[NOW]
    stride = min(1 + (step - goal.first_step) // _CHECKS_PER_E_FOLD, goal.longest_stride)
    return min(step + stride, trace.cursor[NEXT_FRAME], goal.last_step)


@inner
def observe(
    fleet: Fleet, rules: Rules, state: State, goal: Goal, trace: Trace, step: int, record: bool
) -> int:
    """Check the state at `step`, and write a frame if one is due or `record` asks for it."""
    distance = _price_error(rules, state, goal) / goal.price_tolerance
    # The residual costs several steps, so it waits until the prices agree or a frame needs it.
    if distance <= 1.0:
        distance = max(distance, _residual(fleet, rules, state, goal) / goal.cost_tolerance)
        distance = max(distance, unrest(state.tolls) / goal.limit_tolerance)
        if rules.barrier.kind == EXACT:
            distance = max(distance, _tolerances_outside(fleet, goal, state.supply))
        distance = max(distance, chains_standing(state.chain_tolls)[1])
        distance = max(distance, _left_over(state.chain_tolls, fleet, rules, state, goal))

    cursor = trace.cursor
    cursor[NOW] = step
    if not distance <= 1.0:
        cursor[SETTLED_AT] = -1
    elif cursor[SETTLED_AT] < 0:
        cursor[SETTLED_AT] = step
    polish = min(cursor[SETTLED_AT] - goal.first_step, goal.longest_polish)
    done = (
        cursor[SETTLED_AT] >= 0
        and step >= goal.earliest_stop
        and (distance <= _POLISH or step >= cursor[SETTLED_AT] + polish)
    )
    if record or done or step >= cursor[NEXT_FRAME] or step == goal.last_step:
        _write_frame(fleet, rules, state, goal, trace)
    return SETTLED if done else RUNNING


@inner
def _write_frame(fleet: Fleet, rules: Rules, state: State, goal: Goal, trace: Trace) -> None:
    cursor, step = trace.cursor, trace.cursor[NOW]
    row = cursor[NEXT_ROW]
    cursor[FRAMES] = row + 1
    trace.log[row, STEP] = step
    trace.log[row, RESIDUAL] = _residual(fleet, rules, state, goal)
    record_tolls(state.tolls, trace.tolls[row])
    record_chain_tolls(state.chain_tolls, trace.tolls[row])
    trace.log[row, TOTAL_SUPPLY] = sums(state.supply)[0] / rules.demands.size
    trace.log[row, TRAVELLED] = state.totals[TRAVEL]
    # A frame written ahead of its time, at a pause, is replaced by the next one.
    kept = step >= cursor[NEXT_FRAME] and row + 1 < len(trace.log)
    if step >= cursor[NEXT_FRAME]:
        cursor[NEXT_FRAME] = step + 1 + (step - goal.first_step) // goal.frame_density
    cursor[NEXT_ROW] += kept
    extremes = state.extremes
    for i in range(state.supply.size):
        above = extremes[SUPPLY_HIGH, i] - fleet.high[i]
        below = fleet.low[i] - extremes[SUPPLY_LOW, i]
        trace.worst_excess[i] = larger(trace.worst_excess[i], larger(above, below))
    for i in range(state.supply.size):
        trace.supply[row, i], trace.price[row, i] = state.supply[i], state.price[i]
    for kind in range(4):
        for i in range(state.supply.size):
            trace.extremes[row, kind, i] = extremes[kind, i]
        if kept:
            for i in range(state.supply.size):
                extremes[kind, i] = -np.inf if kind % 2 else np.inf


@compiled
def watch(
    fleet: Fleet, network: Network, rules: Rules, state: State, goal: Goal, trace: Trace, pause: int
) -> int:
    """Run to the first check at or after step `pause`, or until the stretch ends.

    The first call only records the start.
    """
    begun = trace.cursor[FRAMES] > 0
    while True:
        until = next_check(goal, trace) if begun else goal.first_step
        step, bounded = advance(fleet, network, rules, state, trace.cursor[NOW], until, begun)
        ran_away = begun and not bounded
        if ran_away and step <= trace.log[trace.cursor[FRAMES] - 1, STEP]:
            return RUNAWAY
        pausing = ran_away or not begun or step >= pause
        outcome = observe(fleet, rules, state, goal, trace, step, pausing)
        if pausing or outcome != RUNNING or step >= goal.last_step:
            return RUNAWAY if ran_away else outcome
