"""Tune: the link weights, momentum and step rate at which a scenario settles soonest."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from dermviz.engine import Plan, automatic_rate, prepare
from dermviz.model.numbers import count, rounded, significant
from dermviz.model.scenario import Scenario
from dermviz.search.trials import Outcome, Trials
from dermviz.search.weights import curvature_weights

# Nominal seconds: for the whole search, for one trial, and kept back for the checks at the end.
BUDGET, _TRIAL_SECONDS, _CHECK_SECONDS = 6.0, 1.0, 2.0
# The likeliest first, since each trial may stop once it is well behind the best.
_MOMENTA = (0.8, 0.0, 0.9, 0.5, 0.95, 0.98)
_RUNG, _MOST_RUNGS = 2**0.5, 12
# A trial may be this many times slower than the best and still show which way to go.
_PATIENCE = 3
_MOST_CHECKED = 6
# A choice must also converge at this many times its rate, on other draws, and for this much longer.
_MARGIN, _OTHER_SEEDS, _LONGER = 1.05, 2, 3


@dataclass(frozen=True)
class Tuning:
    """`scenario` is the given one with `changes`, which are empty if nothing faster was found.

    The steps are those to settle, at the start and after each event together. They are None for
    a run that does not converge, or had not within the search's work.
    """

    scenario: Scenario
    summary: str
    changes: dict[str, Any] = field(default_factory=dict)
    steps_before: int | None = None
    steps_after: int | None = None


class _Candidate(NamedTuple):
    scenario: Scenario
    plan: Plan
    outcome: Outcome


def tune(scenario: Scenario) -> Tuning:
    """Never slower than what it is given. The work is bounded, and results repeat exactly."""
    return search_tuning(scenario, Trials(BUDGET))


def search_tuning(scenario: Scenario, trials: Trials) -> Tuning:
    """As `tune`, on trials that may pause."""
    if scenario.time == "continuous":
        return Tuning(
            scenario,
            "Nothing was changed: in continuous time a higher step rate is always faster, and "
            "there is no momentum. Switch to discrete time to tune.",
        )
    # Trials go on until they settle, but meet only the events that the run itself reaches.
    events = tuple(
        e for e in scenario.events if scenario.steps == "auto" or e.step <= scenario.steps
    )
    given = scenario.model_copy(update={"steps": "auto", "events": events})
    plan = prepare(given)
    before = trials.run(given, plan, _TRIAL_SECONDS)
    steps_before = before.settling if before.converged else None
    found = _candidates(given, plan, trials, math.inf if steps_before is None else steps_before)
    faster = sorted(
        (each for each in found if _is_faster(each.outcome, before)),
        key=lambda each: each.outcome.settling,
    )
    best = next((each for each in _spread(faster) if _holds(each, scenario, trials)), None)
    if best is None:
        summary = _unchanged(before) + _cut_short(scenario, plan, before)
        return Tuning(scenario, summary, {}, steps_before, steps_before)
    changes = {
        name: value
        for name in ("links", "momentum", "step_rate")
        if (value := getattr(best.scenario, name)) != getattr(scenario, name)
    }
    summary = f"{_changed(scenario, plan, changes)} {_saved(given, before, best.outcome)}"
    summary += _cut_short(scenario, plan, best.outcome)
    return Tuning(
        scenario.replace(**changes), summary, changes, steps_before, best.outcome.settling
    )


def _candidates(given: Scenario, plan: Plan, trials: Trials, best: float) -> list[_Candidate]:
    """For each pair of weights and momentum, move the rate until that stops paying."""
    networks = [(given, plan)]
    if (links := curvature_weights(given, plan)) != given.links:
        weighted = given.model_copy(update={"links": links})
        networks.insert(0, (weighted, prepare(weighted)))
    found: list[_Candidate] = []
    for (base, own_plan), momentum in product(networks, _MOMENTA):
        varied = base.model_copy(update={"momentum": momentum})
        found += _along_rates(varied, own_plan, trials, best)
        best = min([best, *(each.outcome.settling for each in found)])
    return found


def _along_rates(base: Scenario, plan: Plan, trials: Trials, best: float) -> list[_Candidate]:
    """Up from the automatic rate, or else down. Each candidate is faster than the one before."""
    working, soonest, found = automatic_rate(base, plan), math.inf, []
    for rungs in (range(_MOST_RUNGS), range(-1, -_MOST_RUNGS, -1)):
        misses = 0
        for rung in rungs:
            if misses == 2 or trials.left <= _CHECK_SECONDS:
                break
            trying = base.model_copy(update={"step_rate": rounded(working * _RUNG**rung)})
            outcome = trials.run(trying, plan, _TRIAL_SECONDS, min(_PATIENCE * best, soonest))
            if outcome.converged and outcome.settling < soonest:
                found.append(_Candidate(trying, plan, outcome))
                soonest, misses = outcome.settling, 0
            elif not outcome.ended and math.isinf(min(best, soonest)):
                # It took a whole trial's budget, and so would its neighbours.
                return found
            elif found or outcome.ended or rung < 0:
                # On the way up, rates that are only too slow do not count.
                misses += 1
        if len(found) > 1:
            break
    return found


def _is_faster(outcome: Outcome, before: Outcome) -> bool:
    if not before.converged:
        return before.ended or outcome.steps <= before.steps
    no_later = outcome.since_last_event <= before.since_last_event and outcome.steps <= before.steps
    return no_later and outcome.settling < before.settling


def _spread(ranked: list[_Candidate]) -> Iterator[_Candidate]:
    """The best few, then ever fewer of the rest, which are further from the edge of stability."""
    yield from ranked[:_MOST_CHECKED]
    yield from ranked[_MOST_CHECKED::_MOST_CHECKED]


def _holds(candidate: _Candidate, given: Scenario, trials: Trials) -> bool:
    """The fastest rate lies at the edge of stability, and may owe its place to luck."""
    scenario, plan, outcome = candidate
    assert scenario.step_rate != "auto"
    checks: list[dict[str, Any]] = [
        {"step_rate": rounded(_MARGIN * scenario.step_rate)},
        {"steps": plan.setups[-1].first_step + _LONGER * outcome.steps},
    ]
    if given.draws:
        checks += [{"seed": given.seed ^ number} for number in range(1, _OTHER_SEEDS + 1)]
    slowest = 2 * _PATIENCE * outcome.settling + outcome.steps
    for changes in checks:
        check = trials.run(scenario.model_copy(update=changes), plan, _TRIAL_SECONDS, slowest)
        # A check that the budget cut short is no evidence against.
        if not check.converged and (check.ended or check.settling > slowest):
            return False
    return True


def _unchanged(before: Outcome) -> str:
    if before.converged:
        steps = count(before.settling, "step")
        return f"Nothing was changed: it settles in {steps}, and no setting tried is safely faster."
    return (
        "Nothing was changed: no weights, momentum or step rate that were tried converge "
        "within the search's limit of work."
    )


def _cut_short(scenario: Scenario, plan: Plan, outcome: Outcome) -> str:
    """Empty unless a set number of steps ends the run before it has settled."""
    settled = plan.setups[-1].first_step + outcome.since_last_event
    if scenario.steps == "auto" or not outcome.converged or settled <= scenario.steps:
        return ""
    return (
        f" But the run is set to end after {count(scenario.steps, 'step')}, so it stops short of "
        f"that. Give it at least {settled:,}, or an automatic number."
    )


def _changed(scenario: Scenario, plan: Plan, changes: dict[str, Any]) -> str:
    parts = []
    if "links" in changes:
        weights = [link.weight for link in changes["links"]]
        low, high = significant(min(weights)), significant(max(weights))
        span = high if low == high else f"between {low} and {high}"
        parts.append(f"link weights to {span}")
    if "momentum" in changes:
        parts.append(f"momentum from {scenario.momentum:g} to {changes['momentum']:g}")
    if "step_rate" in changes:
        rate = scenario.step_rate
        old = significant(automatic_rate(scenario, plan) if rate == "auto" else rate)
        new = significant(changes["step_rate"])
        parts.append(f"the step rate {'to stay at' if old == new else f'from {old} to'} {new}")
    return f"Tune set {', '.join(parts[:-1])}{' and ' * (len(parts) > 1)}{parts[-1]}."


def _saved(scenario: Scenario, before: Outcome, after: Outcome) -> str:
    settles = f"It now settles in {count(after.settling, 'step')}"
    settles += " (the start and the events together)" if scenario.events else ""
    if before.converged:
        saved = before.settling - after.settling
        return f"{settles}, not {before.settling:,}: {count(saved, 'step')} saved."
    return f"{settles}; before, it had not settled after {count(before.steps, 'step')}."
