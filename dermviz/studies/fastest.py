"""A search for the step rate at which a run settles in the fewest steps."""

import math
import time
from typing import Any

from pydantic import Field

from dermviz.engine import Plan, prepare
from dermviz.model.errors import InputError
from dermviz.model.fields import Count, Finite, Frozen, Positive
from dermviz.model.numbers import count
from dermviz.model.scenario import Scenario
from dermviz.search.budget import affordable_steps
from dermviz.search.trials import outcome_of
from dermviz.studies.trials import rounded, trial, varied, working_rate

# Powers of 2: first times the automatic rate, then times the best rate so far.
_LADDER = (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, -0.5, -1, -2, -3)
_REFINEMENTS = tuple(way / 2**halvings for halvings in range(2, 7) for way in (1, -1))
_SEARCHING = len(_LADDER) + 1 + len(_REFINEMENTS)
_OTHER_SEEDS = 4
_TRIALS = _SEARCHING + _OTHER_SEEDS
# Nominal seconds. The first trial is at the automatic rate, and its steps bound all later ones.
_FIRST_TRIAL_SECONDS, _TRIAL_SECONDS = 3.0, 0.6


class Search(Frozen):
    """Where a search stands. `best_steps` adds up the steps to settle at the start and after each
    event, and `settled_at` is the step at which the last of those ends. `best_rate` is None until
    a run has settled.

    `cut_short` counts the runs that were stopped with no verdict before any had settled, and
    `failed_seeds` the other seeds with which the best rate was not seen to converge.
    """

    tried: Count = Field(0, le=_TRIALS)
    done: bool = False
    progress: Finite = Field(0.0, ge=0, le=1)
    best_rate: Positive | None = None
    best_steps: Count | None = Field(None, le=2**53)
    settled_at: Count = Field(0, le=2**53)
    cut_short: Count = 0
    failed_seeds: Count = 0


def search_fastest(
    scenario: Scenario,
    search: Search | None = None,
    seconds: float = math.inf,
    plan: Plan | None = None,
) -> Search:
    """Go on with a search for at least one run, and for about `seconds`."""
    if scenario.time == "continuous":
        raise InputError(
            "In continuous time a higher step rate is always faster, so none is the fastest. "
            "Switch to discrete time to search."
        )
    deadline = time.monotonic() + seconds
    plan, search = plan or prepare(scenario), search or Search()
    while search.tried < _TRIALS:
        long = search.tried == 0 or search.best_rate is not None
        allowed = _FIRST_TRIAL_SECONDS if long else _TRIAL_SECONDS
        search, _ = try_next(scenario, plan, search, affordable_steps(scenario, plan, allowed))
        if time.monotonic() >= deadline:
            break
    return _standing(search, search.tried)


def summary(scenario: Scenario, search: Search) -> str:
    """What a finished search has shown, and no more."""
    if search.best_rate is None or search.best_steps is None:
        if search.cut_short:
            return (
                "The search ran out of work before any step rate had settled, so it cannot say "
                "which is the fastest. That does not mean that none converges."
            )
        return "None of the step rates that were tried converges."
    found = f"The fastest step rate found is {search.best_rate:g}: it settles in "
    found += count(search.best_steps, "step")
    found += ", the start and the events together." if scenario.events else "."
    if search.best_steps == 0:
        found = "The run starts at its optimum and stays there, so no step rate is the fastest."
    if scenario.steps != "auto" and search.settled_at > scenario.steps:
        found += (
            f" The run is set to end at step {scenario.steps:,}, before that. "
            f"Give it at least {count(search.settled_at, 'step')}."
        )
    if not scenario.draws:
        return found
    converging = _OTHER_SEEDS - search.failed_seeds
    return (
        f"{found} That holds for seed {scenario.seed} only: of {_OTHER_SEEDS} other seeds, "
        f"{converging} converged at this rate."
    )


def try_next(scenario: Scenario, plan: Plan, search: Search, longest: int) -> tuple[Search, int]:
    """Make the search's next run, of at most `longest` steps. Also gives the steps that it took."""
    best, tried = search.best_steps, search.tried + 1
    if search.tried >= _SEARCHING:
        if not scenario.draws or search.best_rate is None or best is None:
            return _standing(search, tried), 0
        reseeded = varied(scenario, seed=scenario.seed ^ (tried - _SEARCHING))
        outcome = outcome_of(
            trial(reseeded, plan, search.best_rate).solver, longest, 20 * best + 1000
        )
        failed = search.failed_seeds + (not outcome.converged)
        return _standing(search, tried, failed_seeds=failed), outcome.steps
    if (rate := _next_rate(scenario, plan, search)) is None:
        return _standing(search, tried), 0
    outcome = outcome_of(
        trial(scenario, plan, rate).solver, longest, math.inf if best is None else best
    )
    found: dict[str, Any] = {}
    if outcome.converged and (best is None or outcome.settling < best):
        found = {"best_rate": rate, "best_steps": outcome.settling}
        found["settled_at"] = plan.setups[-1].first_step + outcome.since_last_event
    elif best is None and (not outcome.ended or outcome.status == "unfinished"):
        found = {"cut_short": search.cut_short + 1}
    return _standing(search, tried, **found), outcome.steps


def _next_rate(scenario: Scenario, plan: Plan, search: Search) -> float | None:
    if search.tried < len(_LADDER):
        return rounded(working_rate(scenario, plan) * 2 ** _LADDER[search.tried])
    if search.tried == len(_LADDER):
        return None if scenario.step_rate == "auto" else scenario.step_rate
    power = _REFINEMENTS[search.tried - len(_LADDER) - 1]
    return search.best_rate and rounded(search.best_rate * 2**power)


def _standing(search: Search, tried: int, **found: Any) -> Search:
    place = {"tried": tried, "done": tried == _TRIALS, "progress": tried / _TRIALS}
    return search.model_copy(update=place | found)
