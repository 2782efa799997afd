"""For each event, the same run without it: what an event did is the difference."""

import math
import time
from typing import NamedTuple

from dermviz.engine import Floats, Solver, StretchSolver
from dermviz.run import Run


class Control(NamedTuple):
    """The run with only the earlier events, from this event's step to the end of its stretch."""

    supply: Floats
    steps_to_settle: int | None
    worst_limit_excess: float


class Controls:
    """Replays a run and branches off it at each event. It can be advanced in slices."""

    def __init__(self, run: Run) -> None:
        self.found: list[Control] = []
        self._spans = [(each.first_step, each.step) for each in run.stretches[1:]]
        # A run's record is large, so there is a replay only while it is needed.
        self._replay = Solver(run.scenario, run.plan) if self._spans else None
        self._branch: StretchSolver | None = None

    @property
    def finished(self) -> bool:
        return len(self.found) == len(self._spans)

    @property
    def progress(self) -> float:
        return len(self.found) / max(len(self._spans), 1)

    def advance(self, seconds: float = math.inf) -> "Controls":
        deadline = time.monotonic() + seconds
        while not self.finished:
            self._work()
            if time.monotonic() >= deadline:
                break
        return self

    def _work(self) -> None:
        (start, end), replay, branch = self._spans[len(self.found)], self._replay, self._branch
        assert replay
        if branch is None:
            if len(replay.stretches) > len(self.found) and replay.stretches[-1].finished:
                self._branch = replay.stretches[-1].prolonged(end)
            else:
                replay.advance(seconds=0, until=start + 1)
        elif not branch.finished:
            branch.advance(end)
        else:
            end_of = branch.result()
            settled = end_of.steps_to_settle if end_of.status == "converged" else None
            self.found.append(Control(branch.state.supply, settled, end_of.worst_limit_excess))
            self._branch, self._replay = None, None if self.finished else replay
