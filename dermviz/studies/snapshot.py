"""A day's hardest period as a plain scenario, for the studies that look at one dispatch."""

from typing import NamedTuple

import numpy as np

from dermviz.engine import Problem, Reference
from dermviz.model.scenario import Scenario
from dermviz.model.units import DAY_FIELDS, Unit

_NO_DAY = {name: Unit.model_fields[name].default for name in (*DAY_FIELDS, "start")}
_LONGEST_NAME = 100


class Snapshot(NamedTuple):
    scenario: Scenario
    note: str
    """What was taken and what was left out; empty without a day."""


def snapshot(scenario: Scenario, best: Reference | None = None) -> Snapshot:
    """The period of highest demand before any event, with stores held at their optimal power.

    Pass the optimum of the first stretch to save solving the day again.
    """
    if not scenario.day:
        return Snapshot(scenario, "")
    best = best or Reference(Problem(scenario.model_copy(update={"events": ()}).stretches()[0]))
    problem, peak = best.problem, best.problem.peak
    limits = np.where(
        problem.stores, problem.by_unit(best.supply)[peak], problem.unit_limits[:, peak]
    )
    least, most = np.sort(problem.unit_fleet.sign * limits, axis=0).tolist()
    units = [
        dict(unit) | _NO_DAY | {"min": low, "max": high}
        for unit, low, high in zip(scenario.units, least, most, strict=True)
    ]
    plain = scenario.replace(
        name=f"{scenario.name[:_LONGEST_NAME] or 'Only'}: {scenario.day.name_of(peak)}",
        day=None,
        demand=float(problem.demands[peak]),
        units=units,
        events=(),
    )
    return Snapshot(plain, snapshot_words(scenario))


def snapshot_words(scenario: Scenario) -> str:
    if not (day := scenario.day):
        return ""
    peak = int(np.argmax(scenario.demand * np.array(day.profile)))
    held = any(unit.capacity is not None for unit in scenario.units)
    ramps = any(unit.ramp is not None for unit in scenario.units)
    return (
        f"Of the {day.noun}, this looks only at {day.name_of(peak)}, that of highest demand."
        + " Batteries with a capacity are held at their scheduled power." * held
        + " Ramp limits are left out, so powers may differ from the schedule's." * ramps
    )
