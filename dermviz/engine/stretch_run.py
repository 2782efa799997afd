"""One stretch of a run, between two events: its state, its progress and its results."""

import copy
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import trace as tracing
from dermviz.engine.arrays import Fleet, Floats, Network, excess
from dermviz.engine.kernel import (
    FASTEST_RAMP,
    WORST_IMBALANCE,
    Rules,
    State,
    agreed_flows,
    without_tolls,
)
from dermviz.engine.problem import Problem, carry
from dermviz.engine.rows.tolls import WORST_EXCESS
from dermviz.engine.stretch_start import first_state, goal_of, rules_of, without_flights
from dermviz.engine.verdict import Status, first_review, trend
from dermviz.model.scenario import Scenario

if TYPE_CHECKING:
    from dermviz.engine.continuous import Integrator


def _continuous() -> ModuleType:
    """SciPy's integrators take a third of a second to import, and most runs need none."""
    return import_module("dermviz.engine.continuous")


class StretchRun:
    """Runs from `problem.first_step` to `last_step`, or if `open_ended` until the verdict is clear.

    The recorded frames are rows of `steps`, `supply`, `prices`, `residual` and `total_supply`;
    columns are the units of `problem.market.ids`, or in a day its powers.
    """

    def __init__(
        self,
        scenario: Scenario,
        problem: Problem,
        step_rate: float,
        last_step: int,
        *,
        open_ended: bool,
        frames: int,
        before: "StretchRun | None",
    ) -> None:
        self.scenario, self.problem, self.open_ended = scenario, problem, open_ended
        self.state: State = first_state(
            scenario, problem, (before.problem, before.state) if before else None
        )
        self.rules = rules_of(scenario, problem, step_rate, self.state.supply)
        self.goal = goal_of(scenario, problem, last_step, open_ended, frames)
        self.trace = tracing.empty_trace(
            problem.first_step, frames, problem.start.size, problem.toll_count
        )
        self.integrator: Integrator | None = None
        if scenario.time == "continuous":
            earlier = before.integrator if before else None
            self.integrator = _continuous().integrator_for(scenario, problem, step_rate, earlier)
        self.jump = 0.0
        """The most MW by which governors moved a running unit at this stretch's event."""
        if before:
            members = before.problem.market.keys, problem.market.keys
            moves = self.state.supply - carry(members[0], before.state.supply, members[1])
            self.jump = float(np.abs(moves[np.isin(members[1], members[0])]).max(initial=0.0))
            # The flows in flight have been handed on, and can be the largest part of a stretch.
            before.state = without_flights(before.state)
        self.outcome = tracing.RUNNING
        self.finished = last_step == problem.first_step
        self._review_after = first_review(scenario, self.rules.multiplier_rate)
        tracing.watch(*self._parts, problem.first_step)

    @property
    def _parts(self) -> tuple[Fleet, Network, Rules, State, tracing.Goal, tracing.Trace]:
        problem = self.problem
        state = self.state if problem.toll_count else without_tolls(self.state)
        return problem.fleet, problem.trading, self.rules, state, self.goal, self.trace

    def advance(self, until: int) -> None:
        """Run for one slice of work, and not much past step `until`."""
        problem = self.problem
        review = problem.first_step + self._review_after
        pause = min(until, self.step + self.goal.longest_stride)
        pause = min(pause, review) if self.open_ended else pause
        if self.integrator:
            self.outcome = _continuous().watch(*self._parts, pause, self.integrator)
        else:
            self.outcome = tracing.watch(*self._parts, pause)
        self.finished = self.outcome != tracing.RUNNING or self.step >= self.goal.last_step
        if self.open_ended and not self.finished and self.step >= review:
            self._review_after += self._review_after // 2
            if self.steps_to_settle is None:
                self.finished = trend(self.scenario, problem, self.trace).final

    def prolonged(self, last_step: int, frames: int = 16) -> "StretchRun":
        """A copy that goes on from here to `last_step`, with a record that begins here."""
        branch = copy.copy(self)
        unchanging = {id(self.state.tolls.matrix): self.state.tolls.matrix}
        branch.state, branch.integrator = copy.deepcopy((self.state, self.integrator), unchanging)
        branch.problem = copy.copy(self.problem)
        branch.problem.first_step = self.step
        branch.goal = goal_of(self.scenario, branch.problem, last_step, False, frames)
        branch.trace = tracing.empty_trace(
            self.step, frames, self.state.supply.size, self.problem.toll_count
        )
        branch.state.extremes[:] = [[np.inf], [-np.inf]] * 2
        branch.finished = last_step == self.step
        tracing.watch(*branch._parts, self.step)
        return branch

    @property
    def whole(self) -> "StretchRun":
        """Itself, unless it shows one period of a day."""
        return self

    @property
    def best_supply(self) -> Floats:
        """The optimum nearest to this state. That is slow for a day, so it waits for the end."""
        market = self.problem.market
        waits = market.chains.kind.size and not self.finished
        return market.supply if waits else market.clearing.supply(self.state.supply)

    @property
    def status(self) -> Status:
        if self.outcome == tracing.RUNAWAY:
            return "diverged"
        if self.steps_to_settle is not None:
            return "converged"
        return trend(self.scenario, self.problem, self.trace).status

    @property
    def step(self) -> int:
        return int(self.trace.cursor[tracing.NOW])

    @property
    def steps_to_settle(self) -> int | None:
        """Steps from the stretch's start until it stayed within tolerance, to within 1%."""
        settled = int(self.trace.cursor[tracing.SETTLED_AT])
        return settled - self.problem.first_step if settled >= 0 else None

    @property
    def steps(self) -> NDArray[np.int64]:
        return self._recorded(self.trace.log)[:, tracing.STEP].astype(np.int64)

    @property
    def residual(self) -> Floats:
        return self._recorded(self.trace.log)[:, tracing.RESIDUAL]

    @property
    def total_supply(self) -> Floats:
        """Σ a·z as measured, never as corrected."""
        return self._recorded(self.trace.log)[:, tracing.TOTAL_SUPPLY]

    @property
    def supply(self) -> Floats:
        return self._recorded(self.trace.supply)

    @property
    def power(self) -> Floats:
        """The user's z: for a battery, what it absorbs."""
        return self.supply * self.problem.fleet.sign + 0.0

    @property
    def prices(self) -> Floats:
        return self._recorded(self.trace.price)

    @property
    def extremes(self) -> NDArray[np.float32]:
        """By frame: the lowest and highest supply, then price, since the frame before."""
        return self.trace.extremes[: tracing.frame_count(self.trace)]

    @property
    def cost(self) -> float:
        return self.problem.market.cost_of(self.state.supply)

    @property
    def limit_violation(self) -> float:
        return float(excess(self.problem.fleet, self.state.supply).max())

    @property
    def worst_limit_excess(self) -> float:
        return float(self.trace.worst_excess.max())

    @property
    def excess_by_unit(self) -> Floats:
        """The furthest that each unit was outside its limits at any step."""
        return self.trace.worst_excess

    @property
    def passed_limits(self) -> NDArray[np.bool_]:
        """Which units were outside their limits at some step."""
        return self.excess_by_unit > self.goal.unit_tolerance

    @property
    def ends_outside(self) -> bool:
        return bool(
            (excess(self.problem.fleet, self.state.supply) > self.goal.unit_tolerance).any()
        )

    @property
    def worst_row_excess(self) -> float:
        """The furthest that an enforced line was above its limit at any step."""
        return float(self.state.tolls.totals[WORST_EXCESS])

    @property
    def balance_error(self) -> float:
        return float(self.state.totals[WORST_IMBALANCE])

    @property
    def fastest_ramp(self) -> float:
        """MW per step; the governors' `jump` at its event is not counted."""
        return float(self.state.totals[FASTEST_RAMP])

    def flows(self, frame: int | NDArray[np.intp]) -> Floats:
        """The MW that the prices ask each link's source to take over; NaN where it is down.

        That is the flow, except under hard limits, which add momentum and cut it to the offers.
        For several frames, it has a row for each.
        """
        network, frames = self.problem.trading, np.atleast_1d(frame)
        flows = np.empty((frames.size, network.weight.size))
        steps, prices = self.trace.log[frames, tracing.STEP], self.trace.price[frames]
        agreed_flows(network, self.rules, self.state.turn, steps, prices, flows)
        return flows if np.ndim(frame) else flows[0]

    def _recorded(self, frames: Floats) -> Floats:
        return frames[: tracing.frame_count(self.trace)]
