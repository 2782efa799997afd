"""The result of one stretch, between two events."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Mask, Places
from dermviz.engine.constraints.kinds import Constraint
from dermviz.engine.kernel.describe import asked_flows
from dermviz.engine.kernel.goal import Goal
from dermviz.engine.kernel.record import Record
from dermviz.engine.kernel.state import PRICE_LOW, SUPPLY_LOW, Rules
from dermviz.engine.kernel.watch import RUNAWAY
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem.fleet import Fleet, excess
from dermviz.engine.problem.problem import Problem
from dermviz.engine.reference.reference import Reference
from dermviz.engine.results.verdict import Status, trend
from dermviz.model.scenario import Scenario


class RowRecord(NamedTuple):
    tolls: Floats
    """The final $/MWh, by period and shared row."""
    worst_excess: Floats
    """By row. That of a shared row is the worst that the monitor saw."""
    columns: dict[tuple[int, int], int]
    """As the monitor's."""


class ConstraintResult(NamedTuple):
    """One kind's rows at the end, by period and row, in its own unit."""

    constraint: Constraint
    values: Floats
    excess: Floats
    worst_excess: float
    """The furthest that any row was seen outside its limits on the way."""


@dataclass(frozen=True, eq=False)
class StretchResult:
    """Frames are the rows of `steps`, `supply`, `power`, `prices`, `residual` and `total_supply`.

    With a `period` the columns are the units of `problem.ids`, and without one they are all the
    problem's powers. The verdict, the residual and the records of the worst cover all periods.
    """

    scenario: Scenario
    setup: Setup
    rules: Rules
    goal: Goal
    record: Record
    row_record: RowRecord
    outcome: int
    finished: bool
    steps_to_settle: int | None
    """Steps from the stretch's start until it stayed within tolerance."""
    balance_error: float
    fastest_ramp: float
    """MW per step; the governors' `jump` is not counted."""
    jump: float
    """The most MW by which governors moved a running unit at this stretch's event."""
    period: int | None = None

    def during(self, period: int | None) -> "StretchResult":
        return self if period == self.period else replace(self, period=period)

    @property
    def problem(self) -> Problem:
        return self.setup.problem

    @property
    def reference(self) -> Reference:
        return self.setup.reference

    def sum_of(self, values: Floats) -> Floats:
        """From [..., power] to [..., column]."""
        if self.period is None:
            return values
        return self.problem.by_unit(values[..., self.problem.span(self.period)])[..., 0, :]

    def mean_of(self, values: Floats) -> Floats:
        return values if self.period is None else self.sum_of(values) / (1 + self.problem.split)

    def _largest_of(self, values: Floats) -> Floats:
        if self.period is None:
            return values
        return np.maximum.reduceat(values[self.problem.span(self.period)], self.problem.first)

    @cached_property
    def fleet(self) -> Fleet:
        """By column."""
        return self.problem.fleet if self.period is None else self.problem.units_in(self.period)

    @property
    def unit_tolerance(self) -> Floats:
        """The MW by which each column may miss a limit."""
        return self._largest_of(self.goal.unit_tolerance)

    @cached_property
    def status(self) -> Status:
        if self.outcome == RUNAWAY:
            return "diverged"
        if self.steps_to_settle is not None:
            return "converged"
        return trend(self.scenario, self.setup, self.record).status

    @property
    def first_step(self) -> int:
        return self.goal.first_step

    @property
    def step(self) -> int:
        return int(self.record.progress["step"][0])

    @property
    def steps(self) -> NDArray[np.int64]:
        return self.record.log["step"]

    @property
    def residual(self) -> Floats:
        return self.record.log["residual"]

    @property
    def total_supply(self) -> Floats:
        """Σ a·z as measured, never as corrected."""
        return self.record.log["total_supply"] if self.period is None else self.supply.sum(axis=1)

    @cached_property
    def supply(self) -> Floats:
        return self.sum_of(self.record.supply)

    @cached_property
    def prices(self) -> Floats:
        return self.mean_of(self.record.price)

    @property
    def power(self) -> Floats:
        """The user's z: for a battery, what it absorbs."""
        return self.supply * self.fleet.sign + 0.0

    @property
    def schedule(self) -> Floats:
        """The user's z, by frame, period and unit."""
        return self.problem.by_unit(self.record.supply) * self.problem.unit_fleet.sign + 0.0

    @cached_property
    def extremes(self) -> NDArray[np.float32]:
        """By frame: the lowest and highest supply, then price, since the frame before."""
        if self.period is None:
            return self.record.extremes
        problem, split = self.problem, self.problem.split
        seen = self.record.extremes[..., problem.span(self.period)]
        extremes = seen[..., problem.first]
        one, other = (seen[..., problem.first[split] + part] for part in (0, 1))
        # Two powers need not be at their extremes together, so this is what the sum surely reached.
        for low, values, share in ((SUPPLY_LOW, self.supply, 1.0), (PRICE_LOW, self.prices, 0.5)):
            crossed = one[:, low] + other[:, low + 1], one[:, low + 1] + other[:, low]
            reached = np.stack([share * crossed[0], share * crossed[1], values[:, split]])
            extremes[:, low, split], extremes[:, low + 1, split] = reached.min(0), reached.max(0)
        return extremes

    @property
    def target_supply(self) -> Floats:
        return self.sum_of(self.setup.target.supply)

    @property
    def best_supply(self) -> Floats:
        """The optimum nearest to the last frame. A day's is slow, so it waits for the end."""
        reference = self.reference
        waits = self.problem.day and reference.rows.count and not self.finished
        return self.sum_of(reference.supply if waits else reference.nearest(self.record.supply[-1]))

    @property
    def demand(self) -> float:
        return (
            self.problem.demand if self.period is None else float(self.problem.demands[self.period])
        )

    @property
    def best_price(self) -> float:
        """Of energy, in $/MWh."""
        return (
            self.reference.price
            if self.period is None
            else float(self.reference.prices[self.period])
        )

    @property
    def best_cost(self) -> float:
        if self.period is None:
            return self.reference.cost
        return self.problem.cost_of(self.during(None).best_supply, self.period)

    @property
    def cost(self) -> float:
        return self.problem.cost_of(self.record.supply[-1], self.period)

    @property
    def limit_violation(self) -> float:
        return float(excess(self.fleet, self.supply[-1]).max())

    @property
    def ends_outside(self) -> bool:
        return bool((excess(self.fleet, self.supply[-1]) > self.unit_tolerance).any())

    @property
    def excess_by_unit(self) -> Floats:
        """The furthest that each column was outside its limits at any step."""
        return self._largest_of(self.record.worst_excess)

    @property
    def worst_limit_excess(self) -> float:
        return float(self.excess_by_unit.max())

    @property
    def passed_limits(self) -> Mask:
        """Which columns were outside their limits at some step."""
        return self.excess_by_unit > self.unit_tolerance

    @property
    def worst_row_excess(self) -> float:
        """The furthest that the monitor saw a shared row, such as a line, above its limit."""
        return float(self.row_record.worst_excess[self.setup.rows.chained :].max(initial=0.0))

    @cached_property
    def constraints(self) -> list[ConstraintResult]:
        rows, supply, worst = self.setup.rows, self.record.supply[-1], self.row_record.worst_excess
        values, outside = rows.values(supply), np.maximum(rows.excess(supply), 0.0)
        return [
            ConstraintResult(
                constraint=each,
                values=each.per_value * values[:, span],
                excess=each.per_value * outside[:, span],
                worst_excess=each.per_value * float(worst[span].max(initial=0.0)),
            )
            for each, span in rows
        ]

    def tolls_in(self, period: int, frames: Places) -> Floats:
        """$/MWh by frame and shared row, in single precision."""
        count, tolls = self.setup.rows.count, np.zeros((frames.size, self.setup.rows.count))
        for (when, limit), column in self.row_record.columns.items():
            if when == period:
                tolls[:, limit % count] += (1 if limit < count else -1) * self.record.tolls[
                    frames, column
                ]
        return tolls

    def flows(self, frame: int | Places) -> Floats:
        """The MW that the prices ask each link's source to take over; NaN where it is down.

        That is the flow, except under hard limits, which add momentum and cut it to the offers.
        For several frames, it has a row for each.
        """
        trading, frames = self.setup.trading, np.atleast_1d(frame)
        flows, steps = (
            np.empty((frames.size, trading.network.weight.size)),
            1.0 * self.steps[frames],
        )
        asked_flows(trading.network, self.rules, steps, self.record.price[frames], flows)
        flows = flows if self.period is None else trading.by_link(flows, self.period)
        return flows if np.ndim(frame) else flows[0]
