"""The central optimum where rows bind, as a QP that takes in the broken rows until none is left."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine.arrays import Floats
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.headroom import share
from dermviz.engine.rows.source import RowSource, excess_of
from dermviz.model.errors import InputError

# In the rows' own units. Less than this outside a limit is the solver's rounding.
_ROUNDING = 1e-7
_UNMET = 1e-5
_ADDED_AT_ONCE = 60
# Prices that differ by less than this share are equal but for the solver's rounding.
_SAME_PRICE = 1e-7
# The solver can get stuck short of the tightest tolerance, and is then asked for the next.
_TOLERANCES = (1e-11, 1e-9, 1e-8)

EASE_THE_LINES = "Raise a limit, lower the demand, or do not enforce the lines."
NO_ROOM = (
    "The central optimum could not be found: the limits leave next to no room, or the numbers "
    "differ too widely in size. Ease the tightest limit a little."
)


class Unmeetable(Exception):
    """No dispatch keeps all rows. `excess` is by row, for the dispatch that breaks them least."""

    def __init__(self, excess: Floats) -> None:
        super().__init__(excess)
        self.excess = excess


@dataclass(frozen=True)
class Congested(Clearing):
    """`price` is that of energy, and each unit's `marginal` is that less Aᵀ·tolls."""

    solution: Floats
    tolls: Floats
    marginal: Floats
    source: RowSource | None

    @property
    def tied(self) -> bool:
        free = np.count_nonzero(self.most > self.least)
        return bool(free > 1 + np.count_nonzero(self.tolls))

    def supply(self, near: Floats | float = 0.0) -> Floats:
        if not self.tied or np.ndim(near) == 0 or not self.source:
            return self.solution
        size, binding = self.solution.size, np.flatnonzero(self.tolls)
        # Among equally cheap dispatches, the rows with a toll stay where they are.
        held = self.source.values(self.solution)[binding]
        lower, upper = self.source.lower.copy(), self.source.upper.copy()
        lower[binding], upper[binding] = held - _UNMET, held + _UNMET
        nearest = _Offers(np.arange(size), np.ones(size), -np.asarray(near), self.least, self.most)
        found = _Problem(nearest, size, self.demand, self.source, lower, upper).solve(binding)
        return self.solution if found is None else found.supply


class _Offers(NamedTuple):
    owner: NDArray[np.integer]
    curvature: Floats
    beta: Floats
    low: Floats
    high: Floats


class _Solution(NamedTuple):
    supply: Floats
    price: float
    tolls: Floats


def clear_within(curve: SupplyCurve, free: Clearing, source: RowSource) -> Clearing:
    """The cheapest dispatch that keeps the rows: `free` itself, if it is the only one and does."""
    broken = _worst(excess_of(source, free.supply()))
    if not broken.size:
        return _at_the_free_price(free, free.supply(), source) if free.tied else free
    fleet = curve.fleet
    offers = _Offers(curve.owner, curve.curvature, curve.beta, curve.low, curve.high)
    problem = _Problem(offers, fleet.low.size, free.demand, source, source.lower, source.upper)
    found = problem.solve(broken)
    if found is None:
        least = problem.solve(broken, elastic=True)
        if least and (excess := excess_of(source, least.supply)).max() > _UNMET:
            raise Unmeetable(np.where(excess > _UNMET, excess, 0.0))
        raise InputError(NO_ROOM)
    supply = share(np.clip(found.supply, fleet.low, fleet.high), fleet.low, fleet.high, free.demand)
    rounding = _SAME_PRICE * max(abs(found.price), float(np.abs(curve.beta).max()), 1e-6)
    tolls = np.where(np.abs(found.tolls) > rounding, found.tolls, 0.0)
    binding = np.flatnonzero(tolls)
    if not binding.size:
        return _at_the_free_price(free, supply, source)
    marginal = found.price - tolls[binding] @ source.matrix(binding)
    flat = curve.closes - curve.opens <= rounding
    tied = flat & (np.abs(curve.beta - marginal[curve.owner]) <= 10 * rounding)
    taken = curve.offers(marginal[curve.owner], most=False)
    least_of, most_of = (
        np.where(
            np.bincount(curve.owner, tied, supply.size) > 0,
            np.bincount(curve.owner, np.where(tied, end, taken), supply.size),
            supply,
        )
        for end in (curve.low, curve.high)
    )
    prices = found.price, (-np.inf, np.inf)
    return Congested(free.demand, *prices, least_of, most_of, supply, tolls, marginal, source)


