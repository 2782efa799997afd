"""The result of a whole run."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.planning.plan import Plan
from dermviz.engine.problem.problem import Problem
from dermviz.engine.reference.reference import Reference
from dermviz.engine.results.day import DayResult, day_at
from dermviz.engine.results.grid import GridResult, grid_result
from dermviz.engine.results.stretch import StretchResult
from dermviz.engine.results.verdict import Status
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario


@dataclass(frozen=True)
class Optimum:
    """The cheapest dispatch within hard limits: MW by unit id, $/h and $/MWh."""

    power: dict[str, float]
    cost: float
    price: float


def optimum(scenario: Scenario) -> Optimum:
    """The central optimum after all events, under hard limits and any enforced lines."""
    best = Reference(Problem(scenario.stretches()[-1]))
    problem = best.problem
    return Optimum(
        _by_id(scenario, problem, problem.by_unit(best.supply)), best.cost, best.price + 0.0
    )


@dataclass(frozen=True, eq=False)
class Result:
    """Powers are in MW, costs in $/h and prices in $/MWh. `stretches` holds the trajectories.

    `demand`, `power`, `cost`, `price` and `optimum` are means over the periods, unless the result
    is taken `during` one of them. The verdict is always that of all periods.
    """

    scenario: Scenario
    plan: Plan
    step_rate: float
    stretches: list[StretchResult]
    finished: bool
    reached_last_stretch: bool
    """Of those that begin within a set number of steps."""

    def during(self, period: int) -> "Result":
        """Raises `InputError` unless the period, counted from 0, is one of the scenario's."""
        periods = self.scenario.periods
        if not (isinstance(period, int | np.integer) and 0 <= period < periods):
            raise InputError(f"There is no period {period!r}. Choose one from 0 to {periods - 1}.")
        return replace(self, stretches=[each.during(int(period)) for each in self.stretches])

    @property
    def last(self) -> StretchResult:
        return self.stretches[-1]

    @property
    def status(self) -> Status:
        status = self.last.status
        return status if self.reached_last_stretch or status == "diverged" else "unfinished"

    @property
    def steps(self) -> int:
        return self.last.step

    @property
    def steps_to_settle(self) -> int | None:
        """From the last event until the run stayed within tolerance; None unless it converged."""
        return self.last.steps_to_settle if self.status == "converged" else None

    @property
    def demand(self) -> float:
        return self.last.demand

    @property
    def power(self) -> dict[str, float]:
        """Final power by unit id; 0 for a tripped unit."""
        return self._power_of(self.last.supply[-1])

    @property
    def cost(self) -> float:
        """Without limit terms or tripped units."""
        return self.last.cost

    @property
    def emissions(self) -> float:
        """Tonnes of CO₂ per hour."""
        by_period = self.last.problem.emissions_of(self.last.record.supply[-1]).sum(axis=1)
        return float(by_period.mean() if self.last.period is None else by_period[self.last.period])

    @property
    def price(self) -> float:
        """The mean of the final prices."""
        last, prices = self.last, self.last.prices[-1]
        return float((last.problem.mean_by_unit(prices) if last.period is None else prices).mean())

    @property
    def optimum(self) -> Optimum:
        """Under hard limits. Of several equally cheap dispatches, one near the run's own."""
        last = self.last
        return Optimum(self._power_of(last.best_supply), last.best_cost, last.best_price + 0.0)

    def _power_of(self, supply: Floats) -> dict[str, float]:
        problem = self.last.problem
        by_period = problem.by_unit(supply) if self.last.period is None else supply[None]
        return _by_id(self.scenario, problem, by_period)

    @property
    def balance_error(self) -> float:
        """The largest |Σ a·z - demand| over all steps."""
        return max(stretch.balance_error for stretch in self.stretches)

    @property
    def limit_violation(self) -> float:
        """The largest final distance outside a limit."""
        return self.last.limit_violation

    @property
    def worst_limit_excess(self) -> float:
        """The largest distance outside a limit at any step, in any period."""
        return max(float(stretch.record.worst_excess.max()) for stretch in self.stretches)

    @property
    def fastest_ramp(self) -> float:
        """The largest change of any unit's power in one step, a jump at an event included."""
        return max(self.ramp_between_events, *(stretch.jump for stretch in self.stretches))

    @property
    def ramp_between_events(self) -> float:
        return max(stretch.fastest_ramp for stretch in self.stretches)

    @cached_property
    def grid(self) -> GridResult | None:
        """Line flows and prices by bus at the end, if the scenario has a grid.

        Of all periods, those at the highest demand, with the overload of the worst period.
        """
        return grid_result(self.last) if self.scenario.grid else None

    @property
    def day(self) -> DayResult | None:
        """The schedule at the end, if the scenario has a day."""
        return day_at(self.last, -1) if self.scenario.day else None


def _by_id(scenario: Scenario, problem: Problem, by_period: Floats) -> dict[str, float]:
    """Supplies by period and unit as the user's mean powers, with 0 for a tripped unit."""
    power = np.zeros(len(scenario.units))
    power[problem.members] = problem.unit_fleet.sign * by_period.mean(axis=0) + 0.0
    return dict(zip((unit.id for unit in scenario.units), power.tolist(), strict=True))
