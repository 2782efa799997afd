"""A day as one sparse quadratic programme."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine.arrays import Floats
from dermviz.engine.dispatch import SupplyCurve
from dermviz.engine.grid.lines import Lines
from dermviz.engine.rows.central import solved
from dermviz.engine.rows.chains import LOWER, SUMS, UPPER, Chains

# MW. Less than this outside a limit is the solver's rounding.
_ROUNDING = 1e-7
_ADDED_IN_A_PERIOD = 10


class Solution(NamedTuple):
    """Tolls, values and what was given way are by row of the programme."""

    offers: Floats
    supply: Floats
    marginal: Floats
    values: Floats
    tolls: Floats


class Objective(NamedTuple):
    """½ oᵀ·curvature·o + slope·o, over offers o between `low` and `high`."""

    curvature: Any
    slope: Floats
    low: Floats
    high: Floats


class Programme:
    """Its rows are the periods' balances, then the chains' rows, then each period's lines.

    A line's row is dense, so it joins only once a solution has broken it. A running sum is a
    variable of its own, which keeps the chains' rows sparse.
    """

    def __init__(
        self, curve: SupplyCurve, demands: Floats, chains: Chains, lines: Sequence[Lines]
    ) -> None:
        self.curve, self.lines, self.periods = curve, lines, demands.size
        self.size = curve.fleet.low.size
        self.first_line = self.periods * (1 + chains.kind.size)
        self.lower, self.upper = (
            np.concatenate([demands, chains.limits[:, side].ravel(), *of_lines])
            for side, of_lines in (
                (LOWER, [each.lower for each in lines]),
                (UPPER, [each.upper for each in lines]),
            )
        )
        count = curve.owner.size
        self.to_supply = sparse.csr_array(
            (np.ones(count), (curve.owner, np.arange(count))), (self.size, count)
        )
        self._on_supply, self._on_sums, self._summing = _balances_and_chains(chains, self.size)
        self._watched = np.zeros(0, np.intp)

    @property
    def cost(self) -> Objective:
        curve = self.curve
        return Objective(sparse.diags_array(curve.curvature), curve.beta, curve.low, curve.high)

    def by_chain(self, values: Floats) -> Floats:
        return values[self.periods : self.first_line].reshape(-1, self.periods)

    def by_line(self, values: Floats) -> Floats:
        return values[self.first_line :].reshape(self.periods, -1)

    def solve(
        self, aim: Objective, lower: Floats, upper: Floats, give: Floats | None = None
    ) -> Solution | None:
        """None if there is none. A row whose `give` is not 0 may be broken at that cost."""
        while found := self._solve_once(aim, lower, upper, give):
            excess = np.maximum(found.values - upper, lower - found.values)
            excess[self._watched] = 0.0
            by_line = self.by_line(excess)
            worst = np.argsort(-by_line, axis=1, kind="stable")[:, :_ADDED_IN_A_PERIOD]
            rows = self.first_line + worst + by_line.shape[1] * np.arange(self.periods)[:, None]
            if not (broken := rows[excess[rows] > _ROUNDING]).size:
                return found
            self._watched = np.union1d(self._watched, broken)
        return None

    def _flows(self, supply: Floats) -> Floats:
        by_period = zip(self.lines, supply.reshape(self.periods, -1), strict=False)
        return np.concatenate([np.zeros(0), *(lines.values(part) for lines, part in by_period)])

    def _line_rows(self) -> Any:
        if not self._watched.size:
            return sparse.csr_array((0, self.size))
        period, line = np.divmod(self._watched - self.first_line, self.lines[0].lower.size)
        distinct, which = np.unique(line, return_inverse=True)
        entries = self.lines[0].matrix(distinct)[which]
        width = entries.shape[1]
        columns = (width * period[:, None] + np.arange(width)).ravel()
        starts = width * np.arange(line.size + 1)
        return sparse.csr_array((entries.ravel(), columns, starts), (line.size, self.size))

    def _solve_once(
        self, aim: Objective, lower: Floats, upper: Floats, give: Floats | None
    ) -> Solution | None:
        rows = np.append(np.arange(self.first_line), self._watched)
        offset = np.append(np.zeros(self.first_line), self._flows(np.zeros(self.size)))[rows]
        from_supply, from_sums = self._summing
        sums = from_sums.shape[0]
        on_supply = sparse.vstack([self._on_supply, self._line_rows(), from_supply], "csr")
        no_sums = sparse.csr_array((self._watched.size, sums))
        on_sums = sparse.vstack([self._on_sums, no_sums, from_sums])
        soft = np.flatnonzero(give[rows]) if give is not None else np.zeros(0, np.intp)
        slack = sparse.eye_array(rows.size + sums, format="csc")[:, soft]
        slack_cost = np.tile(give[rows[soft]], 2) if give is not None else np.zeros(0)
        free, extra = np.full(sums, np.inf), sums + slack_cost.size
        result = _solve(
            Objective(
                sparse.block_diag([aim.curvature, sparse.csr_array((extra, extra))]),
                np.concatenate([aim.slope, np.zeros(sums), slack_cost]),
                np.concatenate([aim.low, -free, np.zeros(slack_cost.size)]),
                np.concatenate([aim.high, free, np.full(slack_cost.size, np.inf)]),
            ),
            sparse.hstack([on_supply @ self.to_supply, on_sums, slack, -slack], "csc"),
            *(np.append(side[rows] - offset, np.zeros(sums)) for side in (lower, upper)),
        )
        if result is None:
            return None
        point, duals = result
        offers, summed = np.split(point, [aim.slope.size, aim.slope.size + sums])[:2]
        supply, tolls = self.to_supply @ offers, np.zeros(lower.size)
        tolls[rows] = duals[: rows.size]
        values = np.append(self._on_supply @ supply + self._on_sums @ summed, self._flows(supply))
        return Solution(offers, supply, -(on_supply.T @ duals), values, tolls)


def _balances_and_chains(chains: Chains, size: int) -> tuple[Any, Any, tuple[Any, Any]]:
    """Their rows on the supplies and on the running sums, and the rows that define those sums."""
    count, _, periods = chains.limits.shape
    each, width = sparse.eye_array(periods), size // periods
    step = each - sparse.eye_array(periods, k=-1)
    k, t, part = np.indices((count, periods, 2)).reshape(3, -1)
    entries = chains.weights[k, part], (k * periods + t, t * width + chains.columns[k, part])
    sequences = sparse.csr_array(entries, (count * periods, size))
    sequences.eliminate_zeros()
    summed = np.repeat(chains.kind == SUMS, periods)
    steps = sparse.csr_array(sparse.kron(sparse.eye_array(count), step))
    on_supply = [
        sparse.kron(each, np.ones((1, width))),
        sparse.diags_array(1.0 * ~summed) @ steps @ sequences,
    ]
    on_sums = sparse.eye_array(periods + summed.size, format="csc")[
        :, periods + np.flatnonzero(summed)
    ]
    defining = -sequences[summed], steps[summed][:, summed]
    return sparse.vstack(on_supply, "csr"), on_sums, defining


def _solve(
    aim: Objective, matrix: Any, lower: Floats, upper: Floats
) -> tuple[Floats, Floats] | None:
    """The best point within lower ≤ matrix · point ≤ upper, and a toll for each row."""
    # What cannot move has no interior, which an interior-point method needs.
    moves: NDArray[np.bool_] = aim.high > aim.low
    point = np.where(moves, 0.0, aim.low)
    base, curvature = matrix @ point, sparse.csr_array(aim.curvature)
    rows = sparse.vstack([matrix[:, moves], sparse.eye_array(int(moves.sum()))], "csr")
    lower, upper = np.append(lower - base, aim.low[moves]), np.append(upper - base, aim.high[moves])
    equal = lower == upper
    sides = [(equal, 1, upper)]
    sides += [(~equal & np.isfinite(end), way, end) for way, end in ((1, upper), (-1, lower))]
    result = solved(
        sparse.triu(curvature[moves][:, moves], format="csc"),
        (aim.slope + curvature @ point)[moves],
        sparse.vstack([way * rows[which] for which, way, _ in sides], "csc"),
        np.concatenate([way * end[which] for which, way, end in sides]),
        int(equal.sum()),
    )
    if result is None:
        return None
    point[moves], tolls = result.x, np.zeros(lower.size)
    ends = np.cumsum([which.sum() for which, *_ in sides])
    for (which, way, _), duals in zip(sides, np.split(np.array(result.z), ends), strict=False):
        tolls[which] += way * duals
    return point, tolls[: base.size]
