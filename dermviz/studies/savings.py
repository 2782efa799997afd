"""What each battery with a capacity saves over a day."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from dermviz.engine.problem.day_market import DayMarket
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

    def __init__(self, market: DayMarket, start: int = 0) -> None:
        self.found: list[Saving] = []
        self.seconds = 0.0
        """The time spent so far."""
        self._stretch, self._day, self._cost = market.stretch, market.day, market.cost
        self._batteries: list[int] = market.members[market.powers.stores].tolist()[start:]

    @property
    def finished(self) -> bool:
        return len(self.found) == len(self._batteries)

    @property
    def progress(self) -> float:
        return len(self.found) / max(len(self._batteries), 1)

    def advance(self, seconds: float = math.inf) -> "Savings":
        """Do as many more batteries as there is time for, and at least one."""
        start = time.monotonic()
        for battery in self._batteries[len(self.found) :]:
            self.found.append(Saving(self._stretch.units[battery].id, self._saved_by(battery)))
            if time.monotonic() - start >= seconds:
                break
        self.seconds += time.monotonic() - start
        return self

    def _saved_by(self, battery: int) -> float | None:
        others = {number: unit for number, unit in self._stretch.units.items() if number != battery}
        stretch = replace(self._stretch, units=others)
        try:
            check_demand(stretch)
            cost = DayMarket(stretch, self._day, explain=False).cost
        except InputError:
            return None
        same = math.isclose(cost, self._cost, rel_tol=_ROUNDING)
        return 0.0 if same else (cost - self._cost) * self._day.length


def savings(market: DayMarket, start: int = 0, seconds: float = math.inf) -> list[Saving]:
    """For the batteries from number `start` on, as many as there is time for, and at least one."""
    return Savings(market, start).advance(seconds).found
