"""Unit commitment as an integer programme: one schedule, under which every stretch can be met."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine import (
    ONE,
    ZERO,
    Floats,
    IntegerProgramme,
    MixedDispatch,
    Problem,
    Rows,
    Switches,
    typical_power,
)
from dermviz.model.day import running
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import is_switchable, periods_for, undecided
from dermviz.model.units import Unit

# A run's cost is that after its last event. The stretches before it only settle ties.
_WEIGHT_OF_EARLIER = 1e-3


class CommitProgramme:
    """Arrays are by period and by the scenario's units."""

    def __init__(self, given: Scenario) -> None:
        self.scenario = given.model_copy(update={"units": tuple(map(undecided, given.units))})
        self.switchable = np.array([is_switchable(unit) for unit in given.units])
        problems = [Problem(stretch) for stretch in self.scenario.stretches()]
        self.programme, worth = IntegerProgramme(), 1 / typical_power(problems[-1])
        self.switches = self._add_switches()
        self.parts = [
            self._add_dispatch(each, worth * (1 if each is problems[-1] else _WEIGHT_OF_EARLIER))
            for each in problems
        ]
        self.supplies = self._share_directions()
        """The variable of each direction, or ZERO where there is none to choose."""

    def _add_switches(self) -> Switches:
        """No start or stop falls in the first period, so it is free of costs and minimum times."""
        programme, chosen, day = self.programme, self.switchable, self.scenario.day
        periods, count = self.scenario.periods, int(chosen.sum())
        on, starts, stops = (np.full((periods, chosen.size), each) for each in (ONE, ZERO, ZERO))
        on[:, chosen] = programme.add(0, np.ones((periods, count)), whole=True)
        starts[1:, chosen], stops[1:, chosen] = programme.add(0, np.ones((2, periods - 1, count)))
        programme.require(
            *(0, 0, (1, on[1:, chosen]), (-1, on[:-1, chosen])),
            *((-1, starts[1:, chosen]), (1, stops[1:, chosen])),
        )
        for place in np.flatnonzero(chosen).tolist():
            unit = self.scenario.units[place]
            up, down = (_recent(periods_for(h, day), periods) for h in (unit.min_up, unit.min_down))
            programme.require(-np.inf, 0, (up, starts[:, place]), (-1, on[:, place]))
            programme.require(-np.inf, 1, (down, stops[:, place]), (1, on[:, place]))
        return Switches(on, starts, stops)

    def _add_dispatch(self, problem: Problem, worth: float) -> MixedDispatch:
        switches = Switches(*(each[:, problem.members] for each in self.switches))
        start_costs = np.array([unit.start_cost for unit in problem.units])
        costs = np.tile(worth * start_costs / problem.hours, (problem.periods, 1))
        self.programme.charge(costs, switches.starts)
        low, high = problem.unit_limits
        one_way = problem.concave | problem.split & (low < 0) & (high > 0)
        return MixedDispatch(self.programme, Rows(problem), one_way, worth, switches)

    def _share_directions(self) -> NDArray[np.intp]:
        """A saved direction holds before an event as after it."""
        shared = np.full(self.switches.on.shape, ZERO)
        for part in self.parts:
            period, place = np.nonzero(part.one_way)
            at = period, part.problem.members[place]
            known = shared[at] != ZERO
            self.programme.require(0, 0, (1, part.supplies[known]), (-1, shared[at][known]))
            shared[at] = part.supplies
        return shared

    def start_from(self, units: Sequence[Unit]) -> Floats:
        """Values for these units' schedules, with NaN for all else."""
        values, chosen = np.full(self.programme.low.size, np.nan), self.switchable
        values[self.switches.on[:, chosen]] = running(units, self.scenario.day)[:, chosen]
        return values

    def on(self, values: Floats) -> NDArray[np.bool_]:
        return values[self.switches.on] > 0.5

    def directions(self, values: Floats) -> NDArray[np.str_]:
        ways = np.where(values[self.supplies] > 0.5, "supply", "take")
        return np.where(self.supplies == ZERO, "either", ways)


def _recent(length: int, periods: int) -> Any:
    """The matrix that sums each period and those before it, `length` in all."""
    return sparse.diags_array([1.0] * length, offsets=range(0, -length, -1), shape=(periods,) * 2)
