"""One stretch's dispatch as part of an integer programme, in which units switch or pick a side."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from dermviz.engine.arrays import Floats, Mask, Places
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.problem.fleet import unit_costs
from dermviz.engine.problem.problem import Problem
from dermviz.engine.reference.integer import ONE, ZERO, IntegerProgramme
from dermviz.engine.reference.supply_curve import SupplyCurve

_FIRST_TANGENTS = 5
# In typical powers: where an absent limit is put. In a row's tolerances: what counts as broken.
_FAR, _BROKEN = 1e3, 0.01
_ADDED_IN_A_PERIOD = 10


class Switches(NamedTuple):
    """Variables by period and unit. A unit that cannot be switched has ONE, ZERO and ZERO."""

    on: Places
    starts: Places
    stops: Places


def typical_power(problem: Problem) -> float:
    """In MW. The variables count in this, so that a home is solved as exactly as a country."""
    limits = np.abs(problem.unit_limits)
    sizes = limits[np.isfinite(limits) & (limits > 0)]
    each = np.abs(problem.demands).max() / len(problem.units)
    return float(each or (np.quantile(sizes, 0.25, method="lower") if sizes.size else 1.0))


class MixedDispatch:
    """A MW is `1 / size`, and a $/h costs `worth`. Shared rows and tangents join when needed."""

    def __init__(
        self,
        programme: IntegerProgramme,
        rows: Rows,
        one_way: Mask,
        worth: float,
        switches: Switches | None = None,
    ) -> None:
        """`one_way` says by period and unit where it must either supply or take."""
        problem, curve = rows.problem, SupplyCurve(rows.problem.fleet)
        self.programme, self.rows, self.problem, self.one_way = programme, rows, problem, one_way
        self.size = size = typical_power(problem)
        switches = switches or Switches(*(np.full(one_way.shape, x) for x in (ONE, ZERO, ZERO)))
        on = switches.on[:, problem.owner].ravel()
        least, most = _reach(problem, _FAR * size * len(problem.units))
        low, high, idle = (
            np.clip(each[curve.owner] - curve.base, curve.low, curve.high)
            for each in (least, most, np.zeros(problem.size))
        )
        switched, count = on[curve.owner] != ONE, curve.owner.size
        when_off = np.where(switched, 0.0, low)
        bounds = np.minimum(low, when_off) / size, np.maximum(high, when_off) / size
        self._blocks = blocks = programme.add(*bounds)
        self._on, self.supply = on[curve.owner], programme.add(-np.inf, np.full(on.size, np.inf))
        to_supply = sparse.csr_array((np.ones(count), (curve.owner, np.arange(count))))
        programme.require(0, 0, (to_supply, blocks), (-1, self.supply))
        for edge, way in ((high, 1), (low, -1)):
            k = np.flatnonzero(switched & (edge != 0))
            programme.require(-np.inf, 0, (way, blocks[k]), (-way * edge[k] / size, self._on[k]))
        totals = sparse.kron(sparse.eye_array(problem.periods), np.ones((1, problem.width)))
        self._demands = programme.add(problem.demands / size, problem.demands / size)
        programme.require(0, 0, (totals, self.supply), (-1, self._demands))

        in_blocks = to_supply @ ((curve.beta + curve.curvature * idle / 2) * idle)
        programme.charge(worth * (unit_costs(problem.fleet, to_supply @ idle) - in_blocks), on)
        programme.charge(worth * size * curve.beta, blocks)
        self._bent = np.flatnonzero(curve.curvature > 0)
        self._squares = programme.add(0, np.full(self._bent.size, np.inf))
        programme.charge(worth * size**2 * curve.curvature[self._bent] / 2, self._squares)
        for points in np.linspace(low, high, _FIRST_TANGENTS)[:, self._bent] / size:
            self._add_tangents(np.arange(points.size), points)

        self.supplies = programme.add(0, np.ones(one_way.sum()), whole=True)
        """For each entry of `one_way`: 1 if it may supply, and 0 if it may take."""
        unit = curve.owner // problem.width * one_way.shape[1]
        unit += problem.owner[curve.owner % problem.width]
        of_unit = sparse.csr_array((np.ones(count), (unit, np.arange(count))))[one_way.ravel()]
        takes = curve.base + curve.low < 0
        above, below = (of_unit @ sparse.diags_array(1.0 * side) for side in (~takes, takes))
        most_given, most_taken = above @ high / size, below @ low / size
        programme.require(-np.inf, 0, (above, blocks), (-most_given, self.supplies))
        programme.require(most_taken, np.inf, (below, blocks), (most_taken, self.supplies))
        self._add_chains(switches, to_supply @ low, to_supply @ high)
        self._joined = np.zeros((problem.periods, rows.count - rows.chained), dtype=bool)
        self._offsets = rows.values(np.zeros(problem.size))

    def _add_chains(self, switches: Switches, low: Floats, high: Floats) -> None:
        rows, problem, programme = self.rows, self.problem, self.programme
        columns, weights, sums = rows.of_chains()
        powers = self.supply.reshape(problem.periods, -1)[:, columns]
        before = np.concatenate([np.full_like(powers[:1], ZERO), powers[:-1]])
        lower, upper = (each[:, : rows.chained] / self.size for each in (rows.lower, rows.upper))
        summed = sums > 0
        totals = programme.add(lower[:, summed], upper[:, summed])
        earlier = np.vstack([np.full_like(totals[:1], ZERO), totals[:-1]])
        gains = ((weights[summed, part], powers[:, summed, part]) for part in (0, 1))
        programme.require(0, 0, (-1, totals), (1, earlier), *gains)
        # A step is limited while the unit stays on. It may start to, or stop from, any power.
        on, starts, stops = (each[:, problem.owner[columns[:, 0]]] for each in switches)
        low, high = (problem.by_period(each)[:, columns[:, 0]] / self.size for each in (low, high))
        for way, limit, first, last in ((1, upper, high, low), (-1, lower, low, high)):
            t, k = np.nonzero(np.isfinite(limit) & ~summed)
            programme.require(
                *(-np.inf, 0),
                *((way * weights[k, part], powers[t, k, part]) for part in (0, 1)),
                *((-way * weights[k, part], before[t, k, part]) for part in (0, 1)),
                (-way * limit[t, k], on[t, k]),
                (way * (limit[t, k] - first[t, k]), starts[t, k]),
                (way * last[t - 1, k], stops[t, k]),
            )

    def _add_tangents(self, which: Places, points: Floats) -> None:
        k = self._bent[which]
        terms = (1, self._squares[which]), (-2 * points, self._blocks[k]), (points**2, self._on[k])
        self.programme.require(0, np.inf, *terms)

    def add_tangents(self, values: Floats, tolerance: float) -> float:
        """The cost that the tangents miss at these values. If it is too much, more join there."""
        on = np.maximum(values[self._on[self._bent]], 1e-6)
        points = values[self._blocks[self._bent]] / on
        missed = self.programme.cost[self._squares] * (on * points**2 - values[self._squares])
        if missed.sum() > tolerance:
            worst = np.flatnonzero(missed > tolerance / missed.size)
            self._add_tangents(worst, points[worst])
        return float(missed.sum())

    def add_broken_rows(self, values: Floats) -> bool:
        """Let the shared rows join that these values break most. False if they break none."""
        rows, width = self.rows, self.problem.width
        excess = (rows.excess(self.size * values[self.supply]) / rows.tolerance)[:, rows.chained :]
        excess[self._joined] = 0.0
        worst = np.argsort(-excess, axis=1, kind="stable")[:, :_ADDED_IN_A_PERIOD]
        period, rank = np.nonzero(np.take_along_axis(excess, worst, axis=1) > _BROKEN)
        self._joined[period, worst[period, rank]] = True
        at = period, worst[period, rank] + rows.chained
        columns = (width * period[:, None] + np.arange(width)).ravel()
        entries = rows.matrix(at[1]).ravel(), columns, width * np.arange(period.size + 1)
        matrix = sparse.csr_array(entries, (period.size, self.problem.size))
        lower, upper = ((x[at] - self._offsets[at]) / self.size for x in (rows.lower, rows.upper))
        self.programme.require(lower, upper, (matrix, self.supply))
        return bool(period.size)

    def ignore_from(self, period: int) -> None:
        """Leave out the demand and the shared rows of this period and all later ones."""
        later, self._joined[period:] = self._demands[period:], True
        self.programme.low[later], self.programme.high[later] = -np.inf, np.inf


def _reach(problem: Problem, far: float) -> tuple[Floats, Floats]:
    """By power, finite limits: none can supply more than the demand and all that the rest take."""
    low = problem.by_period(np.clip(problem.fleet.low, -far, 0.0))
    high = problem.by_period(np.clip(problem.fleet.high, 0.0, far))
    demands = problem.demands[:, None]
    least = np.clip(demands - (high.sum(axis=1, keepdims=True) - high), low, 0.0)
    most = np.clip(demands - (low.sum(axis=1, keepdims=True) - low), 0.0, high)
    return least.ravel(), most.ravel()
