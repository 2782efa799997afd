"""What each battery with a capacity saves over a day."""

import math
import time
from typing import NamedTuple

from dermviz.engine import Problem, Reference
from dermviz.model.checks import check_demand
from dermviz.model.errors import InputError

# Two optima that differ by less than this share are equal but for the solver's rounding.
_ROUNDING = 1e-8


class Saving(NamedTuple):
    id: str
    amount: float | None
    """The optimal day's $ without the battery, less those with it. None if it is indispensable."""


class Savings:
    """Works out the saving of one battery after another, each by solving the day centrally.

    It can be advanced in slices, and holds neither the run nor its solved day, which are large.
    """

    def __init__(self, best: Reference, start: int = 0) -> None:
        self.found: list[Saving] = []
        self.seconds = 0.0
        """The time spent so far."""
        self._stretch, self._cost = best.problem.stretch, best.cost
        self._batteries: list[int] = best.problem.stores.nonzero()[0].tolist()[start:]

    @property
    def finished(self) -> bool:
        return len(self.found) == len(self._batteries)

    @property
    def progress(self) -> float:
        return len(self.found) / max(len(self._batteries), 1)

    def advance(self, seconds: float = math.inf) -> "Savings":
        """Do as many more batteries as there is time for, and at least one."""
        start, problem = time.monotonic(), Problem(self._stretch)
        for battery in self._batteries[len(self.found) :]:
            self.found.append(Saving(problem.ids[battery], self._saved_by(battery, problem)))
            if time.monotonic() - start >= seconds:
                break
        self.seconds += time.monotonic() - start
        return self

    def _saved_by(self, battery: int, problem: Problem) -> float | None:
        try:
            check_demand(problem.stretch.without(problem.ids[battery]))
            cost = Reference(problem.without(battery), explain=False).cost
        except InputError:
            return None
        same = math.isclose(cost, self._cost, rel_tol=_ROUNDING)
        return 0.0 if same else (cost - self._cost) * (problem.periods * problem.hours)


def savings(best: Reference, start: int = 0, seconds: float = math.inf) -> list[Saving]:
    """For the batteries from number `start` on, as many as there is time for, and at least one."""
    return Savings(best, start).advance(seconds).found
