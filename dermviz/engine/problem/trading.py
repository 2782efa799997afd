"""The links as the kernel uses them: a copy of the network for each period."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Network
from dermviz.engine.hard.relays import NO_RELAYS, Relays, trading_network
from dermviz.engine.problem.market import Market

_MOST_COPIES = 4


class Trading(NamedTuple):
    network: Network
    relays: Relays
    keys: NDArray[np.int64]
    """What tells a link from all others, in every stretch."""


def trading_of(market: Market, drawn: Network, *, hard: bool) -> Trading:
    links, periods = market.links_in_a_period(drawn), market.periods
    copy = np.arange(links.number.size) - links.number.searchsorted(links.number)
    keys = (links.number.astype(np.int64) * _MOST_COPIES + copy) * len(periods)
    parts = [trading_network(each.fleet, links) if hard else (links, NO_RELAYS) for each in periods]
    if len(periods) == 1:
        return Trading(*parts[0], keys)
    shifted = []
    for (network, relays), period in zip(parts, periods, strict=True):
        first = np.uint32(period.span.start)
        ends = network.source + first, network.target + first
        shifted.append((*ends, *network[2:], relays.unit + first, relays.host + first))
    *network_parts, unit, host = map(np.concatenate, zip(*shifted, strict=True))
    keys = (keys + np.arange(len(periods))[:, None]).ravel()
    return Trading(Network(*network_parts), Relays(unit, host), keys)
