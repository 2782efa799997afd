"""The links, which carry messages, as flat arrays."""

from typing import NamedTuple

from dermviz.engine.arrays import Floats, Indices, column, indices
from dermviz.model.timeline import Stretch


class Network(NamedTuple):
    """`number` is a link's place in the scenario, which decides its draws and its turn."""

    source: Indices
    target: Indices
    weight: Floats
    number: Indices


def network_of(stretch: Stretch) -> Network:
    place = {unit.id: index for index, unit in enumerate(stretch.units.values())}
    links = stretch.links.values()
    return Network(
        source=indices([place[link.source] for link in links]),
        target=indices([place[link.target] for link in links]),
        weight=column(links, "weight"),
        number=indices(list(stretch.links)),
    )
