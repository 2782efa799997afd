"""A race between the paper's method and Tracking-ADMM, each with its one parameter tuned."""

import math
from dataclasses import dataclass, replace

from dermviz.engine import LIMIT_TOLERANCE, Network, Plan, prepare
from dermviz.model.maps import Linear
from dermviz.model.numbers import count, significant
from dermviz.model.options import Limits
from dermviz.model.scale import Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.search.budget import affordable_steps
from dermviz.studies.differences import settings
from dermviz.studies.fastest import Search, try_next
from dermviz.studies.snapshot import snapshot
from dermviz.studies.tracking_admm import mixing_network
from dermviz.studies.tracks import Judge, RivalRun, Track
from dermviz.studies.trials import rounded, trial, varied, working_rate

__all__ = ["Race", "Track", "race"]

# Powers of 2: first times a penalty as stiff as the costs, then times the best so far.
# The sparser the network, the further down the ladder the best penalty lies.
_LADDER = (-3, -7, -11, -5, -9, -1, -13, 1)
_REFINEMENTS = tuple(way / 2**halvings for halvings in range(4) for way in (1, -1))
# Nominal seconds: for all trials of a step rate, for one of a penalty, for a method's last run.
_RATE_TRIALS_SECONDS = 0.4
_PENALTY_TRIAL_SECONDS = 0.05
_LAST_RUN_SECONDS = 0.15
# The rival gets this many times the steps of the paper's method, counted as at least 100.
_PATIENCE = 20


@dataclass(frozen=True)
class Race:
    ours: Track
    rival: Track
    penalty: float
    """The rival's c, in $/MWh per MW."""
    summary: str
    notes: tuple[str, ...]
    step_rate: float


def race(scenario: Scenario) -> Race:
    """The work is bounded, and the clock is not read, so results repeat exactly."""
    events = scenario.events
    scenario, of_the_day = snapshot(scenario)
    plain = varied(
        scenario.with_lines(False),
        0,
        loss=0.0,
        switching=1,
        node_map=Linear(),
        link_map=Linear(),
        events=(),
        steps="auto",
        limits=scenario.limits if scenario.limits.kind == "hard" else Limits(kind="hard"),
    )
    plan = prepare(plain)
    rate, rate_is_tuned = _tuned_rate(plain, plan)
    allowance = affordable_steps(plain, plan, _LAST_RUN_SECONDS)
    run = trial(plain, plan, rate).advance(until=allowance)
    judge, network = Judge(run.last), mixing_network(run.last.problem)
    ours = judge.track(run.last.steps, run.last.supply, run.balance_error, run.worst_limit_excess)
    ours = replace(ours, steps_to_tolerance=run.steps_to_settle)

    # Never fewer steps than the paper's method had, or it would win by default.
    longest = min(max(allowance, run.steps), _PATIENCE * max(run.steps, 100))
    trial_steps = min(longest, affordable_steps(plain, plan, _PENALTY_TRIAL_SECONDS))
    penalty, penalty_is_tuned = _tuned_penalty(judge, network, trial_steps)
    rival = RivalRun(judge, network, penalty, longest).track(judge)

    notes = _notes(scenario.model_copy(update={"events": events}), plain, rate, penalty, judge)
    if run.last.problem.spectrum.islands > 1:
        notes.append("The network is in islands, and neither method can trade between them.")
    elif not (rate_is_tuned and penalty_is_tuned):
        notes.append("This case settles too slowly for a full search, so either might do better.")
    summary = _summary(ours, rival, scale_of(scenario))
    if plain.momentum:
        summary += (
            f" The paper's method keeps its momentum, {plain.momentum:g}; the rival has none."
        )
    if scenario.enforces_lines:
        summary += " The rival cannot respect lines, so both ignore them."
    if of_the_day:
        summary += f" The rival cannot plan several periods. {of_the_day}"
    return Race(ours, rival, penalty, summary, tuple(notes), rate)


