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


def savings(market: DayMarket, start: int = 0, seconds: float = math.inf) -> list[Saving]:
    """For the batteries from number `start` on, as many as there is time for, and at least one."""
    deadline, found = time.monotonic() + seconds, []
    for number in market.members[market.powers.stores].tolist()[start:]:
        found.append(Saving(market.stretch.units[number].id, _saved(market, number)))
        if time.monotonic() >= deadline:
            break
    return found


def _saved(market: DayMarket, battery: int) -> float | None:
    others = {number: unit for number, unit in market.stretch.units.items() if number != battery}
    stretch = replace(market.stretch, units=others)
    try:
        check_demand(stretch)
        cost = DayMarket(stretch, market.day, explain=False).cost
    except InputError:
        return None
    same = math.isclose(cost, market.cost, rel_tol=_ROUNDING)
    return 0.0 if same else (cost - market.cost) * market.day.length
