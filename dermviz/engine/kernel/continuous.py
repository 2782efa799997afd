"""The paper's differential equation, integrated with error control and bounded work.

SciPy's integrators call back into Python, which costs a small network a hundred times its own
work, and they stop for good at a jump. So their Dormand-Prince pair is stepped here.
"""

from typing import NamedTuple

import numpy as np
from scipy.integrate import RK45

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import compiled, inlined, inner
from dermviz.engine.compiling.vectors import flushed, sums
from dermviz.engine.kernel.algorithm import measure, over_links, price, send
from dermviz.engine.kernel.goal import Goal
from dermviz.engine.kernel.prices import set_prices
from dermviz.engine.kernel.record import Record
from dermviz.engine.kernel.state import Rules, State
from dermviz.engine.kernel.watch import OUT_OF_WORK, RUNAWAY, RUNNING, WORK_PER_SLICE, observe
from dermviz.engine.problem.fleet import Fleet
from dermviz.engine.problem.network import Network

_TOLERANCE = 1e-10
# Where the rates jump no error is ever small, so a step is cut to this much of a discrete one.
_SHORTEST_AT_A_JUMP = 1 / 16
# Work is counted in units and links visited, with more for a nonlinear one.
_WORK_PER_STEP, _WORK_PER_RUN = 100_000_000, 2_000_000_000
_WORK_PER_CALL, _NONLINEAR_WORK = 20, 5

# Row s weighs the earlier slopes for stage s. The last stage is the step's result.
_WEIGHTS = np.vstack([np.pad(RK45.A, ((0, 0), (0, 1))), RK45.B])
_ERROR_WEIGHTS = np.array(RK45.E)
_STAGES = len(_WEIGHTS)

_MEMORY = table_type(length=float, work=float)


class Integrator(NamedTuple):
    """Each point holds the supplies, then the multipliers."""

    point: Floats
    trial: Floats
    slopes: Floats
    typical: Floats
    """The size against which the error in each entry of a point is measured."""
    memory: Table
    shortest: float
    work_per_try: float


def integrator_for(
    typical: Floats, discrete: float, size: int, before: Integrator | None, rough: bool, plain: bool
) -> Integrator:
    """`discrete` is the time that an automatic discrete step would cover, and `size` counts the
    units and links. The rates are `rough` if they jump or are steep, and `plain` if all is linear.
    """
    return Integrator(
        point=np.zeros(typical.size),
        trial=np.zeros(typical.size),
        slopes=np.zeros((_STAGES, typical.size)),
        typical=typical,
        memory=np.array([(discrete, before.memory["work"][0] if before else 0.0)], _MEMORY),
        shortest=discrete * _SHORTEST_AT_A_JUMP if rough else 0.0,
        work_per_try=float(_STAGES * (_WORK_PER_CALL + size * (1 if plain else _NONLINEAR_WORK))),
    )


@inner
def _rates(
    fleet: Fleet, network: Network, rules: Rules, state: State, step: int, y: Floats, out: Floats
) -> None:
    """dx/dt = Σ flows and dν/dt = ρ · (term - ν), with the links that are up in `step`."""
    size = state.supply.size
    set_prices(fleet, rules.limit_term, y[:size], y[size:], state.term, state.price)
    over_links(network, rules, state, send(rules, state.price, state.sent), step, False, False)
    for i in range(size):
        out[i], state.change[i] = state.change[i], 0.0
        out[size + i] = rules.multiplier_rate * (state.term[i] - y[size + i])


@inlined
def _try_length(
    fleet: Fleet,
    network: Network,
    rules: Rules,
    state: State,
    solver: Integrator,
    step: int,
    length: float,
) -> float:
    """Put the point `length` later in `trial`, and return its error in tolerances.

    Every slope is a sum of flows, so balance holds here too.
    """
    point, trial, slopes = solver.point, solver.trial, solver.slopes
    for stage in range(_STAGES):
        for i in range(point.size):
            trial[i] = point[i]
        for earlier in range(stage):
            weight = length * _WEIGHTS[stage, earlier]
            for i in range(point.size):
                trial[i] += weight * slopes[earlier, i]
        _rates(fleet, network, rules, state, step, trial, slopes[stage])
    squares = 0.0
    for i in range(point.size):
        error = 0.0
        for stage in range(_STAGES):
            error += _ERROR_WEIGHTS[stage] * slopes[stage, i]
        squares += (length * error / (solver.typical[i] + abs(point[i]))) ** 2
    return np.sqrt(squares / point.size) / _TOLERANCE


@inlined
def _integrate(
    fleet: Fleet, network: Network, rules: Rules, state: State, solver: Integrator, step: int
) -> bool:
    """Go from t = step to step + 1. False, with the supplies as they were, if work runs out."""
    size, point, memory = state.supply.size, solver.point, solver.memory[0]
    for i in range(size):
        point[i], point[size + i] = state.supply[i], state.multiplier[i]
    left, most_work = 1.0, min(memory["work"] + _WORK_PER_STEP, _WORK_PER_RUN)
    while left > 0.0:
        memory["work"] += solver.work_per_try
        if memory["work"] > most_work:
            return False
        length = min(memory["length"], left)
        error = _try_length(fleet, network, rules, state, solver, step, length)
        if error <= 1.0 or (length <= solver.shortest and np.isfinite(error)):
            left -= length
            ramp = sums(solver.slopes[0, :size])[2]
            state.totals[0]["fastest_ramp"] = max(state.totals[0]["fastest_ramp"], ramp)
            for i in range(point.size):
                point[i] = solver.trial[i]
        growth = min(0.9 * error**-0.2, 10.0) if error < 1e3 else 0.2
        memory["length"] = max(length * growth, solver.shortest)
    for i in range(size):
        state.totals[0]["travel"] += abs(point[i] - state.supply[i])
        state.supply[i], state.multiplier[i] = point[i], flushed(point[size + i])
    return True


@compiled
def watch(
    fleet: Fleet,
    network: Network,
    rules: Rules,
    state: State,
    goal: Goal,
    record: Record,
    pause: int,
    solver: Integrator,
) -> int:
    """As `watch.watch`. Steps differ in their work, so much work brings a check forward."""
    progress = record.progress[0]
    checked = began = solver.memory[0]["work"]
    while True:
        reached = _integrate(fleet, network, rules, state, solver, progress["step"])
        progress["step"] += reached
        price(fleet, rules, state, None)
        ended, work = not measure(rules, state) or not reached, solver.memory[0]["work"]
        due = progress["step"] == progress["next_check"] or work - checked >= WORK_PER_SLICE
        resting = ended or (due and (progress["step"] >= pause or work - began >= WORK_PER_SLICE))
        outcome = observe(fleet, rules, state, None, goal, record, due or ended, resting)
        if ended:
            return RUNAWAY if reached else OUT_OF_WORK
        if outcome != RUNNING or resting or progress["step"] == goal.last_step:
            return outcome
        checked = work if due else checked
