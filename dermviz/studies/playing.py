"""One outage as a scenario to play."""

import math

from dermviz.engine.problem import prepare
from dermviz.engine.search.budget import affordable_steps
from dermviz.engine.tuning import as_run
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.studies.trials import trial, without_events, working_rate

_SETTLING_SECONDS = 0.4
_EARLIEST_OUTAGE = 20


def with_outage(
    scenario: Scenario, *, unit: str | None = None, link: tuple[str, str] | None = None
) -> Scenario:
    """The scenario with this outage as its only event, at a step when the run has settled.

    Raises `InputError`, naming the shortfall, if the rest of the fleet cannot cover it.
    """
    if unit is not None and link is None:
        event = {"kind": "trip", "unit": unit}
    elif link is not None and unit is None:
        event = {"kind": "cut", "source": link[0], "target": link[1]}
    else:
        raise InputError("An outage is of one unit or of one link. Name one of the two.")
    step = _settling_step(as_run(without_events(scenario)))
    return scenario.replace(events=[{"step": step, **event}], steps="auto")


def _settling_step(scenario: Scenario) -> int:
    plan = prepare(scenario)
    working = working_rate(scenario, plan)
    rate = working if scenario.step_rate == "auto" else scenario.step_rate
    # In continuous time the rate only sets the clock, so a discrete run can stand in.
    stand_in = working if scenario.time == "continuous" else rate
    longest = affordable_steps(scenario, plan, _SETTLING_SECONDS)
    run = trial(scenario, plan, stand_in).advance(until=longest)
    if run.status == "diverged":
        return run.steps // 2
    steps = math.ceil(min(run.steps * stand_in / rate, longest))
    round_to = 10 ** max(len(str(steps)) - 2, 1)
    return max(math.ceil(steps / round_to) * round_to, _EARLIEST_OUTAGE)
