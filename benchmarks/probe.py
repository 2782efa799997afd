"""Answers one line of JSON with another, using whichever dermviz is in the working folder.

It uses only names that release b16624b has too, so `benchmarks.engine` can ask both the same.
"""

import json
import logging
import sys
import time
from typing import Any

import dermviz
from dermviz.studies.planning import as_a_day, with_new_unit


def answer(source: Any, lines: bool = False, day: bool = False) -> dict[str, Any]:
    """A day is the page's typical one, with its sun, wind and storage. Loading is not timed."""
    scenario = dermviz.load(source, lines=lines)
    if day:
        scenario = as_a_day(scenario)
        for kind in ("solar", "wind", "storage"):
            scenario = with_new_unit(scenario, kind, (0, 0))
    began = time.process_time()
    run = dermviz.simulate(scenario)
    seconds = time.process_time() - began
    prices = list(run.grid.prices.values()) if run.grid else [run.price]
    return {
        "seconds": seconds,
        "status": run.status,
        "settled": run.steps_to_settle,
        "cost": run.cost,
        "optimum": run.optimum.cost,
        "prices": [min(prices), max(prices)],
        "powers": run.last.power[:, :10].tolist(),
    }


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for line in sys.stdin:
        print(json.dumps(answer(**json.loads(line))), flush=True)
