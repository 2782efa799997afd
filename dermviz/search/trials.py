"""Trial runs within a budget, for a search that can be paused between any two."""

import math
import time
from collections.abc import Iterable
from typing import NamedTuple

from dermviz.engine import Plan, Result, Solver, Status
from dermviz.model.scenario import Scenario
from dermviz.search.budget import affordable_steps

# Setting a stretch up and checking it costs about as much as this many steps.
_SET_UP_STEPS = 300


class Outcome(NamedTuple):
    ended: bool
    """False if the trial was cut short, so that it says nothing about convergence."""
    status: Status
    steps: int
    settling: int
    """The steps to settle at the start and after each event, added up."""
    since_last_event: int

    @property
    def converged(self) -> bool:
        return self.ended and self.status == "converged"


class Paused(Exception):
    """A search's time is up for now. It goes on when it is called again with `Trials.known`."""


class Trials:
    """A search is a plain function of its trials' outcomes. So to go on with one, it is called
    again from the top, and the outcomes that are `known` are played back to it.

    `budget` is in the nominal seconds of `affordable_steps`. `seconds` is on the clock, and has no
    effect on any result.
    """

    def __init__(
        self, budget: float, known: Iterable[Outcome] = (), seconds: float = math.inf
    ) -> None:
        self.budget, self.spent, self.known = budget, 0.0, list(known)
        self._asked, self._deadline = 0, time.monotonic() + seconds
        self._played_back = len(self.known)

    @property
    def left(self) -> float:
        return max(self.budget - self.spent, 0.0)

    def run(
        self, scenario: Scenario, plan: Plan, seconds: float, beat: float = math.inf
    ) -> Outcome:
        """Run for `seconds` of the budget at most, and give up once `settling` passes `beat`."""
        pace = affordable_steps(scenario, plan, 1.0)
        if self._asked == len(self.known):
            if len(self.known) > self._played_back and time.monotonic() >= self._deadline:
                raise Paused
            longest = int(min(seconds, self.left) * pace)
            self.known.append(outcome_of(Solver(scenario, plan), longest, beat))
        outcome = self.known[self._asked]
        self._asked += 1
        self.spent += (outcome.steps + _SET_UP_STEPS * len(plan.setups)) / pace
        return outcome


def outcome_of(solver: Solver, longest: int, beat: float) -> Outcome:
    """Advance a run to its end, to step `longest`, or until it cannot settle in `beat` steps."""
    run = solver.advance(until=int(min(longest, solver.plan.setups[-1].first_step + beat + 1)))
    # A run that looks settled must also stay so to its end.
    if run.status == "converged" and _settling(run) <= beat:
        run = solver.advance(until=longest)
    return Outcome(run.finished, run.status, run.steps, _settling(run), run.steps_to_settle or 0)


def _settling(run: Result) -> int:
    """A stretch that did not settle counts in full."""
    total = 0
    for stretch in run.stretches:
        settled = stretch.steps_to_settle
        total += stretch.step - stretch.first_step if settled is None else settled
    return total
