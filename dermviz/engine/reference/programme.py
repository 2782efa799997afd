"""The one central programme: all periods and all rows, over the blocks of the supply curve."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.reference.quadratic import Objective, minimise
from dermviz.engine.reference.supply_curve import SupplyCurve

# In a row's tolerances. Less than this outside a limit is the solver's rounding.
ROUNDING = 1e-5
# The most broken rows that join at once: in all, but at least so many in each period.
_ADDED, _ADDED_IN_A_PERIOD = 60, 10


class Solution(NamedTuple):
    """`values` and `tolls` are laid out like the programme's `lower`."""

    blocks: Floats
    supply: Floats
    marginal: Floats
    """By power, the price of energy less the tolls that it pays, in $/MWh."""
    values: Floats
    tolls: Floats


class Programme:
    """`lower` and `upper` have a line for each period: its balance first, and then its rows.

    A shared row is dense, so it joins only once a solution has broken it. A running sum is a
    variable of its own, which keeps the chains' rows sparse.
    """

    def __init__(self, rows: Rows, curve: SupplyCurve, power: float, price: float) -> None:
        """`power` and `price` are typical ones, in MW and $/MWh."""
        self.rows, self.problem, self.curve = rows, rows.problem, curve
        self.cost = Objective(
            sparse.diags_array(curve.curvature), curve.beta, curve.low, curve.high, power, price
        )
        self.lower = np.column_stack([self.problem.demands, rows.lower])
        self.upper = np.column_stack([self.problem.demands, rows.upper])
        count = curve.owner.size
        self.to_supply = sparse.csr_array(
            (np.ones(count), (curve.owner, np.arange(count))), (self.problem.size, count)
        )
        self._always = 1 + rows.chained
        self._on_supply, self._on_sums, self._equations = _balances_and_chains(rows)
        self._offsets = self._values(np.zeros(self.problem.size))
        self._joined = np.zeros(self.lower.shape, dtype=bool)

    def solve(
        self, aim: Objective, lower: Floats, upper: Floats, give: Floats | None = None
    ) -> Solution | None:
        """None if there is none. A row whose `give` is not 0 may be broken at that cost."""
        give = np.zeros(lower.shape) if give is None else give
        while found := self._solve_once(aim, lower, upper, give):
            if not self.take_in(np.maximum(found.values - upper, lower - found.values)[:, 1:]):
                return found
        return None

    def hold(self, groups: Places, supply: Floats) -> None:
        """Let each group of powers supply just what it does in `supply`. `groups` is by power."""
        members = sparse.csr_array((np.ones(groups.size), (groups, np.arange(groups.size))))
        on_supply, on_sums, totals = self._equations
        no_sums = sparse.csr_array((members.shape[0], on_sums.shape[1]))
        stacked = sparse.vstack([on_supply, members]), sparse.vstack([on_sums, no_sums])
        self._equations = *stacked, np.append(totals, members @ supply)

    def take_in(self, excess: Floats) -> bool:
        """Let the most broken shared rows join, from their excess by period. False if none is."""
        joined = self._joined[:, self._always :]
        excess = np.where(joined, 0.0, (excess / self.rows.tolerance)[:, self.rows.chained :])
        most = max(_ADDED // self.problem.periods, _ADDED_IN_A_PERIOD)
        worst = np.argsort(-excess, axis=1, kind="stable")[:, :most]
        period, rank = np.nonzero(np.take_along_axis(excess, worst, axis=1) > ROUNDING)
        joined[period, worst[period, rank]] = True
        return bool(period.size)

    def _values(self, supply: Floats) -> Floats:
        totals = self.problem.by_period(supply).sum(axis=1)
        return np.column_stack([totals, self.rows.values(supply)])

    def _shared(self, period: Places, row: Places) -> Any:
        width = self.problem.width
        columns = (width * period[:, None] + np.arange(width)).ravel()
        entries = self.rows.matrix(row).ravel(), columns, width * np.arange(row.size + 1)
        return sparse.csr_array(entries, (row.size, self.problem.size))

    def _solve_once(
        self, aim: Objective, lower: Floats, upper: Floats, give: Floats
    ) -> Solution | None:
        period, place = np.nonzero(self._joined)
        place_of_all, period_of_all = np.indices((self._always, len(lower))).reshape(2, -1)
        used = np.append(period_of_all, period), np.append(place_of_all, place)
        from_supply, from_sums, totals = self._equations
        sums, count = from_sums.shape[1], used[0].size
        shared = self._shared(period, place - 1)
        on_supply = sparse.vstack([self._on_supply, shared, from_supply], "csr")
        on_sums = sparse.vstack([self._on_sums, sparse.csr_array((place.size, sums)), from_sums])
        soft = np.flatnonzero(give[used])
        slack = sparse.eye_array(count + totals.size, format="csc")[:, soft]
        extra = sums + 2 * soft.size
        widened = aim._replace(
            curvature=sparse.block_diag([aim.curvature, sparse.csr_array((extra, extra))]),
            slope=np.concatenate([aim.slope, np.zeros(sums), np.tile(give[used][soft], 2)]),
            low=np.concatenate([aim.low, np.full(sums, -np.inf), np.zeros(2 * soft.size)]),
            high=np.append(aim.high, np.full(extra, np.inf)),
        )
        found = minimise(
            widened,
            sparse.hstack([on_supply @ self.to_supply, on_sums, slack, -slack], "csc"),
            np.append(lower[used] - self._offsets[used], totals),
            np.append(upper[used] - self._offsets[used], totals),
        )
        if found is None:
            return None
        blocks, duals = found[0][: aim.slope.size], found[1]
        supply, tolls = self.to_supply @ blocks, np.zeros(lower.shape)
        tolls[used] = duals[:count]
        return Solution(blocks, supply, -(on_supply.T @ duals), self._values(supply), tolls)


def _balances_and_chains(rows: Rows) -> tuple[Any, Any, tuple[Any, Any, Floats]]:
    """Their rows on the supplies and on the running sums, and the equations for those sums."""
    count, periods, width = rows.chained, rows.problem.periods, rows.problem.width
    columns, weights, sums = rows.of_chains()
    each, summed = sparse.eye_array(periods), np.repeat(sums > 0, periods)
    k, t, part = np.indices((count, periods, 2)).reshape(3, -1)
    entries = weights[k, part], (k * periods + t, t * width + columns[k, part])
    sequences = sparse.csr_array(entries, (count * periods, periods * width))
    sequences.eliminate_zeros()
    step = each - sparse.eye_array(periods, k=-1)
    steps = sparse.csr_array(sparse.kron(sparse.eye_array(count), step))
    balances = sparse.kron(each, np.ones((1, width)))
    on_supply = sparse.vstack([balances, sparse.diags_array(1.0 * ~summed) @ steps @ sequences])
    on_sums = sparse.eye_array(periods + summed.size, format="csc")
    defining = -sequences[summed], steps[summed][:, summed], np.zeros(summed.sum())
    return on_supply.tocsr(), on_sums[:, periods + np.flatnonzero(summed)], defining
