"""Whether shared rows can matter at all."""

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.constraints.rows import Rows

# Rows that are worked on together, which bounds the memory.
_AT_ONCE = 64
# Stands in for an absent limit, where sums must stay finite.
_FAR = 1e12


def can_be_broken(rows: Rows, start: Floats) -> bool:
    """Whether some balanced dispatch within the units' limits breaks a shared row."""
    if not rows.shared:
        return False
    problem, nearness = rows.problem, rows.excess(start).max(axis=0) / rows.tolerance
    nearness[: rows.chained] = -np.inf
    # The fullest come first, so a congested grid is known from its first few rows.
    limited = np.argsort(-nearness)[: np.isfinite(nearness).sum()]
    offsets = rows.values(np.zeros(problem.size))
    low = problem.by_period(np.maximum(problem.fleet.low, -_FAR))
    high = problem.by_period(np.minimum(problem.fleet.high, _FAR))
    for first in range(0, limited.size, _AT_ONCE):
        some = limited[first : first + _AT_ONCE]
        matrix = rows.matrix(some)
        for way, limit in ((1, rows.upper), (-1, rows.lower)):
            order = np.argsort(-way * matrix, axis=1)
            entries = np.take_along_axis(way * matrix, order, axis=1)
            for t, demand in enumerate(problem.demands):
                # The demand goes first to the units that raise the row most.
                room = (high[t] - low[t])[order]
                taken = np.clip(demand - low[t].sum() - (np.cumsum(room, axis=1) - room), 0, room)
                highest = (entries * (low[t][order] + taken)).sum(axis=1)
                if (highest > way * (limit[t, some] - offsets[t, some])).any():
                    return True
    return False
