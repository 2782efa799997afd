"""How long public grid cases take to converge with default settings.

python -m benchmarks.cases FOLDER      a folder of MATPOWER files; without one, the IEEE presets
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import dermviz
from benchmarks.timing import best_seconds, met, print_table
from dermviz.engine import COST_TOLERANCE
from dermviz.presets import PRESETS
from dermviz.sources import read_source
from dermviz.warm_up import warm_up

MOST_SECONDS, MOST_EXCESS = 3.0, 1e-6


def scenarios() -> Iterator[tuple[str, dermviz.Scenario]]:
    """The cases in the folders on the command line, or else the IEEE presets."""
    sources = [str(path) for folder in sys.argv[1:] for path in sorted(Path(folder).glob("*.m"))]
    for source in sources or [name for name in PRESETS if name.startswith("ieee")]:
        try:
            yield Path(source).stem, read_source(source).scenario
        except dermviz.InputError as error:
            print(f"{Path(source).stem} is left out: {error}", file=sys.stderr)


def _rows() -> Iterator[tuple[object, ...]]:
    for name, scenario in scenarios():
        run = dermviz.simulate(scenario)
        seconds = best_seconds(partial(dermviz.simulate, scenario), repeats=3)
        gap = abs(run.cost / run.optimum.cost - 1)
        right = gap <= COST_TOLERANCE and run.worst_limit_excess <= MOST_EXCESS
        yield (
            *(name, len(scenario.units), len(scenario.links), f"{run.steps:,}", f"{seconds:.3f}"),
            *(f"{gap:.0e}", f"{run.worst_limit_excess:.0e}"),
            met(run.status == "converged" and right and seconds < MOST_SECONDS),
        )


def main() -> None:
    warm_up()
    header = ("case", "units", "links", "steps", "seconds", "cost gap", "MW outside", "target")
    print_table(f"Default settings; the target is {MOST_SECONDS:g} s", header, _rows())


if __name__ == "__main__":
    main()
