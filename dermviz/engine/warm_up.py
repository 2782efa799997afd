"""Compiles the engine, or loads it from the cache, before anyone has to wait for it."""

from dermviz.engine.closeup import close_up
from dermviz.engine.run import simulate
from dermviz.model.scenario import Scenario

_PAIR = {
    "demand": 2,
    "units": [{"id": "A", "gamma": 1}, {"id": "B", "gamma": 2}],
    "links": [{"source": "A", "target": "B"}],
    "limits": {"kind": "penalty"},
    "steps": 1,
}


def warm_up() -> None:
    """Reach every compiled function. Options are data, so two tiny runs serve all scenarios."""
    for time in ("discrete", "continuous"):
        run = simulate(Scenario.from_data(_PAIR | {"time": time}))
        _ = run.explanation, run.bounds
        run.last.flows(0)
        close_up(run.last, run.steps)
