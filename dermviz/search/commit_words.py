"""What Commit says: of what it chose, and of why nothing could be chosen."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dermviz.engine import Problem, Reference, choose
from dermviz.model.day import running
from dermviz.model.errors import InputError
from dermviz.model.names import listed
from dermviz.model.numbers import count, fixed, gap_words
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import is_directable, is_switchable
from dermviz.search.commit_programme import CommitProgramme

_SECONDS_TO_EXPLAIN = 1.0


class Outcome(NamedTuple):
    cost: float
    cost_before: float | None
    gap: float
    finished: bool
    unchanged: bool
    wasted: bool
    """Before, a battery charged and discharged at once."""
    broke: bool
    """Before, a minimum time was broken."""


def summary(scenario: Scenario, outcome: Outcome) -> str:
    """For the scenario that Commit gives back."""
    early = "" if outcome.finished else "The search reached its limit, so this is its best so far. "
    how = (
        f"{early}This part was solved centrally, as a MILP; its gap to the cheapest possible is "
        f"{gap_words(outcome.gap)}. The dispatch that follows is distributed."
    )
    if outcome.unchanged:
        return f"Commit found nothing cheaper than the schedule as it is. {how}"
    return f"Commit {_choices(scenario)}. {_costs(scenario, outcome)} {how}"


def _choices(scenario: Scenario) -> str:
    choices, day = [], scenario.day
    if switchable := [unit for unit in scenario.units if is_switchable(unit)]:
        off, units = ~running(switchable, day), count(len(switchable), "unit")
        when = f" for some or all of the {day.noun}" if day else ""
        ever = int(off.any(axis=0).sum())
        choices.append(f"switched off {ever:,} of {units}{when}" if ever else f"keeps {units} on")
    if names := [u.label for u in scenario.units if is_directable(u) and u.direction != "either"]:
        choices.append(f"chose when {listed(names)} may supply power and when take it")
    return ", and ".join(choices) or "freed the directions that were given"


def _costs(scenario: Scenario, outcome: Outcome) -> str:
    unit, before, cost = "$" if scenario.day else "$/h", outcome.cost_before, fixed(outcome.cost)
    subject = "The cost" + " after the last event" * bool(scenario.events)
    if before is None:
        return f"{subject} is {cost} {unit}. As given, the demand could not be met."
    if fixed(before) == cost:
        return f"{subject} stays {cost} {unit}."
    if outcome.cost < before:
        return f"{subject} falls from {fixed(before)} to {cost} {unit}."
    faults = ["broke a minimum time"] * outcome.broke
    faults += ["had a battery charge and discharge at once"] * outcome.wasted
    return (
        f"{subject} rises from {fixed(before)} to {cost} {unit}: the schedule before "
        f"{' and '.join(faults)}."
    )


def refusal(model: CommitProgramme) -> InputError:
    """For a programme without a solution: the limit that no unit's min has a part in, or else the
    first period that cannot be met."""
    scenario = model.scenario
    eased = {"min": 0.0, "ramp": None, "ramp_down": None}
    for stretch in scenario.stretches():
        units = {
            place: unit.model_copy(update=eased if is_switchable(unit) else {})
            for place, unit in stretch.units.items()
        }
        try:
            Reference(Problem(replace(stretch, units=units)))
        except InputError as error:
            return error

    def fails(periods: int) -> bool:
        trial = CommitProgramme(scenario)
        trial.programme.cost[:] = 0.0
        for part in trial.parts:
            part.ignore_from(periods)
        return choose(trial.parts, 1.0, _SECONDS_TO_EXPLAIN).bound == np.inf

    when = ""
    if day := scenario.day:
        when = f" up to {day.name_of(bisect_left(range(1, day.periods), True, key=fails))}"
    lossy = any(unit.efficiency < 1 for unit in scenario.units)
    return InputError(
        f"No choice of units meets the demand{when} within their minimums, minimum times and "
        f"other limits{', with each battery going one way at a time' * lossy}. Lower a min or a "
        "minimum time, or add a unit that can follow the demand."
    )
