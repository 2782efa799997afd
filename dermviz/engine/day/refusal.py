"""Why a day cannot be met: the first period that fails, by how many MW, and what binds."""

from bisect import bisect_left

import numpy as np
from scipy import sparse

from dermviz.engine.arrays import Floats
from dermviz.engine.day.limits import DayLimits
from dermviz.engine.day.powers import Powers
from dermviz.engine.day.programme import Programme, Solution
from dermviz.engine.rows.central import EASE_THE_LINES, NO_ROOM
from dermviz.engine.rows.chains import STEPS, SUMS
from dermviz.model.names import listed
from dermviz.model.numbers import significant

# MW that are missing, and MW per MW that a limit holds back, below which it is rounding.
_UNMET = _BINDS = 1e-5


def why_unmet(programme: Programme, powers: Powers, limits: DayLimits) -> str:
    """Periods are met in order, as far as they can be, with no regard to those that follow."""
    periods, rows = programme.periods, np.arange(programme.lower.size)
    period_of = np.full(rows.size, -1)
    period_of[:periods] = rows[:periods]
    programme.by_line(period_of)[:] = rows[:periods, None]

    def up_to(last: int, soft: bool = False) -> Solution | None:
        later = period_of > last
        lower, upper = programme.lower.copy(), programme.upper.copy()
        lower[later], upper[later] = -np.inf, np.inf
        cost = programme.cost
        nothing = cost._replace(
            curvature=sparse.csr_array(cost.curvature.shape), slope=0 * cost.slope
        )
        # Where a line and the balance could both give way, the line is the cause to name.
        give = soft * (period_of == last) * np.where(rows < periods, 2.0, 1.0)
        return programme.solve(nothing, lower, upper, give)

    first = bisect_left(range(-1, periods), True, key=lambda last: not up_to(last)) - 1
    found = up_to(first, soft=True) if first < periods else None
    if found:
        beyond = found.values - np.clip(found.values, programme.lower, programme.upper)
        beyond[np.abs(beyond) <= _UNMET] = 0.0
        if first < 0 and programme.by_chain(beyond).any():
            return _own_limits(programme.by_chain(beyond), powers, limits)
        if first >= 0 and beyond[period_of == first].any():
            fault = _fault(programme, first, beyond)
            causes, remedies = _binding(programme.by_chain(found.tolls), powers, limits)
            return (
                f"The day cannot be met: in {powers.day.name_of(first)} {fault}{causes}. {remedies}"
            )
    return NO_ROOM


def _fault(programme: Programme, period: int, beyond: Floats) -> str:
    faults, over = [], np.abs(programme.by_line(beyond)[period])
    if spare := beyond[period]:
        way = "above" if spare > 0 else "short of"
        faults.append(f"supply is at best {significant(abs(spare), 4)} MW {way} the demand")
    if over.any():
        names = [programme.lines[0].names[line] for line in np.flatnonzero(over).tolist()]
        who = f"lines {listed(names)} are" if names[1:] else f"line {listed(names)} is"
        in_all = " in all" * (len(names) > 1)
        faults.append(f"{who} overloaded by at least {significant(over.sum(), 4)} MW{in_all}")
    return " and ".join(faults)


def _binding(tolls: Floats, powers: Powers, limits: DayLimits) -> tuple[str, str]:
    causes, remedies = [], []
    for kind, what, remedy in (
        (STEPS, "the ramp limit", "Allow a faster ramp"),
        (SUMS, "the stored energy", "Store more energy"),
    ):
        binds = (limits.chains.kind == kind) & (np.abs(tolls) > _BINDS).any(axis=1)
        if names := [powers.units[place].id for place in limits.owner[binds].tolist()]:
            causes.append(f"{what} of {listed(names)}")
            remedies.append(remedy)
            if kind == SUMS:
                causes[-1] += (
                    " (a battery must stay within its capacity, and end as it began or above)"
                )
    if not causes:
        return "", EASE_THE_LINES
    return (
        f", because of {' and '.join(causes)}",
        f"{remedies[0]}, add a unit, or flatten the profile.",
    )


def _own_limits(beyond: Floats, powers: Powers, limits: DayLimits) -> str:
    chain, period = np.unravel_index(np.abs(beyond).argmax(), beyond.shape)
    miss, day = abs(beyond[chain, period]), powers.day
    what = f"its ramp limit by {significant(miss, 4)} MW"
    if limits.chains.kind[chain] == SUMS:
        what = f"the limits of its stored energy by {significant(miss * day.hours, 4)} MWh"
    return (
        f'The day cannot be met: whatever the demand, "{powers.units[limits.owner[chain]].id}" '
        f"breaks {what} in {day.name_of(int(period))}. Widen its min and max, or that limit."
    )
