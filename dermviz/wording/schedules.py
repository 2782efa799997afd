"""Notices on who is on and which way power goes: what was chosen, and what Commit could mend."""

from collections.abc import Iterator

import numpy as np

from dermviz.engine import Plan, Result, StretchResult
from dermviz.model.names import listed
from dermviz.model.numbers import count, gap_words, significant
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import is_switchable, short_spells

# Of the energy that is available. Less than this is not worth a notice.
_LEAST_CURTAILED = 1e-3


def of_schedules(scenario: Scenario, plan: Plan) -> Iterator[str]:
    yield from _directions_chosen(plan)
    if not (day := scenario.day):
        return
    if spells := list(short_spells(scenario.units, day)):
        unit, on, first, periods = spells[0]
        state, field, hours = ("on", "up", unit.min_up) if on else ("off", "down", unit.min_down)
        more = f" The schedule breaks {count(len(spells), 'minimum time')} in all." * (
            len(spells) > 1
        )
        yield (
            f'"{unit.label}" is {state} for only {periods * day.hours:g} h from '
            f"{day.name_of(first)}, less than its minimum {field} time of {hours:g} h.{more}"
        )


def _directions_chosen(plan: Plan) -> Iterator[str]:
    if not (found := [each for setup in plan.setups if (each := setup.reference.directed)]):
        return
    names = dict.fromkeys(
        each.problem.units[place].label
        for each in found
        for place in np.flatnonzero(each.chosen.any(axis=0)).tolist()
    )
    periods = int(np.any([each.chosen.any(axis=1) for each in found], axis=0).sum())
    when = f" in {count(periods, 'period')}" if found[0].problem.day else ""
    gap = max(each.gap for each in found)
    short = f" (its gap to the cheapest possible is {gap_words(gap)})" * (gap >= 1e-4)
    yield (
        f"The export price of {listed(names)} is above the buying price{when}, so the cost is not "
        f"convex. The direction there, to buy or to sell, was chosen centrally, by a MILP{short}."
    )


def waste(run: Result) -> list[str]:
    """A sentence for each kind of waste in a settled run that Commit could end."""
    if run.status != "converged":
        return []
    return [*_curtailed_for_minimums(run.last), *_both_ways(run.last)]


def _curtailed_for_minimums(stretch: StretchResult) -> Iterator[str]:
    """Only where all units are always on, and those held at their min include one that the rest
    could do without. A schedule has weighed that against the cost of a start already."""
    problem, reference = stretch.problem, stretch.reference
    switchable = np.array([is_switchable(unit) for unit in problem.units])
    variable = np.array([unit.available is not None and unit.sign > 0 for unit in problem.units])
    if not (
        problem.day and switchable.any() and variable.any() and problem.on[:, switchable].all()
    ):
        return
    supply, (low, high) = problem.by_unit(stretch.record.supply[-1]), problem.unit_limits
    tolerance = problem.by_period(reference.limit_tolerance)[:, problem.first]
    unused = np.where(variable & (high - supply > tolerance), high - supply, 0.0)
    spare = np.where(problem.stores, supply, high).sum(axis=1) - problem.demands
    held = switchable & (supply - low <= tolerance) & (high <= spare[:, None] + tolerance)
    # Power that is left unused because it is dearer is no waste.
    fleet = problem.fleet
    asked = problem.by_period(fleet.beta + 2 * fleet.gamma * stretch.record.supply[-1])
    slopes = [(max if u.available else min)(u.slopes, default=0.0) for u in problem.units]
    asked = asked[:, problem.first] + slopes
    dearest = np.where(held, asked, -np.inf).max(axis=1, keepdims=True)
    unused = (unused * (asked < dearest)).sum(axis=1)
    if unused.sum() > _LEAST_CURTAILED * (available := high[:, variable].sum()):
        units = int(held[unused > 0].any(axis=0).sum())
        yield (
            f"Minimums force waste: in {count(int(np.count_nonzero(unused)), 'period')}, "
            f"{significant(100 * unused.sum() / available, 2)}% of the {problem.day.noun}'s "
            f"available sun, wind and the like is curtailed while {count(units, 'dearer unit')} "
            f"{'stays at its' if units == 1 else 'stay at their'} min. Commit can switch units off."
        )


def _both_ways(stretch: StretchResult) -> Iterator[str]:
    problem, both = stretch.problem, stretch.reference.both_ways(stretch.record.supply[-1])
    if names := [problem.units[n].label for n in np.flatnonzero(both.any(axis=0)).tolist()]:
        s, periods = "s" * (len(names) == 1), count(int(both.any(axis=1).sum()), "period")
        yield (
            f"In {periods}, {listed(names)} charge{s} and discharge{s} at once, which wastes "
            "energy, and a real battery could not do it. Commit gives it one direction at a time."
        )
