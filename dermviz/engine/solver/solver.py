"""The run of a whole scenario, which can be advanced in slices."""

import math
import sys
import time
from typing import Any

from dermviz.engine.kernel.watch import RUNNING
from dermviz.engine.planning.bounds import automatic_rate
from dermviz.engine.planning.plan import Plan, plan_for
from dermviz.engine.planning.settings import as_run
from dermviz.engine.results.result import Result
from dermviz.engine.solver.stretch import StretchSolver
from dermviz.model.scenario import Scenario

# The cap on an automatic run, counted from its last event: in steps, and in steps × size.
AUTO_STEPS = 5_000_000
AUTO_WORK = 4_000_000_000
# A day gets that work for each of its periods, up to this many.
_MOST_PERIODS_OF_WORK = 16
# The record holds about this many unit-frames, however long the run.
_RECORD_SIZE = 200_000
_MOST_FRAMES, _FEWEST_FRAMES, _FEWEST_FRAMES_BETWEEN_EVENTS = 600, 100, 16
# A day's frames are large, so it gets fewer, and fewest if that many would hold over a million.
_FEWEST_FRAMES_OF_A_DAY, _FEWEST_LARGE_FRAMES, _LARGEST_RECORD = 60, 24, 1_000_000


class Solver:
    """How a run is sliced has no effect on its result. Pass `plan` to share the preparation among
    runs that differ only in the algorithm's settings."""

    def __init__(self, scenario: Scenario, plan: Plan | None = None) -> None:
        self.scenario, self.plan = scenario, plan_for(scenario, plan)
        rate, steps = scenario.step_rate, scenario.steps
        self.step_rate = automatic_rate(scenario, self.plan) if rate == "auto" else rate
        self._setups = [s for s in self.plan.setups if steps == "auto" or s.first_step <= steps]
        last, work = self._setups[-1], AUTO_WORK * min(scenario.periods, _MOST_PERIODS_OF_WORK)
        automatic = last.first_step + min(AUTO_STEPS, work // last.size)
        self.step_cap = automatic if steps == "auto" else steps
        """The step at which the run ends at the latest."""
        self.stretches: list[StretchSolver] = []
        self._result: Result | None = None
        self._begin_stretch()

    @property
    def finished(self) -> bool:
        last = self.stretches[-1]
        return last.finished and (
            len(self.stretches) == len(self._setups) or last.outcome != RUNNING
        )

    def advance(self, seconds: float = math.inf, until: int = sys.maxsize) -> Result:
        """Go on to the end, or pause after about `seconds` or at about step `until`."""
        deadline = time.monotonic() + seconds
        while not self.finished and (last := self.stretches[-1]).step < until:
            self._result = None
            if last.finished:
                self._begin_stretch()
            else:
                last.advance(until)
            if time.monotonic() >= deadline:
                break
        return self.result

    @property
    def result(self) -> Result:
        """The run so far."""
        if self._result is None:
            self._result = Result(
                scenario=self.scenario,
                plan=self.plan,
                step_rate=self.step_rate,
                stretches=[each.result() for each in self.stretches],
                finished=self.finished,
                reached_last_stretch=len(self.stretches) == len(self._setups),
            )
        return self._result

    def _begin_stretch(self) -> None:
        index, scenario = len(self.stretches), self.scenario
        setup, is_last = self._setups[index], index + 1 == len(self._setups)
        if is_last:
            last_step, share = self.step_cap, 1
            fewest = _FEWEST_FRAMES_OF_A_DAY if scenario.periods > 1 else _FEWEST_FRAMES
            fewest = min(fewest, max(_FEWEST_LARGE_FRAMES, _LARGEST_RECORD // setup.problem.size))
        else:
            last_step, share = self._setups[index + 1].first_step, len(self._setups)
            fewest = _FEWEST_FRAMES_BETWEEN_EVENTS
        frames = _RECORD_SIZE // (len(scenario.units) * scenario.periods * share)
        frames = max(fewest, min(frames, _MOST_FRAMES, 4 * _MOST_FRAMES // share))
        stretch = StretchSolver(
            as_run(scenario),
            setup,
            self.step_rate,
            last_step,
            open_ended=is_last and scenario.steps == "auto",
            frames=min(frames, last_step - setup.first_step + 2),
            before=self.stretches[-1] if index else None,
        )
        self.stretches.append(stretch)

    def __getstate__(self) -> dict[str, Any]:
        # The result would hold the record a second time, and is quick to make again.
        return vars(self) | {"_result": None}
