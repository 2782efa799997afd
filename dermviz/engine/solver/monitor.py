"""The monitor of shared rows. Now and then it measures all, and picks the few to watch."""

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.kernel.tolls import SharedTolls, no_shared_tolls
from dermviz.engine.planning.setup import THETA, Setup

# Reviews are this many steps apart, or a share of the steps so far, which is larger after a
# review that found nothing broken.
_FEWEST_STEPS_APART, _SHARE_APART, _SHARE_APART_IF_QUIET = 50, 0.01, 0.1
_ADDED_AT_ONCE = 8
# Where costs are flat, quick multipliers swing for long. So ρ has halved after 50/ρ steps, and
# falls on to this share.
_PATIENCE, _LEAST_RATE = 50, 0.1
# This share of its own diagonal is added to G, as full lines in series have the same row.
_RIDGE = 1e-3
# In a row's tolerances: less than this is rounding.
_NEGLIGIBLE = 1e-5


class Monitor:
    """A limit is one side of a row: row r's upper one has the number r, and its lower one r + the
    number of rows. The working set holds the limits that are watched in each period."""

    def __init__(self, setup: Setup, rate: float) -> None:
        self.setup, self.rows, periods = setup, setup.rows, setup.problem.periods
        self.tolls = no_shared_tolls(rate, np.zeros((0, setup.problem.width)), periods, 0)
        self.next_review = setup.first_step if setup.monitored else np.iinfo(np.int64).max
        self.columns: dict[tuple[int, int], int] = {}
        """For each period and limit that has been watched, where the record keeps its toll."""
        self._first_rate = rate
        self._entries: dict[int, int] = {}
        self._worst_excess = np.zeros(self.rows.count)
        # Besides the working set, this holds the chains' rows and those that no exchange can move.
        self._passed_over = np.tile(np.arange(self.rows.count) < self.rows.chained, (periods, 2))

    def review(self, supply: Floats, step: int) -> bool:
        """Add the most broken limits, and drop slack ones that charge nothing.

        Returns whether one that was not watched is broken by more than its tolerance.
        """
        rows, values, elapsed = self.rows, self.rows.values(supply), step - self.setup.first_step
        slowing = max(1 / (1 + self._first_rate * elapsed / _PATIENCE), _LEAST_RATE)
        tolls = self.tolls = self.tolls._replace(rate=self._first_rate * slowing)
        above, below = values - rows.upper, rows.lower - values
        self._worst_excess = np.maximum(self._worst_excess, np.maximum(above, below).max(axis=0))
        excess = np.hstack([above / rows.tolerance, below / rows.tolerance])
        excess[self._passed_over] = 0.0
        share = _SHARE_APART if (excess > _NEGLIGIBLE).any() else _SHARE_APART_IF_QUIET
        self.next_review = step + max(_FEWEST_STEPS_APART, int(share * elapsed))
        give = tolls.multiplier * tolls.compliance.diagonal(axis1=1, axis2=2)
        idle = give < _NEGLIGIBLE * tolls.watched["tolerance"]
        idle &= ~tolls.watched["charging"] & (tolls.watched["excess"] < 0)
        changing = (excess > _NEGLIGIBLE).any(axis=1) | idle.any(axis=1)
        for period in np.flatnonzero(changing).tolist():
            broken = np.flatnonzero(excess[period] > _NEGLIGIBLE)
            worst = broken[np.argsort(-excess[period, broken], kind="stable")[:_ADDED_AT_ONCE]]
            kept = np.flatnonzero(~idle[period, : tolls.used[period]])
            self._watch(period, kept, worst, values[period], supply)
        return bool((excess > 1).any())

    def take_over(self, earlier: "Monitor", supply: Floats) -> None:
        """After an event, go on with the multipliers of the rows that are still there."""
        if not self.setup.monitored:
            return
        rows, values = self.rows, self.rows.values(supply)
        place = {key: row for row, key in enumerate(rows.keys.tolist())}
        for period in np.flatnonzero(earlier.tolls.used).tolist():
            multipliers = {}
            for r, limit in enumerate(earlier._limits_in(period).tolist()):
                side, row = divmod(limit, earlier.rows.count)
                if (key := earlier.rows.keys[row]) in place:
                    multipliers[side * rows.count + place[key]] = earlier.tolls.multiplier[
                        period, r
                    ]
            limits = np.array(list(multipliers), np.intp)
            self._watch(period, limits[:0], limits, values[period], supply)
            for r, limit in enumerate(self._limits_in(period).tolist()):
                self.tolls.multiplier[period, r] = multipliers[limit]

    def toll_by_row(self) -> Floats:
        """$/MWh by period and row: positive at an upper limit, and negative at a lower one."""
        tolls = np.zeros(self._passed_over.shape)
        for period in np.flatnonzero(self.tolls.used).tolist():
            limits = self._limits_in(period)
            tolls[period, limits] = self.tolls.toll[period, : limits.size]
        return tolls[:, : self.rows.count] - tolls[:, self.rows.count :]

    def worst_excess(self, period: int | None = None) -> Floats:
        """By row, the furthest outside its limits that the monitor has seen it at its reviews, or
        while it was watched. A `period` leaves out what is now watched in the others."""
        worst, watched = self._worst_excess.copy(), self.tolls.watched[period].ravel()
        np.maximum.at(worst, watched["limit"] % max(worst.size, 1), watched["worst_excess"])
        return worst

    def _limits_in(self, period: int) -> Places:
        return self.tolls.watched["limit"][period, : self.tolls.used[period]]

    def _watch(
        self, period: int, kept: Places, added: Places, values: Floats, supply: Floats
    ) -> None:
        """Make a period's working set these places of the present one, and these new limits.

        G = A L Aᵀ      H = (G + 0.001 · diag G) / θμ
        """
        rows, span = self.rows, self.setup.problem.span(period)
        self._passed_over[period, self._limits_in(period)] = False
        self._worst_excess = self.worst_excess(period)
        side, row = np.divmod(added, rows.count)
        new = np.zeros(added.size, self.tolls.watched.dtype)
        new["limit"], new["entries"] = added, self._entries_of(added)
        new["tolerance"] = rows.tolerance[row]
        excess = np.where(
            side, rows.lower[period, row] - values[row], values[row] - rows.upper[period, row]
        )
        new["bound"] = self.tolls.matrix[new["entries"]] @ supply[span] - excess
        watched = np.append(self.tolls.watched[period, kept], new)
        multiplier, toll = (
            np.append(each[period, kept], np.zeros(added.size))
            for each in (self.tolls.multiplier, self.tolls.toll)
        )
        self._passed_over[period, watched["limit"]] = True

        matrix, laplacian = self.tolls.matrix[watched["entries"]], self.setup.laplacians[period]
        overlap = matrix @ (laplacian @ matrix.T)
        moves = overlap.diagonal() > 1e-12 * (matrix**2 @ laplacian.diagonal()) + 1e-24
        overlap, watched, count = overlap[moves][:, moves], watched[moves], int(moves.sum())
        first = rows.chained * len(self.tolls.used)
        watched["column"] = [
            self.columns.setdefault((period, limit), first + len(self.columns))
            for limit in watched["limit"].tolist()
        ]
        tolls = self.tolls = _with_room(self.tolls, count)
        tolls.used[period], tolls.watched[period], tolls.factor[period] = count, 0, 0.0
        tolls.watched[period, :count], tolls.multiplier[period, :count] = watched, multiplier[moves]
        tolls.toll[period, :count] = toll[moves]
        compliance = overlap + _RIDGE * np.diag(overlap.diagonal())
        tolls.compliance[period, :count, :count] = compliance / (THETA * self.setup.mu_of_units)

    def _entries_of(self, limits: Places) -> list[int]:
        """Their rows in the matrix, which all periods share. A lower limit's row is negated."""
        if missing := [limit for limit in limits.tolist() if limit not in self._entries]:
            side, row = np.divmod(missing, self.rows.count)
            self._entries |= {limit: n for n, limit in enumerate(missing, len(self._entries))}
            made = (1 - 2 * side)[:, None] * self.rows.matrix(row)
            self.tolls = self.tolls._replace(matrix=np.vstack([self.tolls.matrix, made]))
        return [self._entries[limit] for limit in limits.tolist()]


def _with_room(tolls: SharedTolls, count: int) -> SharedTolls:
    periods, room = tolls.toll.shape
    if count <= room:
        return tolls
    larger = no_shared_tolls(tolls.rate, tolls.matrix, periods, count + _ADDED_AT_ONCE)
    for old, new in zip(tolls[2:], larger[2:], strict=True):
        new[tuple(map(slice, old.shape))] = old
    return larger
