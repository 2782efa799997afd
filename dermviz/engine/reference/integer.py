"""A mixed-integer linear programme that grows by arrays of variables and rows, solved by HiGHS."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from dermviz.engine.arrays import Floats, Places

ZERO, ONE = 0, 1
"""Two variables that are fixed, to stand wherever a constant is needed."""

Term = tuple[Any, Places]
"""Weights and variables: one of each for each row, or a sparse matrix that multiplies them."""


class Answer(NamedTuple):
    """The best values, if any were found. None cost less than `bound`; it is ∞ if none exist."""

    values: Floats | None
    bound: float


class IntegerProgramme:
    def __init__(self) -> None:
        self.low, self.high = np.array([0.0, 1.0]), np.array([0.0, 1.0])
        self.cost, self.whole = np.zeros(2), np.zeros(2, dtype=bool)
        self._rows: list[tuple[Any, Floats, Floats]] = []

    def add(self, low: ArrayLike, high: ArrayLike, *, whole: bool = False) -> Places:
        """New variables, in the shape of their bounds."""
        low, high = np.broadcast_arrays(low, high)
        self.low, self.high = np.append(self.low, low), np.append(self.high, high)
        self.cost = np.append(self.cost, np.zeros(low.size))
        self.whole = np.append(self.whole, np.full(low.size, whole))
        return np.arange(self.low.size - low.size, self.low.size).reshape(low.shape)

    def charge(self, costs: ArrayLike, variables: Places) -> None:
        np.add.at(self.cost, variables, costs)

    def require(self, lower: ArrayLike, upper: ArrayLike, *terms: Term) -> None:
        """lower ≤ the sum of the terms ≤ upper."""
        parts = []
        for weights, variables in terms:
            count, dense = variables.size, not sparse.issparse(weights)
            each = np.broadcast_to(weights if dense else 1.0, variables.shape).ravel()
            entries = each.astype(float), variables.ravel(), np.arange(count + 1)
            picked = sparse.csr_array(entries, (count, self.low.size))
            parts.append(picked if dense else sparse.csr_array(weights @ picked))
        matrix = sum(parts[1:], parts[0])
        lower, upper = (np.broadcast_to(np.ravel(x), matrix.shape[:1]) for x in (lower, upper))
        self._rows.append((matrix, lower, upper))

    def solve(
        self,
        seconds: float,
        held: Floats | None = None,
        relaxed: bool = False,
        start: Floats | None = None,
        watch: Callable[[float, float], bool] | None = None,
        options: Mapping[str, float] | None = None,
    ) -> Answer:
        """Whole variables are `held` at these values, where they are not NaN. The rest may be
        `relaxed`. `watch` hears the best cost and the bound; True from it stops the search."""
        import highspy

        for matrix, _, _ in self._rows:
            matrix.resize(matrix.shape[0], self.low.size)
        matrices, lower, upper = zip(*self._rows, strict=True)
        rows, low, high = sparse.vstack(matrices, "csr"), self.low.copy(), self.high.copy()
        if held is not None:
            fixed = np.flatnonzero(self.whole & ~np.isnan(held))
            low[fixed] = high[fixed] = held[fixed].round()
        highs, whole = highspy.Highs(), self.whole & (not relaxed)
        settings = {"output_flag": False, "time_limit": max(seconds, 0.0), **(options or {})}
        for name, value in settings.items():
            highs.setOptionValue(name, value)
        sizes, entries = (low.size, rows.shape[0], rows.nnz), (rows.indptr, rows.indices, rows.data)
        layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
        bounds = low, high, np.concatenate(lower), np.concatenate(upper)
        highs.passModel(*sizes, *layout, self.cost, *bounds, *entries, whole.astype(np.int32))
        if start is not None:
            highs.setSolution(start.size, np.arange(start.size), start)
        if watch:
            highs.cbMipInterrupt.subscribe(
                lambda event: event.interrupt(
                    watch(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
                )
            )
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus().name
        if watch and status == "kSolveError":  # HiGHS turns Ctrl-C in a callback into this.
            raise RuntimeError("The search by HiGHS was interrupted, or failed.")
        if "Infeasible" in status:
            return Answer(None, np.inf)
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        least = info.objective_function_value if status == "kOptimal" else -np.inf
        return Answer(values, info.mip_dual_bound if whole.any() else least)
