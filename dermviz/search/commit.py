"""Commit: choose centrally which units are on, and save that in the scenario."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import Problem, Reference, choose
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import is_directable, is_switchable, short_spells
from dermviz.search.commit_programme import CommitProgramme
from dermviz.search.commit_words import Outcome, refusal, summary

SECONDS = 300.0
# A small fleet is solved all but exactly in the time that a large one needs to come close.
GAP, _GAP_OF_FEW, _FEW_CHOICES = 5e-3, 1e-4, 250
# A smaller share of the cost is the solvers' rounding.
_SAME_COST = 1e-7


@dataclass(frozen=True)
class Commitment:
    """`scenario` has the chosen `on` and `direction`. Costs are in $ for a day, or else in $/h."""

    scenario: Scenario
    cost: float
    cost_before: float | None
    """None if the given schedule cannot meet the demand."""
    gap: float
    """The share of the cost that a better choice might still save."""
    finished: bool
    """False if the search was ended before the gap that was asked for was reached."""
    summary: str


class OutOfTime(InputError):
    """No schedule was found in the time, though there may be one."""


def commit(
    scenario: Scenario,
    *,
    gap: float | None = None,
    seconds: float = SECONDS,
    start: Scenario | None = None,
    watch: Callable[[float], bool | None] | None = None,
) -> Commitment:
    """Choose when each generator with a min above 0 and no `available` is on, by a central MILP.

    Minimum times and all other limits are kept, and no battery charges and discharges at once. A
    scenario that already does all this never comes back dearer. The search ends at the relative
    `gap`, or after about `seconds` with its best so far. It begins at `start`, an earlier result
    for the same scenario, and tells `watch` the gap as it goes, which can end it by answering True.
    Raises `InputError` if no choice meets the demand.
    """
    if not seconds > 0 or not (gap is None or gap >= 0):
        raise InputError("Commit needs seconds above 0, and a gap of 0 or more.")
    if not any(is_switchable(unit) or is_directable(unit) for unit in scenario.units):
        return _as_given(scenario)
    model = CommitProgramme(scenario)
    if gap is None:
        gap = _GAP_OF_FEW if model.programme.whole.sum() <= _FEW_CHOICES else GAP
    best = choose(model.parts, gap, seconds, model.start_from((start or scenario).units), watch)
    if best.values is None:
        if best.bound == math.inf:
            raise refusal(model)
        raise OutOfTime(
            f"Commit found no schedule in {seconds:g} s. Use fewer periods or units, or allow "
            "more time with dermviz.commit."
        )
    after, before = _saved(model, best.values), None
    with suppress(InputError):
        before = _solved(scenario.replace())
    wasted = bool(before and before.both_ways.any())
    broke = any(short_spells([u for u in scenario.units if is_switchable(u)], scenario.day))
    if (
        before
        and not (wasted or broke)
        and before.cost <= after.cost + _SAME_COST * abs(after.cost)
    ):
        after = before
    cost_before, finished = before.cost if before else None, best.gap <= max(gap, _SAME_COST)
    outcome = Outcome(after.cost, cost_before, best.gap, finished, after is before, wasted, broke)
    words = summary(after.scenario, outcome)
    return Commitment(after.scenario, after.cost, cost_before, best.gap, finished, words)


def _as_given(scenario: Scenario) -> Commitment:
    cost = _solved(scenario.replace()).cost
    words = "Commit has nothing to choose: it switches generators with a min above 0."
    return Commitment(scenario, cost, cost, 0.0, True, words)


class _Solved(NamedTuple):
    scenario: Scenario
    cost: float
    both_ways: NDArray[np.bool_]
    """By period and unit: in some optimum, it charges and discharges at once."""


def _solved(scenario: Scenario) -> _Solved:
    both = np.zeros((scenario.periods, len(scenario.units)), dtype=bool)
    for stretch in scenario.stretches():
        best = Reference(Problem(stretch))
        # An interior-point method ends amid equal optima, so it shows waste that is free too.
        both[:, best.problem.members] |= best.both_ways(best.supply)
    return _Solved(scenario, best.cost * (scenario.day.length if scenario.day else 1), both)


def _saved(model: CommitProgramme, values: NDArray[np.float64]) -> _Solved:
    """A direction is saved only where it is needed, which leaves the rest to the run."""
    on, directions, base = model.on(values), model.directions(values), model.scenario
    needed = np.zeros(on.shape, dtype=bool)
    for part in model.parts:
        needed[:, part.problem.members] |= part.problem.concave

    def by_period(column: NDArray[Any], usual: object) -> Any:
        if (column == usual).all():
            return usual
        return tuple(column.tolist()) if base.day else column.item()

    while True:
        units, ways = [], np.where(needed, directions, "either")
        for place, unit in enumerate(base.units):
            changes = {"on": by_period(on[:, place], True)} if is_switchable(unit) else {}
            if needed[:, place].any():
                changes["direction"] = by_period(ways[:, place], "either")
            units.append(unit.model_copy(update=changes))
        solved = _solved(base.replace(units=units))
        if not (solved.both_ways & ~needed).any():
            return solved
        needed |= solved.both_ways
