"""Runs that respect the lines, against MATPOWER's answers: python -m benchmarks.lines FOLDER.

The folder's expected.json holds `cost`, `lowest_price` and `highest_price` by file name.
"""

import json
import logging
import sys
import time
from pathlib import Path

import numpy as np

import dermviz
from benchmarks.steps import two_hop_ring
from dermviz.model.caps import PAGE
from dermviz.studies.outages import screen
from dermviz.warm_up import warm_up


def largest_grid() -> dermviz.Scenario:
    """A mesh with as many buses, lines and tolls as the page takes. Its limits can be met."""
    rng, width, size = np.random.default_rng(0), 50, PAGE.toll_entries // PAGE.lines
    pairs = [(n, n + 1) for n in range(PAGE.buses - 1)]
    across = np.sort(rng.choice(PAGE.buses - width, PAGE.lines - len(pairs), replace=False))
    lines = [
        {"id": f"{a}-{b}", "source": str(a), "target": str(b), "reactance": rng.uniform(0.02, 0.2)}
        for a, b in pairs + [(n, n + width) for n in across]
    ]
    grid = {"buses": [{"id": str(n), "load": 1} for n in range(PAGE.buses)], "lines": lines}
    fleet = two_hop_ring(size).replace(limits={"kind": "hard"}, steps="auto", step_rate="auto")
    units = [u.model_copy(update={"bus": str(rng.integers(PAGE.buses))}) for u in fleet.units]
    start = dermviz.simulate(fleet.replace(units=units, grid=grid, steps=0)).grid
    assert start
    for line, carried in zip(lines, start.lines, strict=True):
        line["limit"] = 1.5 * abs(carried.flow) + 15
    return fleet.replace(units=units, grid=grid | {"enforce": True})


def main(folder: Path) -> None:
    logging.disable(logging.WARNING)
    warm_up()
    print("case | status | steps | s | cost gap | overload MW | price gap | all line outages, s")
    for name, answer in json.loads((folder / "expected.json").read_text()).items():
        scenario = dermviz.load(folder / name, lines=True)
        began = time.perf_counter()
        run = dermviz.simulate(scenario)
        ran = time.perf_counter()
        screen(scenario, start=len(scenario.units) + len(scenario.links))
        screened = time.perf_counter()
        assert run.grid
        prices, cost = run.grid.prices.values(), answer.get("cost_with_shunts", answer["cost"])
        apart = (
            abs(min(prices) - answer["lowest_price"]),
            abs(max(prices) - answer["highest_price"]),
        )
        print(
            f"{Path(name).stem} | {run.status} | {run.steps:,} | {ran - began:.2f} | "
            f"{abs(run.cost / cost - 1):.0e} | {run.grid.overload:.0e} | "
            f"{max(apart):.0e} | {screened - ran:.2f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
