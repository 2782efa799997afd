"""Links between the units that are electrical neighbours in a grid."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dermviz.formats.draft import DEFAULT_WIRING
from dermviz.model.topologies import Pair, default_pairs, distinct


def electrical_neighbours(buses: Sequence[Any], lines: Iterable[Sequence[Any]]) -> list[Pair]:
    """Give each bus to the unit fewest lines away, and link the units whose regions touch.

    `buses` holds the bus of each unit. The first unit on a bus leads it, and the others join that.
    """
    adjacent = defaultdict(list)
    for a, b in lines:
        adjacent[a].append(b)
        adjacent[b].append(a)
    owner: dict[Any, int] = {}
    pairs = [(owner.setdefault(bus, unit), unit) for unit, bus in enumerate(buses)]
    frontier = deque(owner)
    while frontier:
        bus = frontier.popleft()
        for other in adjacent[bus]:
            if other in owner:
                pairs.append((owner[bus], owner[other]))
            else:
                owner[other] = owner[bus]
                frontier.append(other)
    return distinct(pairs)


def island_leaders(size: int, pairs: Sequence[Pair]) -> list[int]:
    """The first unit of each connected part."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.array(pairs, dtype=np.int32).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), ends.T), shape=(size, size))
    _, labels = connected_components(graph, directed=False)
    return np.unique(labels, return_index=True)[1].tolist()


def wiring(buses: Sequence[Any], lines: Sequence[Sequence[Any]]) -> tuple[list[Pair], list[str]]:
    """The links for units on these buses, and how they were chosen."""
    if not lines:
        note = f"No branch is in service, so {DEFAULT_WIRING}."
        return default_pairs(len(buses)), [note]
    pairs = electrical_neighbours(buses, lines)
    notes = ["Links join the units that are electrical neighbours, each with weight 1."]
    first, *others = island_leaders(len(buses), pairs)
    if others:
        notes.append(
            f"The grid falls into {len(others) + 1:,} electrical islands. They are linked and "
            "dispatched as one, so the result may move power between them."
        )
    return pairs + [(first, other) for other in others], notes
