"""The nearest sequence that keeps limits along time. Each function gives `values` less that."""

from dermviz.engine.arrays import Floats
from dermviz.engine.compiled import inner
from dermviz.engine.prices import clip

# Rows of the work space, which has two columns for each value and two more. Both methods follow a
# piecewise-linear function from period to period, as knots: a PLACE where its slope has a BEND.
PLACE, BEND, LEAST, MOST = range(4)


@inner
def beyond_sums(values: Floats, lower: Floats, upper: Floats, work: Floats, out: Floats) -> None:
    """For lower ≤ the running sum ≤ upper, in time proportional to the length.

    The correction g is the same from one period to the next unless the sum is at a limit. With
    S_t(g) = clip(S_t-1(g) + value + g, lower, upper), the way forward finds the LEAST and MOST g
    at which each limit is met, and the way back keeps g between them.
    """
    front = back = values.size + 1
    empty = full = 0.0
    for t in range(values.size):
        slope, height = 1.0, empty + values[t]
        while front < back and slope * work[PLACE, front] + height < lower[t]:
            slope += work[BEND, front]
            height -= work[BEND, front] * work[PLACE, front]
            front += 1
        least, rising = (lower[t] - height) / slope, slope
        slope, height = 1.0, full + values[t]
        while front < back and slope * work[PLACE, back - 1] + height > upper[t]:
            back -= 1
            slope -= work[BEND, back]
            height += work[BEND, back] * work[PLACE, back]
        front -= 1
        work[PLACE, front] = work[LEAST, t] = least
        work[PLACE, back] = work[MOST, t] = (upper[t] - height) / slope
        work[BEND, front], work[BEND, back] = rising, -slope
        back += 1
        empty, full = lower[t], upper[t]
    correction = 0.0
    for t in range(values.size - 1, -1, -1):
        correction = clip(correction, work[LEAST, t], work[MOST, t])
        out[t] = -correction


@inner
def beyond_steps(values: Floats, most: float, work: Floats, out: Floats) -> None:
    """For |value - the one before| ≤ `most`.

    The way forward follows the slope of the least sum of squares up to t, and notes where it is 0.
    The knots below that root are stacked from the left of `work` and those above from the right.
    Each period moves the two stacks apart by `most`, which is kept as `moved`.
    """
    below, above, end = 0, work.shape[1], work.shape[1]
    root, slope, moved = values[0], 1.0, 0.0
    out[0] = root
    for t in range(1, values.size):
        above -= 1
        work[PLACE, below], work[PLACE, above] = root + moved, root - moved
        work[BEND, below] = work[BEND, above] = slope
        below += 1
        moved += most
        slope, height = 1.0, root - values[t]
        while below > 0 and height + slope * (work[PLACE, below - 1] - moved - root) > 0.0:
            below, above = below - 1, above - 1
            knot, bend = work[PLACE, below] - moved, work[BEND, below]
            work[PLACE, above], work[BEND, above] = knot - moved, -bend
            root, height, slope = knot, height + slope * (knot - root), slope + bend
        while above < end and height + slope * (work[PLACE, above] + moved - root) < 0.0:
            knot, bend = work[PLACE, above] + moved, work[BEND, above]
            work[PLACE, below], work[BEND, below] = knot + moved, -bend
            below, above = below + 1, above + 1
            root, height, slope = knot, height + slope * (knot - root), slope + bend
        root = out[t] = root - height / slope
    for t in range(values.size - 1, -1, -1):
        root = clip(out[t], root - most, root + most)
        out[t] = values[t] - root
