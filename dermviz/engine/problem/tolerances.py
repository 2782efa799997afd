"""What "settled" means."""

# Relative to the optimal cost, relative to the price, and in MW.
COST_TOLERANCE = 1e-6
PRICE_TOLERANCE = 1e-4
LIMIT_TOLERANCE = 0.01
# With tolls, the slowest of a day's periods would hold up all the rest for its last digits.
DAY_COST_TOLERANCE, DAY_PRICE_TOLERANCE = 5e-6, 1e-3


def tolerance_for(size: float) -> float:
    """How far a limit of this size may be missed, in its own unit: less for a small one."""
    return min(LIMIT_TOLERANCE, 1e-3 * size or LIMIT_TOLERANCE)
