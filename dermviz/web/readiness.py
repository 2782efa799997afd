"""Whether the kernel has been compiled, so that the page can say what it is waiting for."""

import threading

from dermviz.model.scenario import Scenario

PLAIN_RUNS, ALL_RUNS = threading.Event(), threading.Event()
# Where nothing compiles in the background, a run compiles what it needs.
PLAIN_RUNS.set()
ALL_RUNS.set()

COMPILING = (
    "The server is compiling the algorithm. That usually takes under a minute, and the run "
    "then starts by itself."
)
# Loading code that is already compiled takes less than this.
_PATIENCE_SECONDS = 1.5


def expect_compiling() -> None:
    PLAIN_RUNS.clear()
    ALL_RUNS.clear()


def is_ready_for(scenario: Scenario) -> bool:
    plain = scenario.time == "discrete" and not scenario.limits.soft
    plain = plain and not scenario.enforces_lines and not scenario.couples_periods
    return (PLAIN_RUNS if plain else ALL_RUNS).wait(_PATIENCE_SECONDS)
