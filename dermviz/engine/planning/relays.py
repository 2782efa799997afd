"""Units that cannot carry their neighbours' power, and pass their messages on instead."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from dermviz.engine.arrays import Floats, Indices, Mask, indices
from dermviz.engine.kernel.offers import Relays
from dermviz.engine.problem.network import Network

# A unit relays at most its own range in a step. Below this share of the others' that is too slow.
_TINY = 1e-2

NO_RELAYS = Relays(indices([]), indices([]))


def with_relays(width: Floats, network: Network) -> tuple[Network, Relays]:
    """The links with their ends at the units that trade over them. A loop weighs 0.

    `width` is each unit's range in MW.
    """
    hosts = _nearest(network, width > 0)
    relays = np.flatnonzero(hosts != np.arange(width.size)).astype(np.uint32)
    if relays.size:
        network = _moved(network, hosts, np.full(network.weight.size, True))
    # Power has to go somewhere, so the second widest range is the most that is ever relayed.
    finite = width[np.isfinite(width)]
    relayed = min(np.sort(width)[-2:][0], finite.max(initial=0.0))
    if ((width > 0) & (width < _TINY * relayed)).any():
        network = _bridged(network, width >= _TINY * relayed)
    return network, Relays(relays, hosts[relays])


def _bridged(network: Network, large: Mask) -> Network:
    """Where only tiny units join two groups of large ones, the links between end at large ones."""
    inner = large[network.source] & large[network.target]
    _, group = connected_components(_hops(network, large.size, inner), directed=False)
    hosts = _nearest(network, large)
    return _moved(network, hosts, group[hosts[network.source]] != group[hosts[network.target]])


def _nearest(network: Network, hosting: Mask) -> Indices:
    """For each unit, the hosting one that is fewest links away; itself if it reaches none."""
    own = np.arange(hosting.size, dtype=np.uint32)
    if hosting.all() or not hosting.any():
        return own
    hops = _hops(network, hosting.size, network.weight > 0)
    *_, nearest = dijkstra(
        hops, False, np.flatnonzero(hosting), True, unweighted=True, min_only=True
    )
    return np.where(nearest >= 0, nearest, own).astype(np.uint32)


def _hops(network: Network, size: int, used: Mask) -> sparse.csr_array:
    ends = network.source[used].astype(np.int32), network.target[used].astype(np.int32)
    return sparse.csr_array((np.ones(ends[0].size), ends), shape=(size, size))


def _moved(network: Network, hosts: Indices, which: Mask) -> Network:
    source, target = (np.where(which, hosts[end], end) for end in (network.source, network.target))
    return Network(source, target, network.weight * (source != target), network.number)
