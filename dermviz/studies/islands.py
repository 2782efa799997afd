"""Parts of a fleet and of its network: who can still trade, and the best that they can do."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from dermviz.engine import Fleet, Floats, Network, SupplyCurve, excess, fleet_at, unit_costs
from dermviz.model.checks import shortfall

Mask = NDArray[np.bool_]
Labels = NDArray[np.int32]


class Islanded(NamedTuple):
    supply: Floats
    shortfall: float
    """The MW by which the islands' shares lie outside their ranges."""


def subfleet(fleet: Fleet, kept: Mask) -> Fleet:
    return fleet_at(fleet, np.flatnonzero(kept))


def fleet_cost(fleet: Fleet, supply: Floats) -> float:
    return math.fsum(unit_costs(fleet, supply).tolist())


def fleet_shortfall(fleet: Fleet, demand: float) -> float:
    return shortfall(demand, math.fsum(fleet.low.tolist()), math.fsum(fleet.high.tolist()))


def labels_over(network: Network, size: int, up: Mask) -> Labels:
    """Each unit's island, over the links that are up."""
    ends = network.source[up], network.target[up]
    matrix = sparse.csr_array((network.weight[up], ends), shape=(size, size))
    return connected_components(matrix, directed=False)[1]


def spanning_links(network: Network, size: int) -> set[int]:
    """The links of one spanning forest. No other link's loss can split the network."""
    numbers = np.arange(1.0, network.weight.size + 1)
    ends = network.source.astype(np.int32), network.target.astype(np.int32)
    forest = minimum_spanning_tree(sparse.csr_array((numbers, ends), shape=(size, size)))
    return {int(number) - 1 for number in forest.data}


def redispatch(fleet: Fleet, labels: Labels, supply: Floats) -> Islanded:
    """The cheapest dispatch in which each island keeps the share that it holds."""
    settled, alone = supply.copy(), np.bincount(labels)[labels] == 1
    missing = float(excess(fleet, supply)[alone].sum())
    for island in np.unique(labels[~alone]):
        members = labels == island
        part, held = subfleet(fleet, members), math.fsum(supply[members].tolist())
        lacking = fleet_shortfall(part, held)
        settled[members] = SupplyCurve(part).clear(held - lacking).supply(supply[members])
        settled[members] += lacking / part.low.size
        missing += abs(lacking)
    return Islanded(settled, missing)
