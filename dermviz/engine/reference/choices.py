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

Watch = Callable[[float], bool | None]
"""It is told the gap again and again, and can end the search by answering True."""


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
    watch: Watch | None = None,
    nodes: int = 2**31 - 1,
) -> Choice:
    """Solve the programme that the parts share, until `gap` or for `seconds`. `start` holds values
    of whole variables to try first, or NaN."""
    search = _Search(parts, gap, seconds, watch)
    free = np.full(search.programme.low.size, np.nan)
    relaxed = search.linear(free, search.end)[0]
    if relaxed.values is None:
        return Choice(bound=relaxed.bound)
    search.best = Choice(bound=relaxed.bound)
    # The relaxation is whole in most places. Searching only the rest soon comes close.
    settled = np.isclose(relaxed.values, relaxed.values.round(), atol=1e-6)
    search.branch(np.where(settled, relaxed.values, np.nan), min(nodes, _NODES))
    search.consider(free if start is None else start)
    search.branch(None, nodes)
    return search.best


class _Search:
    def __init__(
        self, parts: Sequence[MixedDispatch], gap: float, seconds: float, watch: Watch | None
    ) -> None:
        self.parts, self.programme, self.gap, self.watch = parts, parts[0].programme, gap, watch
        self.best, self.end = Choice(), time.monotonic() + seconds
        # What was found just in time is still worth checking.
        self._last_check = self.end + max(seconds / 4, 1.0)

    def _tighten(self, values: Floats) -> tuple[bool, float]:
        """Whether rows had to join, and the true cost."""
        cost = float(self.programme.cost @ values)
        tolerance = max(self.gap * abs(cost) / 5, _NO_COST) / len(self.parts)
        missed = [part.add_tangents(values, tolerance) for part in self.parts]
        broken = [part.add_broken_rows(values) for part in self.parts]
        return any(broken) or max(missed) > tolerance, cost + sum(missed)

    def linear(self, held: Floats, end: float) -> tuple[Answer, float]:
        """The relaxation's answer once it keeps all rows, and its true cost."""
        while True:
            found = self.programme.solve(end - time.monotonic(), held=held, relaxed=True)
            if found.values is None:
                return found, math.inf
            again, cost = self._tighten(found.values)
            if not again:
                return found, cost

    def consider(self, held: Floats) -> None:
        """Keep the dispatch for these whole values, if it is the best. An open direction follows
        the sign of the relaxation's power."""
        (values, _), cost = self.linear(held, self._last_check)
        if values is not None and np.isnan(held[self.programme.whole]).any():
            for part in self.parts:
                values[part.supplies] = part.problem.by_unit(values[part.supply])[part.one_way] >= 0
            self.consider(values)
        elif cost < self.best.cost:
            self.best = self.best._replace(values=values, cost=cost)

    def branch(self, held: Floats | None, nodes: int) -> None:
        """With values `held`, only a part is searched, and its bound says nothing of the rest."""

        def report(cost: float, bound: float) -> bool:
            bound = max(self.best.bound, bound if held is None else -math.inf)
            if self.watch and self.watch(Choice(None, min(cost, self.best.cost), bound).gap):
                self.end = -math.inf
            return self.end == -math.inf

        options = {"mip_rel_gap": 0.8 * self.gap, "mip_abs_gap": _NO_COST / 2}
        again, options["mip_max_nodes"] = True, nodes
        while again and self.best.gap > self.gap and (left := self.end - time.monotonic()) > 0:
            start = self.best.values if held is None else None
            found = self.programme.solve(left, held, start=start, watch=report, options=options)
            if held is None:
                self.best = self.best._replace(bound=max(self.best.bound, found.bound))
            if found.values is None:
                return
            again = self._tighten(found.values)[0]
            self.consider(found.values)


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
    best = choose([part], _GAP, seconds, nodes=_NODES)
    if best.values is None:
        return None
    (low, high), supplies = problem.unit_limits.copy(), best.values[part.supplies] > 0.5
    low[concave] = np.where(supplies, 0.0, low[concave])
    high[concave] = np.where(supplies, high[concave], 0.0)
    directed = Problem(problem.stretch, np.array([low, high]))
    directed.lines = problem.lines
    return Directed(directed, concave, best.gap)
