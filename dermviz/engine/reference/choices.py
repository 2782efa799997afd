"""The cheapest choices that no convex method can make, and the first of them: to buy or to sell."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats, Mask
from dermviz.engine.constraints.kinds import Constraint
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.problem.problem import Problem
from dermviz.engine.reference.integer import Answer, IntegerProgramme
from dermviz.engine.reference.mixed_dispatch import MixedDispatch, typical_power

# In the programme's units of cost, of which a typical unit spends some tens in a period.
_NO_COST = 1e-5
# Nodes end a search in the same place on every machine. The seconds are a last resort.
_GAP, _NODES, _SECONDS, _POWERS_IN_A_SECOND = 1e-6, 300, 8.0, 1500


class Choice(NamedTuple):
    """The best values found, their cost, and the least that any can cost."""

    values: Floats | None = None
    cost: float = math.inf
    bound: float = -math.inf

    @property
    def gap(self) -> float:
        """The share of the cost that better values might save."""
        excess = self.cost - self.bound
        if not math.isfinite(excess):
            return math.inf
        return excess / max(abs(self.cost), abs(self.bound)) if excess > _NO_COST else 0.0


def choose(
    parts: Sequence[MixedDispatch],
    gap: float,
    seconds: float,
    start: Floats | None = None,
    watch: Callable[[float], None] | None = None,
    **options: float,
) -> Choice:
    """Solve the programme that the parts share, until `gap` or for `seconds`. `start` holds values
    of whole variables to try first, or NaN. `watch` is told the gap as it falls."""
    programme, end, best = parts[0].programme, time.monotonic() + seconds, Choice()

    def tightened(values: Floats) -> tuple[bool, float]:
        """Whether rows had to join, and the true cost."""
        cost = float(programme.cost @ values)
        tolerance = max(gap * abs(cost) / 5, _NO_COST) / len(parts)
        missed = [part.add_tangents(values, tolerance) for part in parts]
        broken = [part.add_broken_rows(values) for part in parts]
        return any(broken) or max(missed) > tolerance, cost + sum(missed)

    def linear(held: Floats, until: float) -> tuple[Answer, float]:
        while (found := programme.solve(until - time.monotonic(), held=held)).values is not None:
            again, cost = tightened(found.values)
            if not again:
                return found, cost
        return found, math.inf

    def better(held: Floats) -> Choice:
        # What was found just in time is still worth checking.
        found, cost = linear(held, end + max(seconds / 2, 1.0))
        if found.values is not None and np.isnan(held[programme.whole]).any():
            for part in parts:
                found.values[part.supplies] = part.by_unit(found.values)[part.one_way] >= 0
            return better(found.values)
        return best._replace(values=found.values, cost=cost) if cost < best.cost else best

    def report(cost: float, bound: float) -> None:
        if watch:
            watch(Choice(None, cost, max(bound, best.bound)).gap)

    free = np.full(programme.low.size, np.nan)
    best = best._replace(bound=linear(free, end)[0].bound)
    best, again = better(free if start is None else start), best.bound < math.inf
    options |= {"mip_rel_gap": 0.8 * gap, "mip_abs_gap": _NO_COST / 2}
    while again and best.gap > gap and (left := end - time.monotonic()) > 0:
        found = programme.solve(left, start=best.values, watch=report, options=options)
        best = best._replace(bound=max(best.bound, found.bound))
        if found.values is None:
            break
        again, best = tightened(found.values)[0], better(found.values)
    return best


class Directed(NamedTuple):
    """A convex problem, where by period and unit a direction was `chosen`, and to what gap."""

    problem: Problem
    chosen: Mask
    gap: float


def with_directions(problem: Problem, kinds: Iterable[type[Constraint]] | None) -> Directed | None:
    """Each concave tariff only buys, or only sells. None if no dispatch is found."""
    concave, worth = problem.concave, 1 / typical_power(problem)
    part = MixedDispatch(IntegerProgramme(), Rows(problem, kinds), concave, worth)
    seconds = max(_SECONDS, problem.size / _POWERS_IN_A_SECOND)
    best = choose([part], _GAP, seconds, mip_max_nodes=_NODES)
    if best.values is None:
        return None
    (low, high), supplies = problem.unit_limits.copy(), best.values[part.supplies] > 0.5
    low[concave] = np.where(supplies, 0.0, low[concave])
    high[concave] = np.where(supplies, high[concave], 0.0)
    directed = Problem(problem.stretch, np.array([low, high]))
    directed.lines = problem.lines
    return Directed(directed, concave, best.gap)
