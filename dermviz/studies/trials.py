"""One scenario with other settings of the algorithm, as the studies try them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dermviz.engine import Plan, automatic_rate, plan_for
from dermviz.model.numbers import rounded as rounded
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.search.budget import affordable_steps

# Nominal seconds for each run that only serves to choose a setting.
_PILOT_SECONDS = 0.03


def varied(scenario: Scenario, delay: int | None = None, **settings: Any) -> Scenario:
    """A copy in discrete time. The settings must be valid: a large fleet is not checked again."""
    if delay is not None:
        settings["delay"] = scenario.delay.model_copy(update={"max": delay})
    return scenario.model_copy(update={"time": "discrete", **settings})


def discrete_plan(scenario: Scenario, plan: Plan | None = None) -> Plan:
    """The plan for `varied` copies: the one given, if it suits."""
    return plan_for(varied(scenario), plan)


def trial(scenario: Scenario, plan: Plan, rate: float, delay: int | None = None) -> Run:
    """A run of automatic length, not yet advanced."""
    return Run(varied(scenario, delay, step_rate=rate, steps="auto"), plan)


def working_rate(scenario: Scenario, plan: Plan, delay: int | None = None) -> float:
    return automatic_rate(varied(scenario, delay), plan)


def without_events(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"events": ()})


def pilot(scenario: Scenario, plan: Plan, rate: float, delay: int) -> Run:
    """A short run, before any event so that a late one cannot use up its steps."""
    until = affordable_steps(varied(scenario, delay), plan, _PILOT_SECONDS)
    return trial(scenario, plan.up_to(1), rate, delay).advance(until=until)


def first_unstable(
    scenario: Scenario, plan: Plan, rates: Iterable[float], delay: int
) -> float | None:
    for rate in rates:
        if pilot(scenario, plan, rate, delay).status in ("oscillating", "diverged"):
            return rate
    return None


def spread_delays(longest: int, most: int) -> list[int]:
    """Up to `most` whole delay bounds, evenly spaced from 0 to `longest`."""
    return sorted({round(delay) for delay in np.linspace(0, longest, most).tolist()})
