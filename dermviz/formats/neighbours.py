"""Links between the units that are electrical neighbours in a grid."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from statistics import median
from typing import Any

from dermviz.formats.draft import DEFAULT_WIRING, Draft
from dermviz.model.grid import islands
from dermviz.model.scenario import Scenario
from dermviz.model.topologies import Pair, default_pairs, distinct, weighted_links
from dermviz.model.units import Link, Unit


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


def link_neighbours(draft: Draft) -> None:
    """Gives a draft with a grid, and with a bus for each unit, its links."""
    units, lines = draft.data["units"], draft.data["grid"].lines
    ends = [(line.source, line.target) for line in lines]
    pairs, draft.link_notes = wiring([unit.bus for unit in units], ends)
    draft.data["links"] = weighted_links([unit.id for unit in units], pairs)


def with_units(scenario: Scenario, new: Sequence[Unit]) -> dict[str, Any]:
    """The scenario's data with these units too. They are linked to their electrical neighbours,
    or without a grid to a few of the others. Its own links stay."""
    old, grid = len(scenario.units), scenario.grid
    known = {bus.id for bus in grid.buses} if grid else ()
    new = [unit if unit.bus in known else unit.model_copy(update={"bus": None}) for unit in new]
    units = [*scenario.units, *new]
    if grid and all(buses := [unit.bus for unit in units]):
        pairs = {*electrical_neighbours(buses, [(line.source, line.target) for line in grid.lines])}
    else:
        pairs = {((n + k * old // 3) % old, n) for n in range(old, len(units)) for k in range(3)}
    weight = median([link.weight for link in scenario.links] or [1.0])
    links = [
        Link(source=units[a].id, target=units[b].id, weight=weight)
        for a, b in sorted(pairs)
        if max(a, b) >= old
    ]
    return dict(scenario) | {"units": units, "links": [*scenario.links, *links]}


def wiring(buses: Sequence[Any], lines: Sequence[Sequence[Any]]) -> tuple[list[Pair], list[str]]:
    """The links for units on these buses, and how they were chosen."""
    if not lines:
        note = f"No branch is in service, so {DEFAULT_WIRING}."
        return default_pairs(len(buses)), [note]
    pairs = electrical_neighbours(buses, lines)
    notes = ["Links join the units that are electrical neighbours, each with weight 1."]
    island = islands(range(len(buses)), pairs)
    first, *others = sorted({island[unit]: unit for unit in reversed(island)}.values())
    if others:
        notes.append(
            f"The grid falls into {len(others) + 1:,} electrical islands. They are linked and "
            "dispatched as one, so the result may move power between them."
        )
    return pairs + [(first, other) for other in others], notes
