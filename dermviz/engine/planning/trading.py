"""The links as the kernel uses them: between powers, with a copy of the network in each period."""

import numpy as np

from dermviz.engine.arrays import Floats, Indices, Places, indices
from dermviz.engine.kernel.offers import Relays
from dermviz.engine.planning.relays import NO_RELAYS, with_relays
from dermviz.engine.problem.network import Network
from dermviz.engine.problem.problem import Problem

_MOST_COPIES = 4


class Trading:
    """`network` holds the links of the first period, then those of the next, and on."""

    def __init__(self, problem: Problem, *, hard: bool) -> None:
        self._problem = problem
        self._links = links = _between_powers(problem)
        made = (
            _with_relays_by_period(problem, links)
            if hard
            else [(links, NO_RELAYS)] * problem.periods
        )
        self._parts = [network for network, _ in made]
        self.network, self.relays = made[0]
        if problem.periods > 1:
            self.network = Network(
                source=_in_a_row([each.source for each in self._parts], problem.width),
                target=_in_a_row([each.target for each in self._parts], problem.width),
                weight=np.concatenate([each.weight for each in self._parts]),
                number=np.tile(links.number, problem.periods),
            )
            self.relays = Relays(
                unit=_in_a_row([relays.unit for _, relays in made], problem.width),
                host=_in_a_row([relays.host for _, relays in made], problem.width),
            )

    @property
    def keys(self) -> Places:
        """What tells a link from all others, in every stretch."""
        number, periods = self._links.number.astype(np.intp), self._problem.periods
        copy = np.arange(number.size) - number.searchsorted(number)
        return ((number * _MOST_COPIES + copy) * periods + np.arange(periods)[:, None]).ravel()

    def by_link(self, values: Floats, period: int) -> Floats:
        """From [..., link of `network`] to the sum over each drawn link's copies in a period."""
        count = self._links.number.size
        values = values[..., period * count : (period + 1) * count]
        return np.add.reduceat(values, self._first_copies, axis=-1) if count else values

    def between_units(self, period: int) -> Network:
        """The drawn links, with their ends at the units that trade over them in a period."""
        part, owner, first = self._parts[period], indices(self._problem.owner), self._first_copies
        weight = self.by_link(self.network.weight, period)
        return Network(
            owner[part.source[first]], owner[part.target[first]], weight, part.number[first]
        )

    @property
    def _first_copies(self) -> Places:
        return self._links.number.searchsorted(self._problem.network.number)


def _with_relays_by_period(problem: Problem, links: Network) -> list[tuple[Network, Relays]]:
    """Periods in which all ranges are as wide, such as those of a night, share the work."""
    widths = list(problem.by_period(problem.fleet.high - problem.fleet.low))
    distinct = {width.tobytes(): width for width in widths}
    made = {key: with_relays(width, links) for key, width in distinct.items()}
    return [made[width.tobytes()] for width in widths]


def _in_a_row(by_period: list[Indices], width: int) -> Indices:
    """From places among each period's powers to places among all."""
    return np.concatenate([places + period * width for period, places in enumerate(by_period)])


def _between_powers(problem: Problem) -> Network:
    """One period's links. Two powers share their unit's, so that together they move as it would.
    The copies of a link follow one another, and keep its number and so its draws."""
    network, split = problem.network, problem.split
    if not split.any():
        return network
    ways = 1 + split[network.target]
    copies = (1 + split[network.source]) * ways
    link = np.repeat(np.arange(copies.size), copies)
    at_source, at_target = np.divmod(np.arange(link.size) - link.searchsorted(link), ways[link])
    return Network(
        indices(problem.first[network.source[link]] + at_source),
        indices(problem.first[network.target[link]] + at_target),
        (network.weight / copies)[link],
        network.number[link],
    )
