"""How long the stability map and outage screening take, and the page's longest call of each study.

python -m benchmarks.studies [FILE]     FILE is the case to screen; without one, IEEE 300
"""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.timing import best_seconds, met, print_table
from dermviz import Scenario, load
from dermviz.engine import prepare
from dermviz.model.caps import PAGE
from dermviz.sources import read_source
from dermviz.studies import compare, fastest, outages, rival, stability

TEN_UNIT_PRESETS = ("paper-ring", "paper-batteries", "paper-delay")
MAP_SECONDS, SCREENING_SECONDS = 1.0, 3.0
CALL_SECONDS, CALL_MEGABYTES = 5.0, 100


def _whole_map(scenario: Scenario) -> list[stability.Cell]:
    plan = prepare(scenario)
    return stability.cells(scenario, stability.grid(scenario, plan), plan=plan)


def _timings(case: str) -> Iterator[tuple[object, ...]]:
    for name in TEN_UNIT_PRESETS:
        work = partial(_whole_map, load(name))
        what, seconds = f"map of {name}, {len(work())} cells", best_seconds(work)
        yield what, f"{seconds:.2f}", f"{MAP_SECONDS:g}", met(seconds < MAP_SECONDS)
    scenario = read_source(case).scenario
    what = f"outages of {Path(case).stem}, {len(scenario.units)} units"
    seconds = best_seconds(partial(outages.screen, scenario))
    yield what, f"{seconds:.2f}", f"{SCREENING_SECONDS:g}", met(seconds < SCREENING_SECONDS)


def _largest(graph: nx.Graph, **settings: object) -> Scenario:
    """A random fleet on this network, with as many events and as long a delay as the page takes."""
    rng, size, links = np.random.default_rng(0), len(graph), graph.number_of_edges()
    costs = rng.uniform((0.001, 5), (0.1, 30), (size, 2)).tolist()
    trips = min(PAGE.events, PAGE.event_work // (size + links))
    data = {
        "demand": 50 * size,
        "units": [{"gamma": gamma, "beta": beta, "min": 0, "max": 100} for gamma, beta in costs],
        "links": [{"source": f"U{a + 1}", "target": f"U{b + 1}"} for a, b in graph.edges],
        "delay": {"max": min(PAGE.delay, PAGE.flows_in_flight // links - 1)},
        "events": [{"step": 100 * n, "kind": "trip", "unit": f"U{n}"} for n in range(1, trips + 1)],
    }
    return Scenario.from_data(data | settings, PAGE)


def _first_cell(scenario: Scenario) -> object:
    plan = prepare(scenario)
    return stability.cells(scenario, stability.grid(scenario, plan, caps=PAGE), 0, 0, plan)


_CALLS: dict[str, Callable[[Scenario], object]] = {
    "map": _first_cell,
    "fastest rate": partial(fastest.search_fastest, seconds=0),
    "race": rival.race,
    "compare delays": compare.delay_variants,
    "screen outages": partial(outages.screen, seconds=0),
    "play an outage": partial(outages.with_outage, unit="U1"),
}


def _longest_calls() -> Iterator[tuple[object, ...]]:
    dense = nx.random_regular_graph(2 * PAGE.links // PAGE.units, PAGE.units, seed=0)
    scenarios = [
        _largest(dense, node_map={"kind": "sign"}, limits={"kind": "softplus"}, loss=0.1),
        _largest(nx.path_graph(PAGE.units), limits={"kind": "penalty", "sigma": 5}),
    ]
    for name, call in _CALLS.items():
        seconds = megabytes = 0.0
        for scenario in scenarios:
            start = time.process_time()
            call(scenario)
            seconds = max(seconds, time.process_time() - start)
            tracemalloc.start()
            call(scenario)
            megabytes = max(megabytes, tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
        within = seconds < CALL_SECONDS and megabytes < CALL_MEGABYTES
        yield name, f"{seconds:.1f}", f"{megabytes:.0f}", met(within)


def main() -> None:
    rival.race(load("textbook"))  # Compiles both methods.
    case = sys.argv[1] if sys.argv[1:] else "ieee300"
    print_table("Whole studies", ("study", "seconds", "limit", "target"), _timings(case))
    header = ("study", "processor seconds", "peak MB", f"{CALL_SECONDS:g} s, {CALL_MEGABYTES} MB")
    print_table(f"One call at the page's limits ({PAGE.units:,} units)", header, _longest_calls())


if __name__ == "__main__":
    main()
