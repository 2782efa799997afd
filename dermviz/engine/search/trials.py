"""Trial runs within a budget, for a search that can be paused between any two."""

import math
import time
from collections.abc import Iterable
from typing import NamedTuple

from dermviz.engine.problem import Plan
from dermviz.engine.run import Run
from dermviz.engine.search.budget import affordable_steps
from dermviz.model.scenario import Scenario

# Setting a stretch up and checking it costs about as much as this many steps.
_SET_UP_STEPS = 300


class Outcome(NamedTuple):
    ended: bool
    """False if the trial was cut short, so that it says nothing about convergence."""
    converged: bool
    steps: int
    settling: int
    """The steps to settle at the start and after each event, added up."""
    since_last_event: int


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
            self.known.append(_outcome(scenario, plan, int(min(seconds, self.left) * pace), beat))
        outcome = self.known[self._asked]
        self._asked += 1
        self.spent += (outcome.steps + _SET_UP_STEPS * len(plan.problems)) / pace
        return outcome


def _outcome(scenario: Scenario, plan: Plan, longest: int, beat: float) -> Outcome:
    run = Run(scenario, plan)
    run.advance(until=int(min(longest, plan.problems[-1].first_step + beat + 1)))
    # A run that looks settled must also stay so to its end.
    if run.status == "converged" and total_settling(run) <= beat:
        run.advance(until=longest)
    converged = run.finished and run.status == "converged"
    return Outcome(
        run.finished, converged, run.steps, total_settling(run), run.steps_to_settle or 0
    )


def total_settling(run: Run) -> int:
    """A stretch that did not settle counts in full."""
    return sum(
        each.step - each.problem.first_step if steps is None else steps
        for each, steps in ((each, each.steps_to_settle) for each in run.stretches)
    )