def _at_the_free_price(free: Clearing, supply: Floats, source: RowSource) -> Congested:
    """No row binds, but the rows narrow the choice among equally cheap dispatches."""
    tolls, same = np.zeros(source.lower.size), np.full(supply.size, free.price)
    return Congested(**vars(free), solution=supply, tolls=tolls, marginal=same, source=source)


def _worst(excess: Floats) -> NDArray[np.intp]:
    broken = np.flatnonzero(excess > _ROUNDING)
    return broken[np.argsort(-excess[broken], kind="stable")[:_ADDED_AT_ONCE]]


class _Problem(NamedTuple):
    offers: _Offers
    size: int
    demand: float
    source: RowSource
    lower: Floats
    upper: Floats

    def solve(self, rows: NDArray[np.intp], elastic: bool = False) -> _Solution | None:
        """With `elastic`, costs are ignored and the rows are broken as little as can be."""
        while found := self._solve_with(rows, elastic):
            excess = excess_of(self.source, found.supply)
            excess[rows] = 0.0
            if not (more := _worst(excess)).size:
                return found
            rows = np.concatenate([rows, more])
        return None

    def _solve_with(self, rows: NDArray[np.intp], elastic: bool) -> _Solution | None:
        owner, curvature, beta, low, high = self.offers
        # An offer that cannot move has no interior, which an interior-point method needs.
        moves = high > low
        fixed = np.bincount(owner, np.where(moves, 0.0, low), self.size).astype(float)
        owner = owner[moves]
        curvature, beta, low, high = (each[moves] for each in (curvature, beta, low, high))
        matrix, base = self.source.matrix(rows)[:, owner], self.source.values(fixed)[rows]
        count, slacks = owner.size, rows.size if elastic else 0
        eye, give = sparse.eye_array(count, count + slacks), -sparse.eye_array(rows.size, slacks)
        sides = [
            (np.append(np.ones(count), np.zeros(slacks))[None], [self.demand - fixed.sum()]),
            (sparse.hstack([matrix, give]), self.upper[rows] - base),
            (sparse.hstack([-matrix, give]), base - self.lower[rows]),
            (eye.tocsr()[np.isfinite(high)], high[np.isfinite(high)]),
            (-eye.tocsr()[np.isfinite(low)], -low[np.isfinite(low)]),
            (-sparse.eye_array(slacks, count + slacks, k=count), np.zeros(slacks)),
        ]
        result = solved(
            sparse.diags_array(
                np.append(curvature * (not elastic), np.zeros(slacks)), format="csc"
            ),
            np.append(beta * (not elastic), np.ones(slacks)),
            sparse.vstack([sparse.coo_array(part) for part, _ in sides], format="csc"),
            np.concatenate([bound for _, bound in sides]),
        )
        if result is None:
            return None
        duals, tolls = np.array(result.z), np.zeros(self.lower.size)
        tolls[rows] = duals[1 : 1 + rows.size] - duals[1 + rows.size : 1 + 2 * rows.size]
        supply = fixed + np.bincount(owner, np.array(result.x)[:count], self.size)
        return _Solution(supply, -float(duals[0]), tolls)


def solved(curvature: Any, slope: Floats, matrix: Any, bounds: Floats, equal: int = 1) -> Any:
    """Clarabel's result, or None. matrix · x ≤ bounds, with equality in the first `equal` rows."""
    import clarabel

    cones = [clarabel.ZeroConeT(equal), clarabel.NonnegativeConeT(bounds.size - equal)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 1e-7
    for tolerance in _TOLERANCES:
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        result = clarabel.DefaultSolver(curvature, slope, matrix, bounds, cones, settings).solve()
        if str(result.status) in ("Solved", "AlmostSolved"):
            return result
        if "Infeasible" in str(result.status):
            break
    return None
