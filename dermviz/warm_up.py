"""Compiles the engine, or loads it from the cache, before anyone has to wait for it."""

from dermviz.engine import single_steps
from dermviz.model.scenario import Scenario
from dermviz.run import simulate

_PAIR = {
    "demand": 2,
    "units": [{"id": "A", "gamma": 1}, {"id": "B", "gamma": 2}],
    "links": [{"source": "A", "target": "B"}],
    "limits": {"kind": "hard"},
    "steps": 1,
}
_RAMPED = {"id": "B", "gamma": 2, "ramp": 1}
_WITH_TOLLS = {"units": [{"id": "A", "gamma": 1}, _RAMPED], "day": {"profile": [1, 2]}}


def warm_up_plain_runs() -> None:
    """All that the first page needs."""
    run = simulate(Scenario.from_data(_PAIR))
    _ = run.explanation, run.bounds
    run.last.flows(0)


def warm_up() -> None:
    """Reach every compiled function. Options are data, so a few tiny runs serve all scenarios."""
    warm_up_plain_runs()
    for changes in ({"limits": {"kind": "penalty"}}, _WITH_TOLLS, {"time": "continuous"}):
        run = simulate(Scenario.from_data(_PAIR | changes))
        single_steps(run.solver.stretches[-1], run.steps)
