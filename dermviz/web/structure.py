"""What the canvas says about the network itself: λ2, islands and single points of failure."""

from functools import lru_cache
from typing import Any

import networkx as nx

from dermviz.engine import Problem
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.numbers import significant
from dermviz.model.scenario import Scenario
from dermviz.web.calls import Answer

_REMEMBERED_UP_TO = 300


def structure(problem: Problem) -> Answer:
    """Units and links are given by their places in the scenario."""
    network, members = problem.network, problem.members
    ends = zip(members[network.source].tolist(), members[network.target].tolist(), strict=True)
    pairs = tuple(zip(network.number.tolist(), ends, strict=True))
    find = _weak_points if len(pairs) <= _REMEMBERED_UP_TO else _weak_points.__wrapped__
    weak_units, weak_links = find(pairs)
    return {
        "lambda_2": significant(problem.spectrum.lambda_2),
        "islands": problem.spectrum.islands,
        "cut_off": members[problem.spectrum.cut_off].tolist(),
        "weak_units": weak_units,
        "weak_links": weak_links,
    }


@lru_cache(maxsize=256)
def _weak_points(links: tuple[tuple[int, tuple[int, int]], ...]) -> tuple[list[int], list[int]]:
    graph = nx.Graph([pair for _, pair in links])
    # A link is a single point of failure when it is a biconnected part all by itself.
    bridges = {frozenset(part) for part in nx.biconnected_components(graph) if len(part) == 2}
    return list(nx.articulation_points(graph)), [
        n for n, ends in links if frozenset(ends) in bridges
    ]


def structure_of_draft(draft: Any) -> Answer | None:
    """The same for a scenario that is invalid, as long as its network makes sense."""
    try:
        units = [{"id": unit["id"]} for unit in draft["units"]]
        bare = Scenario.from_data({"demand": 0, "units": units, "links": draft["links"]}, PAGE)
    except (InputError, KeyError, TypeError):
        return None
    return structure(Problem(bare.stretches()[0]))
