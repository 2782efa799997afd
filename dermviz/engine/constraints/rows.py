"""The rows of all kinds, side by side: the programme, the monitor and the verdict read these."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.constraints import KINDS
from dermviz.engine.constraints.kinds import Chains, Constraint, SharedRows
from dermviz.engine.problem.problem import Problem

_MOST_KINDS = 64


class Rows:
    """`lower` and `upper` are by period and row. The first `chained` rows are those of chains."""

    def __init__(self, problem: Problem, kinds: Iterable[type[Constraint]] | None = None) -> None:
        """Of these kinds, or else of all that apply."""
        kinds = [kind for kind in KINDS if kind.applies(problem)] if kinds is None else kinds
        made = [kind(problem) for kind in kinds]
        self.problem = problem
        self.chains = [each for each in made if isinstance(each, Chains)]
        self.shared = [each for each in made if isinstance(each, SharedRows)]
        self.constraints: list[Constraint] = [*self.chains, *self.shared]
        self._starts = list(accumulate((len(each.names) for each in self.constraints), initial=0))
        self.chained, self.count = self._starts[len(self.chains)], self._starts[-1]
        self.lower, self.upper = np.empty((2, problem.periods, self.count))
        self.tolerance, self.keys = np.empty(self.count), np.empty(self.count, np.intp)
        for each, span in self:
            self.lower[:, span], self.upper[:, span] = each.lower, each.upper
            self.tolerance[span] = each.tolerance
            self.keys[span] = each.keys * _MOST_KINDS + KINDS.index(type(each))

    def __iter__(self) -> Iterator[tuple[Constraint, slice]]:
        """Each constraint, and where its rows stand."""
        return zip(self.constraints, map(slice, self._starts, self._starts[1:]), strict=True)

    def span_of(self, kind: type[Constraint]) -> slice | None:
        return next((span for each, span in self if isinstance(each, kind)), None)

    def values(self, supply: Floats) -> Floats:
        """By period and row, from all powers in MW."""
        supply = self.problem.by_period(supply)
        return np.hstack([supply[:, :0], *(each.values(supply) for each in self.constraints)])

    def excess(self, supply: Floats) -> Floats:
        """By period and row, how far each is outside its limits; negative inside them."""
        values = self.values(supply)
        return np.maximum(values - self.upper, self.lower - values)

    def kept_by(self, supply: Floats, tolerances: float = 1.0) -> bool:
        return not self.count or not (self.excess(supply) > tolerances * self.tolerance).any()

    def matrix(self, rows: Places) -> Floats:
        """By row and power of a period, for these shared rows. A row may be listed many times."""
        distinct, which = np.unique(rows, return_inverse=True)
        matrix = np.empty((distinct.size, self.problem.width))
        for each, span in self:
            own = (span.start <= distinct) & (distinct < span.stop)
            if isinstance(each, SharedRows) and own.any():
                matrix[own] = each.matrix(distinct[own] - span.start)
        return matrix[which]

    def of_chains(self) -> tuple[Places, Floats, Floats]:
        """By row of a chain: its two powers, their weights, and 1 if it limits running sums."""
        columns, weights = np.empty((self.chained, 2), np.intp), np.empty((self.chained, 2))
        sums = np.empty(self.chained)
        for each, span in self:
            if isinstance(each, Chains):
                columns[span], weights[span], sums[span] = each.columns, each.weights, each.sums
        return columns, weights, sums
