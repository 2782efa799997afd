"""What one stretch hands on to the next at an event."""

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats
from dermviz.engine.problem.market import Market


def take_up(before: Market, supply: Floats, after: Market) -> Floats:
    """The supplies just after an event.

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


def carry(before: NDArray[np.integer], values: Floats, after: NDArray[np.integer]) -> Floats:
    """Re-index the last axis from one stretch's units or links to the next; newcomers get 0."""
    carried = np.zeros((*values.shape[:-1], after.size))
    _, old, new = np.intersect1d(before, after, assume_unique=True, return_indices=True)
    carried[..., new] = values[..., old]
    return carried