def _tuned_rate(scenario: Scenario, plan: Plan) -> tuple[float, bool]:
    """The step rate that settles soonest, and whether the search got to its end."""
    search, allowance = Search(), affordable_steps(scenario, plan, _RATE_TRIALS_SECONDS)
    while not search.done and allowance > 0:
        search, spent = try_next(scenario, plan, search, allowance)
        allowance -= spent
    if search.best_rate is None:
        return rounded(working_rate(scenario, plan)), False
    return search.best_rate, search.done


def _tuned_penalty(judge: Judge, network: Network, longest: int) -> tuple[float, bool]:
    """The penalty that settles soonest or else gets nearest, and whether it did settle."""
    scales = judge.setup.reference.scales
    first = best = scales.spread / scales.range
    soonest = nearest = math.inf
    for number, power in enumerate(_LADDER + _REFINEMENTS):
        if number == len(_LADDER) and math.isinf(soonest):
            break
        penalty = rounded((first if number < len(_LADDER) else best) * 2**power)
        run = RivalRun(judge, network, penalty, longest, beat=soonest)
        if number == 0 or (run.settled, run.distance) < (soonest, nearest):
            best, soonest, nearest = penalty, run.settled, run.distance
    return best, math.isfinite(soonest)


def _summary(ours: Track, rival: Track, scale: Scale) -> str:
    def took(track: Track) -> str:
        if track.steps_to_tolerance is None:
            return f"had not settled after {count(int(track.steps[-1]), 'step')}"
        return f"settles in {count(track.steps_to_tolerance, 'step')}"

    mine, theirs = ours.steps_to_tolerance, rival.steps_to_tolerance
    if mine is None and theirs is None:
        winner = "Neither method settled"
    elif mine == theirs:
        winner = "The two are equally fast here"
    elif mine is None or (theirs is not None and theirs < mine):
        winner = "Tracking-ADMM is faster here"
    else:
        winner = "The paper's method is faster here"
    return (
        f"{winner}: the paper's method {took(ours)}, and Tracking-ADMM {took(rival)}. "
        f"{_kept(ours, rival, scale)}"
    )


def _kept(ours: Track, rival: Track, scale: Scale) -> str:
    def broke(track: Track) -> str:
        faults = {
            "supply misses the demand": track.worst_imbalance,
            "a unit passes a limit": track.worst_limit_excess,
        }
        return " and ".join(
            f"{what} by up to {scale.about(size)}"
            for what, size in faults.items()
            if scale.factor * size > LIMIT_TOLERANCE
        )

    if broke(ours):
        return f"With the paper's method {broke(ours)}."
    if not broke(rival):
        return "Here both keep the limits and the balance at every step."
    return (
        "Only the paper's method, with hard limits, keeps both the limits and the balance at "
        f"every step. With Tracking-ADMM {broke(rival)}."
    )


def _notes(
    scenario: Scenario, plain: Scenario, rate: float, penalty: float, judge: Judge
) -> list[str]:
    own, used = settings(scenario), settings(plain)
    dropped = [own[name] for name in own if own[name] != used[name] and name != "grid"]
    dropped += [count(len(scenario.events), "event")] if scenario.events else []
    notes = [
        "The rival is Tracking-ADMM (Falsone, Notarnicola, Notarstefano and Prandini, Automatica, "
        "2020). It sends two numbers over each link per step. The paper's method sends three "
        "under hard limits: a price and two offers.",
        f"Both were tuned by a search: step rate {significant(rate)} for the paper's method, "
        f"penalty {significant(penalty)} for the rival, which uses Metropolis weights.",
        "Settled means what it does in the verdict. The rival's supply must also be within "
        f"{scale_of(scenario).about(judge.power_tolerance)} of the demand.",
    ]
    if dropped:
        notes.append(
            "The rival is made for hard limits and a perfect network, so both ran on the plain "
            f"problem, without these: {'; '.join(dropped)}."
        )
    return notes
