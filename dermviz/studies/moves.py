"""Which units an event moved, measured against the same run without it."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.problem import Market
from dermviz.engine.stretch_run import StretchRun
from dermviz.studies.controls import Control


class Move(NamedTuple):
    id: str
    supply: float
    """The MW more that the unit gives to the grid. A battery that charges less gives more."""
    power: float
    """The same as a change of its power, which for a battery is what it takes in."""
    period: int
    """In a day, the one in which the unit moved most."""


def moves(was: Market, after: StretchRun, without: Control) -> list[Move]:
    """Every unit that moved, a tripped one too, and the largest move first."""
    now, supply, units = after.problem.market, after.state.supply, after.scenario.units
    by_period = np.zeros((len(now.periods), len(units)))
    blur = np.full(by_period.shape, np.inf)
    by_period[:, now.members] = now.by_unit(supply)
    by_period[:, was.members] -= was.by_unit(without.supply)
    for market in (was, now):
        blur[:, market.members] = market.by_unit(market.limit_tolerance)
    both_settled = after.status == "converged" and without.steps_to_settle is not None
    if both_settled and not after.scenario.limits.soft:
        # What either run has still to go is not the event's doing.
        for market, reached in ((now, supply), (was, without.supply)):
            to_go = market.by_unit(reached - market.clearing.supply(reached))
            blur[:, market.members] += np.abs(to_go)
    by_period[np.abs(by_period) <= blur] = 0.0
    periods = np.abs(by_period).argmax(axis=0)
    largest = by_period[periods, np.arange(len(units))]
    found = [
        Move(unit.id, change, unit.sign * change, period)
        for unit, change, period in zip(units, largest.tolist(), periods.tolist(), strict=True)
        if change
    ]
    return sorted(found, key=lambda move: -abs(move.supply))
