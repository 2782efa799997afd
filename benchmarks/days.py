"""Days: python -m benchmarks.days [FOLDER]...

A folder's expected.json holds `day_cost` by file name.
"""

import json
import sys
import time
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import dermviz
from benchmarks.timing import best_seconds, met, print_table
from dermviz.studies.planning import with_periods
from dermviz.warm_up import warm_up

STEPS = 5_000
# Growth counts as proportional while the cost per period stays within this factor.
PROPORTIONAL_WITHIN = 1.5


def _known(folder: Path) -> Iterator[tuple[object, ...]]:
    for name, answer in json.loads((folder / "expected.json").read_text()).items():
        scenario = dermviz.load(folder / name)
        began = time.perf_counter()
        run = dermviz.simulate(scenario)
        seconds, most = time.perf_counter() - began, 0.3 if name == "small.json" else 5
        assert run.day
        gap = abs(run.day.cost / answer["day_cost"] - 1)
        yield (
            name,
            run.status,
            f"{run.steps:,}",
            f"{gap:.0e}",
            f"{seconds:.2f}",
            met(seconds < most),
        )


def _growth() -> Iterator[tuple[object, ...]]:
    first = None
    for periods in (24, 168, 240):
        scenario = with_periods(dermviz.load("duck-curve"), 1, periods).replace(steps=STEPS)
        plan = dermviz.Run(scenario).plan
        seconds = best_seconds(partial(lambda *both: dermviz.Run(*both).advance(), scenario, plan))
        tracemalloc.start()
        dermviz.simulate(scenario)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        per_period = np.array([seconds, peak]) / periods
        first = per_period if first is None else first
        ratios = per_period / first
        yield (
            *(periods, f"{1e6 * seconds / STEPS:.1f}", f"{peak / 1e6:.1f}"),
            *(f"{ratio:.2f}" for ratio in ratios),
            met(ratios.max() < PROPORTIONAL_WITHIN),
        )


def main(paths: list[Path]) -> None:
    warm_up()
    dermviz.simulate(dermviz.load("microgrid"))
    header = "day", "status", "steps", "cost gap", "s"
    for folder in paths:
        print_table("Days with known costs", (*header, "target"), _known(folder))
    columns = "periods", "µs per step", "peak MB", "time per period", "memory per period", "target"
    print_table("The duck curve, for one day, a week and ten days", columns, _growth())


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])))
