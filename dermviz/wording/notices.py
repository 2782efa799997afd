"""What was adjusted or left out to make a run."""

from collections.abc import Iterator

import numpy as np

from dermviz.engine import OUT_OF_WORK, Plan, Result
from dermviz.model.names import listed
from dermviz.model.numbers import count
from dermviz.model.scale import Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.model.units import BY_PERIOD
from dermviz.wording.schedules import of_schedules, waste


def notices(run: Result) -> list[str]:
    return [*notices_before(run.scenario, run.plan), *_of_the_time(run.scenario), *_of_the_end(run)]


def notices_before(scenario: Scenario, plan: Plan) -> list[str]:
    """Those that hold for every run of this plan."""
    return [
        *_of_the_start(plan, scale_of(scenario)),
        *_of_the_scenario(scenario),
        *of_schedules(scenario, plan),
    ]


def _of_the_start(plan: Plan, scale: Scale) -> Iterator[str]:
    problem, outside = plan.setups[0].problem, plan.start.brought_inside
    if outside.any():
        by_unit = problem.by_unit(outside).max(axis=0)
        worst, others = int(by_unit.argmax()), int(np.count_nonzero(by_unit)) - 1
        yield (
            f'"{problem.units[worst].label}" would start {scale.about(by_unit[worst])} outside its '
            "limits, so it starts on the limit"
            + (f", and the same goes for {count(others, 'other unit')}." if others else ".")
        )
    for period, total in plan.start.missed[:1]:
        when = f" in {problem.day.name_of(period)}" if problem.day else ""
        supplied, demand = (
            f"{scale.factor * mw:,.10g} {scale.power}" for mw in (total, problem.demands[period])
        )
        yield (
            f"The starting powers supply {supplied}{when}, not the demand of "
            f"{demand}, so they were shifted in proportion to headroom."
        )


def _of_the_scenario(scenario: Scenario) -> Iterator[str]:
    units = scenario.units
    if scenario.grid and (unplaced := [unit.label for unit in units if not unit.bus]):
        others = f" and {count(len(unplaced) - 1, 'other unit')} have" if unplaced[1:] else " has"
        yield f'"{unplaced[0]}"{others} no bus: that power is spread like the loads.'
    if not scenario.day:
        if unused := [unit.label for unit in units if unit.spans_periods or unit.available]:
            yield (
                "Ramps, stored energy and availability count only in a day, so those of "
                f"{listed(unused)} were left out."
            )
        if lists := [
            unit.label
            for unit in units
            if any(isinstance(getattr(unit, name), tuple) for name in BY_PERIOD[1:])
        ]:
            yield (
                f"Without a day, the values by period of {listed(lists)} count as one: a price as "
                "its mean, a unit as on if it ever is, and a direction as either."
            )
    elif valued := [unit.label for unit in units if unit.capacity is not None and unit.beta]:
        yield (
            f"The β of {listed(valued)} counts as a cost. A battery with a capacity needs none: "
            "the day gives its energy a worth."
        )


def _of_the_time(scenario: Scenario) -> Iterator[str]:
    if scenario.time == "continuous" and (scenario.delay.max or scenario.momentum):
        yield "Continuous time has no delay or momentum, so they were left out."
    if scenario.time == "continuous" and scenario.limits.kind == "hard":
        yield (
            "Hard limits need discrete steps, so exact limits were used: "
            "a unit can pass a limit on the way."
        )


def _of_the_end(run: Result) -> Iterator[str]:
    yield from waste(run)
    if run.last.outcome == OUT_OF_WORK:
        yield f"The integrator reached its limit of work at t = {run.steps:,}."
    later = run.plan.setups[len(run.stretches) :]
    if run.finished and (missed := sum(len(each.problem.stretch.events) for each in later)):
        yield (
            f"The run ended at step {run.steps:,}, before {missed} of its "
            f"{len(run.scenario.events)} events."
        )
