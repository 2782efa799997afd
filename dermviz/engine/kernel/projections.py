"""The nearest sequence that keeps limits along time. Each function gives `values` less that."""

import numpy as np

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import inner
from dermviz.engine.compiling.vectors import clip

# Both methods follow a piecewise-linear function from period to period, as knots: a place where its
# slope has a bend. They need room for two knots for each value, and two more.
KNOT = table_type(place=float, bend=float, least=float, most=float)


@inner
def beyond_sums(values: Floats, lower: Floats, upper: Floats, knots: Table, out: Floats) -> None:
    """For lower ≤ the running sum ≤ upper, in time proportional to the length.

    The correction g is the same from one period to the next unless the sum is at a limit. With
    S_t(g) = clip(S_t-1(g) + value + g, lower, upper), the way forward finds the least and most g
    at which each limit is met, and the way back keeps g between them.
    """
    front = back = values.size + 1
    empty = full = 0.0
    for t in range(values.size):
        slope, height = 1.0, empty + values[t]
        while front < back and slope * knots[front]["place"] + height < lower[t]:
            slope += knots[front]["bend"]
            height -= knots[front]["bend"] * knots[front]["place"]
            front += 1
        least, rising = (lower[t] - height) / slope, slope
        slope, height = 1.0, full + values[t]
        while front < back and slope * knots[back - 1]["place"] + height > upper[t]:
            back -= 1
            slope -= knots[back]["bend"]
            height += knots[back]["bend"] * knots[back]["place"]
        front -= 1
        knots[front]["place"] = knots[t]["least"] = least
        knots[back]["place"] = knots[t]["most"] = (upper[t] - height) / slope
        knots[front]["bend"], knots[back]["bend"] = rising, -slope
        back += 1
        empty, full = lower[t], upper[t]
    correction = 0.0
    for t in range(values.size - 1, -1, -1):
        correction = clip(correction, knots[t]["least"], knots[t]["most"])
        out[t] = -correction


@inner
def beyond_steps(values: Floats, lower: Floats, upper: Floats, knots: Table, out: Floats) -> None:
    """For lower ≤ value - the one before ≤ upper, with lower ≤ 0 ≤ upper. The first value is free.

    The way forward follows the slope of the least sum of squares up to t, and notes where it is 0.
    The knots below that root are stacked from the left of `knots` and those above from the right.
    Each period moves the two stacks apart by its limits, which is kept as `down` and `up`. Without
    a limit, a stack moves out of reach and is emptied.
    """
    below, above, end = 0, knots.size, knots.size
    root, slope, down, up = values[0], 1.0, 0.0, 0.0
    out[0] = root
    for t in range(1, values.size):
        above -= 1
        knots[below]["place"], knots[above]["place"] = root + down, root - up
        knots[below]["bend"] = knots[above]["bend"] = slope
        below, down = (below + 1, down - lower[t]) if lower[t] > -np.inf else (0, 0.0)
        above, up = (above, up + upper[t]) if upper[t] < np.inf else (end, 0.0)
        slope, height = 1.0, root - values[t]
        while below > 0 and height + slope * (knots[below - 1]["place"] - down - root) > 0.0:
            below, above = below - 1, above - 1
            knot, bend = knots[below]["place"] - down, knots[below]["bend"]
            knots[above]["place"], knots[above]["bend"] = knot - up, -bend
            root, height, slope = knot, height + slope * (knot - root), slope + bend
        while above < end and height + slope * (knots[above]["place"] + up - root) < 0.0:
            knot, bend = knots[above]["place"] + up, knots[above]["bend"]
            knots[below]["place"], knots[below]["bend"] = knot + down, -bend
            below, above = below + 1, above + 1
            root, height, slope = knot, height + slope * (knot - root), slope + bend
        root = out[t] = root - height / slope
    for t in range(values.size - 1, -1, -1):
        if t + 1 < values.size:
            root = clip(out[t], root - upper[t + 1], root - lower[t + 1])
        out[t] = values[t] - root
