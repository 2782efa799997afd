"""A search for the step rate at which a run settles in the fewest steps."""

import math
import time

from pydantic import Field

from dermviz.engine.problem import Plan, prepare
from dermviz.engine.search.budget import affordable_steps
from dermviz.model.errors import InputError
from dermviz.model.fields import Count, Finite, Frozen, Positive
from dermviz.model.scenario import Scenario
from dermviz.studies.trials import rounded, trial, working_rate

# Powers of 2: first times the automatic rate, then times the best rate so far.
_LADDER = (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, -0.5, -1, -2, -3)
_REFINEMENTS = tuple(way / 2**halvings for halvings in range(2, 7) for way in (1, -1))
_TRIALS = len(_LADDER) + 1 + len(_REFINEMENTS)
_TRIAL_SECONDS = 0.6


class Search(Frozen):
    """Where a search stands. `best_steps` counts from the last event.

    `best_rate` is None until a run has settled, and stays so if none does in the steps allowed.
    """

    tried: Count = Field(0, le=_TRIALS)
    done: bool = False
    progress: Finite = Field(0.0, ge=0, le=1)
    best_rate: Positive | None = None
    best_steps: Count | None = Field(None, le=2**53)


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
    longest = affordable_steps(scenario, plan, _TRIAL_SECONDS)
    while search.tried < _TRIALS:
        search, _ = try_next(scenario, plan, search, longest)
        if time.monotonic() >= deadline:
            break
    return _standing(search.tried, search.best_rate, search.best_steps)


def try_next(scenario: Scenario, plan: Plan, search: Search, longest: int) -> tuple[Search, int]:
    """Make the search's next run, of at most `longest` steps. Also gives the steps that it took."""
    rate, best = _next_rate(scenario, plan, search), search.best_steps
    unchanged = _standing(search.tried + 1, search.best_rate, best)
    if rate is None:
        return unchanged, 0
    run = trial(scenario, plan, rate)
    last_event = plan.problems[-1].first_step
    run.advance(until=longest if best is None else min(longest, last_event + best + 1))
    # A run that looks settled must also stay so to its end.
    if run.status == "converged":
        run.advance(until=longest)
    steps = run.last.steps_to_settle if run.finished and run.status == "converged" else None
    if steps is None or (best is not None and steps >= best):
        return unchanged, run.steps
    return _standing(search.tried + 1, rate, steps), run.steps


def _next_rate(scenario: Scenario, plan: Plan, search: Search) -> float | None:
    if search.tried < len(_LADDER):
        return rounded(working_rate(scenario, plan) * 2 ** _LADDER[search.tried])
    if search.tried == len(_LADDER):
        return None if scenario.step_rate == "auto" else scenario.step_rate
    power = _REFINEMENTS[search.tried - len(_LADDER) - 1]
    return search.best_rate and rounded(search.best_rate * 2**power)


def _standing(tried: int, rate: float | None, steps: int | None) -> Search:
    return Search(
        tried=tried,
        done=tried == _TRIALS,
        progress=tried / _TRIALS,
        best_rate=rate,
        best_steps=steps,
    )
