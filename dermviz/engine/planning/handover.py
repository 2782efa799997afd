"""What one stretch hands on to the next at an event."""

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.problem.problem import Problem


def take_up(before: Problem, supply: Floats, after: Problem) -> Floats:
    """The supplies just after an event, in MW.

    A unit that returns starts at the power nearest to 0 that it may have, and one whose limits
    change is brought inside them. The fleet takes up the difference in proportion to headroom.
    """
    fleet = after.fleet
    carried, low, high = (
        carry(before.keys, values, after.keys)
        for values in (supply, before.fleet.low, before.fleet.high)
    )
    moved = ~np.isin(after.keys, before.keys) | (low != fleet.low) | (high != fleet.high)
    carried[moved] = np.clip(carried, fleet.low, fleet.high)[moved]
    return after.balanced(carried)


def carry(before: Places, values: Floats, after: Places) -> Floats:
    """Re-index the last axis from one stretch's keys to the next's; newcomers get 0."""
    carried = np.zeros((*values.shape[:-1], after.size))
    _, old, new = np.intersect1d(before, after, assume_unique=True, return_indices=True)
    carried[..., new] = values[..., old]
    return carried
