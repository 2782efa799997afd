"""Why no dispatch keeps the rows: the first period that fails, by how much, and what binds."""

from bisect import bisect_left

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.constraints.kinds import Chains, SharedRows
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.reference.programme import Programme, Solution
from dermviz.model.errors import InputError
from dermviz.model.names import listed
from dermviz.model.numbers import count, significant

# What is missing, and MW per MW that a limit holds back, below which it is rounding.
_UNMET = _BINDS = 1e-5
_MOST_NAMED = 5

NO_ROOM = (
    "The central optimum could not be found: the limits leave next to no room, or the numbers "
    "differ too widely in size. Ease the tightest limit a little."
)


class Unmeetable(InputError):
    """No dispatch keeps the shared rows. `excess` is the least sum by which they are broken."""

    def __init__(self, message: str, excess: float = 0.0) -> None:
        super().__init__(message)
        self.excess = excess


def refusal(programme: Programme) -> InputError:
    """Periods are met in order, as far as they can be, with no regard to those that follow."""
    rows, problem, place = programme.rows, programme.problem, programme.problem.stretch.place
    # Where a shared row and the balance could both give way, the row is the cause to name.
    of_balance = [2.0 if rows.chained else 0.0]
    give = np.concatenate([of_balance, np.zeros(rows.chained), np.ones(rows.count - rows.chained)])
    of_periods, of_chains = np.ones(give.size, dtype=bool), slice(1, 1 + rows.chained)
    of_periods[of_chains] = False
    period, cost = np.arange(problem.periods)[:, None], programme.cost
    nothing = cost._replace(curvature=0 * cost.curvature, slope=0 * cost.slope, typical_slope=1.0)

    def up_to(last: int, soft: bool = False) -> Solution | None:
        later = (period > last) & of_periods
        lower = np.where(later, -np.inf, programme.lower)
        upper = np.where(later, np.inf, programme.upper)
        giving = (period == last) * give if last >= 0 else np.ones(lower.shape) * ~of_periods
        return programme.solve(nothing, lower, upper, soft * giving)

    candidates = range(-1 if rows.chained else 0, problem.periods - 1)
    first = candidates.start + bisect_left(candidates, True, key=lambda last: not up_to(last))
    if found := up_to(first, soft=True):
        beyond = found.values - np.clip(found.values, programme.lower, programme.upper)
        beyond[np.abs(beyond) <= _UNMET] = 0.0
        if first < 0 and beyond[:, of_chains].any():
            return InputError(place + _whatever_the_demand(rows, np.abs(beyond[:, 1:])))
        if first >= 0 and beyond[first, of_periods].any():
            over, when = np.abs(beyond[first, 1:]), _name_of(rows, first)
            if rows.chained:
                faults = " and ".join(_faults(rows, beyond[first, 0], over))
                causes = _causes(rows, found.tolls[:, 1:], over)
                return InputError(f"{place}The day cannot be met: in {when} {faults}{causes}")
            when = when and f"{when.capitalize()}: "
            return Unmeetable(place + when + _broken_least(rows, over), float(over.sum()))
    return InputError(place + NO_ROOM)


def _name_of(rows: Rows, period: int) -> str:
    return day.name_of(period) if (day := rows.problem.day) else ""


def _broken(rows: Rows, over: Floats) -> list[tuple[SharedRows, Floats]]:
    """Each kind of shared row that is broken, with the excess by row in its own unit."""
    return [
        (each, each.per_value * over[span])
        for each, span in rows
        if isinstance(each, SharedRows) and over[span].any()
    ]


def _broken_least(rows: Rows, over: Floats) -> str:
    parts, broken = [], _broken(rows, over)
    for each, excess in broken:
        worst = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
        named = [
            f'"{each.names[row]}" by {significant(excess[row], 4)} {each.unit}'
            for row in worst[:_MOST_NAMED]
        ]
        if rest := worst[_MOST_NAMED:]:
            amount = significant(excess[rest].sum(), 4)
            named.append(f"{len(rest):,} more by {amount} {each.unit} in all")
        parts.append(f"{each.breaks} {count(len(worst), each.noun)}: {', '.join(named)}")
    return (
        f"No dispatch keeps the {' and '.join(each.noun for each, _ in broken)} limits. The one "
        f"that breaks them least {'; and '.join(parts)}. {broken[0][0].advice}"
    )


def _faults(rows: Rows, spare: float, over: Floats) -> list[str]:
    way = "above" if spare > 0 else "short of"
    faults = [f"supply is at best {significant(abs(spare), 4)} MW {way} the demand"] * bool(spare)
    for each, excess in _broken(rows, over):
        names = [each.names[row] for row in np.flatnonzero(excess).tolist()]
        s, are, in_all = ("s", "are", " in all") if names[1:] else ("", "is", "")
        faults.append(
            f"{each.noun}{s} {listed(names)} {are} {each.broken} by at least "
            f"{significant(excess.sum(), 4)} {each.unit}{in_all}"
        )
    return faults


def _causes(rows: Rows, tolls: Floats, over: Floats) -> str:
    """The chains that bind, and the advice."""
    causes, advice = list[str](), ""
    for each, span in rows:
        binding = np.flatnonzero((np.abs(tolls[:, span]) > _BINDS).any(axis=0)).tolist()
        if isinstance(each, Chains) and binding:
            names = listed([each.names[row] for row in binding])
            causes.insert(0, each.cause.format(names))
            advice = f"{each.advice}, add a unit, or flatten the profile."
    if causes:
        return f", because of {' and '.join(causes)}. {advice}"
    shared = [each for each, _ in _broken(rows, over)] or rows.shared
    return f". {shared[0].advice}" if shared else "."


def _whatever_the_demand(rows: Rows, beyond: Floats) -> str:
    row, period = divmod(int(beyond[:, : rows.chained].T.argmax()), len(beyond))
    each, span = next((each, span) for each, span in rows if row < span.stop)
    miss = significant(each.per_value * beyond[period, row], 4)
    return (
        f'The day cannot be met: whatever the demand, "{each.names[row - span.start]}" breaks its '
        f"limit on {each.noun} by {miss} {each.unit} in {_name_of(rows, period)}. "
        "Widen its min and max, or that limit."
    )
