"""The DC model: flow = (angle at the source - angle at the target - shift) / reactance."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from dermviz.engine.arrays import Floats
from dermviz.model.errors import InputError
from dermviz.model.grid import BASE_MVA, Bus, Line

# Loads that cancel to within this share of their sizes cannot be scaled to a demand.
_CANCELLING = 1e-9
# A pivot this far below the weakest line's susceptance means that reactances cancel.
_SINGULAR = 1e-9


class DCGrid:
    """Connected buses and the lines that are closed. Powers are in MW, with a row for each bus or
    line; further axes hold several cases at once."""

    def __init__(self, buses: Sequence[Bus], lines: Sequence[Line]) -> None:
        self.place = {bus.id: number for number, bus in enumerate(buses)}
        self.ends = np.array(
            [(self.place[line.source], self.place[line.target]) for line in lines], dtype=np.intp
        ).reshape(-1, 2)
        self.susceptance = BASE_MVA / np.array([line.reactance for line in lines], dtype=float)
        self._shifted = self.susceptance * np.radians([line.shift for line in lines])
        self.given_loads = loads = np.array([bus.load for bus in buses])
        self.shares = _shares(loads)
        """How a further MW of demand is spread over the buses."""
        starts = np.arange(0, self.ends.size + 1, 2)
        self._incidence = sparse.csr_array(
            (np.tile([1.0, -1.0], len(lines)), self.ends.ravel(), starts), (len(lines), loads.size)
        )
        self._at_buses = self._incidence.T

    def flows(self, injection: Floats) -> Floats:
        """For injections that add up to 0, from each line's source to its target."""
        shifted = _as_columns(self._shifted, injection)
        return self._transfer(injection + self._at_buses @ shifted) - shifted

    def sensitivity(self, weights: Floats) -> Floats:
        """By bus, Σ weight · PTDF over the lines: the effect of a MW that the loads take up."""
        effect = self._angles(self._at_buses @ (_as_columns(self.susceptance, weights) * weights))
        return effect - self.shares @ effect

    def ptdfs(self, lines: NDArray[np.integer]) -> Floats:
        """A row for each of these lines, and a column for each bus."""
        chosen = np.zeros((self.susceptance.size, lines.size))
        chosen[lines, np.arange(lines.size)] = 1.0
        return self.sensitivity(chosen).T

    def ptdfs_at(self, buses: NDArray[np.integer]) -> Floats:
        """A row for each line, and a column for each of these buses."""
        injection = np.repeat(-self.shares[:, None], buses.size, axis=1)
        injection[buses, np.arange(buses.size)] += 1.0
        return self._transfer(injection)

    def flows_without(self, flows: Floats, lost: NDArray[np.integer]) -> Floats:
        """A column for each lost line, none of which may be a bridge.

        Its flow is cancelled by a transfer between its ends, which the other lines then carry.
        """
        spread, own = (
            self._transfer(self._incidence[lost].T.toarray()),
            (lost, np.arange(lost.size)),
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            after = flows[:, None] + spread * (flows[lost] / (1 - spread[own]))
        after[own] = 0.0
        return after

    @cached_property
    def bridges(self) -> NDArray[np.bool_]:
        """The lines whose loss splits the grid."""
        import networkx as nx

        graph = nx.MultiGraph(self.ends.tolist())
        found = {frozenset(pair) for pair in nx.bridges(graph)}
        return np.array([frozenset(pair) in found for pair in self.ends.tolist()], dtype=bool)

    def _transfer(self, injection: Floats) -> Floats:
        return _as_columns(self.susceptance, injection) * (
            self._incidence @ self._angles(injection)
        )

    def _angles(self, injection: Floats) -> Floats:
        """In radians, from the first bus's."""
        angles = np.zeros(injection.shape)
        if len(angles) > 1 and injection.size:
            angles[1:] = self._factors.solve(injection[1:])
        return angles

    @cached_property
    def _factors(self) -> Any:
        matrix = self._at_buses @ sparse.diags_array(self.susceptance) @ self._incidence
        try:
            factors = splu(sparse.csc_array(matrix[1:, 1:]), permc_spec="MMD_AT_PLUS_A")
            if np.abs(factors.U.diagonal()).min() > _SINGULAR * np.abs(self.susceptance).min():
                return factors
        except RuntimeError:
            pass
        raise InputError(
            "The grid's negative reactances cancel its positive ones, so its flows are undefined. "
            "Change one of them."
        )

    def __getstate__(self) -> dict[str, Any]:
        # The factors cannot be pickled, and are quick to make again.
        return {name: value for name, value in vars(self).items() if name != "_factors"}


def _shares(loads: Floats) -> Floats:
    total = math.fsum(loads.tolist())
    scalable = abs(total) > _CANCELLING * np.abs(loads).sum()
    return loads / total if scalable else np.full(loads.size, 1 / loads.size)


def scaled(loads: Floats, demand: float) -> Floats:
    """The loads in MW, in proportion, so that they add up to the demand. Where they cancel, all
    are shifted by the same amount instead."""
    return loads + _shares(loads) * (demand - math.fsum(loads.tolist()))


def _as_columns(values: ArrayLike, like: Floats) -> Floats:
    return np.reshape(values, (-1, *[1] * (like.ndim - 1)))
