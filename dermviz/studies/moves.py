"""Which units an event moved, measured against the same run without it."""

from typing import NamedTuple

import numpy as np

from dermviz.engine import Reference, StretchResult
from dermviz.studies.controls import Control


class Move(NamedTuple):
    id: str
    supply: float
    """The MW more that the unit gives to the grid. A battery that charges less gives more."""
    power: float
    """The same as a change of its power, which for a battery is what it takes in."""
    period: int
    """In a day, the one in which the unit moved most."""


def moves(was: Reference, after: StretchResult, without: Control) -> list[Move]:
    """Every unit that moved, a tripped one too, and the largest move first."""
    now, supply, units = after.reference, after.supply[-1], after.scenario.units
    by_period = np.zeros((after.problem.periods, len(units)))
    blur = np.full(by_period.shape, np.inf)
    by_period[:, now.problem.members] = now.problem.by_unit(supply)
    by_period[:, was.problem.members] -= was.problem.by_unit(without.supply)
    for best in (was, now):
        blur[:, best.problem.members] = best.problem.by_unit(best.limit_tolerance)
    both_settled = after.status == "converged" and without.steps_to_settle is not None
    if both_settled and not after.scenario.limits.soft:
        # What either run has still to go is not the event's doing.
        for best, reached in ((now, supply), (was, without.supply)):
            to_go = best.problem.by_unit(reached - best.nearest(reached))
            blur[:, best.problem.members] += np.abs(to_go)
    by_period[np.abs(by_period) <= blur] = 0.0
    periods = np.abs(by_period).argmax(axis=0)
    largest = by_period[periods, np.arange(len(units))]
    found = [
        Move(unit.id, change, unit.sign * change, period)
        for unit, change, period in zip(units, largest.tolist(), periods.tolist(), strict=True)
        if change
    ]
    return sorted(found, key=lambda move: -abs(move.supply))
