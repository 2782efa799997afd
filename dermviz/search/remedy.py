"""The smallest change that was seen to make a run converge."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dermviz.engine import Plan, plan_for, prepare
from dermviz.model.errors import InputError
from dermviz.model.numbers import count
from dermviz.model.records import Record
from dermviz.model.scenario import Scenario
from dermviz.search.edits import Edit, likely_edits, needed_edits
from dermviz.search.trials import Outcome, Trials
from dermviz.search.weights import curvature_weights

# Nominal seconds: for the whole search, for most trials, and for the few that are likely to work.
BUDGET, _TRIAL_SECONDS, _LIKELY_TRIAL_SECONDS = 8.0, 0.25, 1.5

NONE_FOUND = (
    "No remedy was found: none of the changes that were tried converges in the work allowed."
)

# Changes to other fields leave the plan as it is.
_PLANNED = ("links", "events", "limits")
_REWEIGHT = "weight the links by the units' curvature"


@dataclass(frozen=True)
class Remedy(Record):
    """`scenario.replace(**changes)` has been run, and converges."""

    text: str
    changes: dict[str, Any]


def find_remedy(scenario: Scenario, plan: Plan | None = None) -> Remedy | None:
    """For a scenario whose run does not converge. Results repeat exactly."""
    return search_remedy(scenario, Trials(BUDGET), plan)


def search_remedy(scenario: Scenario, trials: Trials, plan: Plan | None = None) -> Remedy | None:
    """Try each edit alone. Failing that, try them all, and then leave out what is not needed."""
    plan = plan_for(scenario, plan)
    bench = _Bench(scenario, plan, trials)
    needed, likely = needed_edits(scenario, plan), likely_edits(scenario, plan)
    reweight = Edit("weights", None, _REWEIGHT)
    alone = [[], *([edit] for edit in likely)] if needed else [[edit] for edit in likely]
    for number, edits in enumerate([*alone, [reweight]]):
        # The first is the likeliest, and half of the budget is kept for the search below.
        if trials.left > BUDGET / 2 and bench.works(needed + edits, likely=number == 0):
            return bench.remedy()

    strongest = {edit.field: edit for edit in likely if edit.field != "step_rate"}
    automatic = [edit for edit in likely if edit[:2] == ("step_rate", "auto")]
    overhaul = [*automatic, *strongest.values()]
    quicker = Edit("momentum", 0.9, "set the momentum to 0.9")
    plain = [edit for edit in overhaul if edit.field != "momentum"]
    for edits in (overhaul, [*overhaul, reweight], [*plain, reweight, quicker]):
        if bench.works(needed + edits, likely=True):
            _pare_down(bench, needed, edits, likely)
            return bench.remedy()
    return None


def _pare_down(bench: "_Bench", needed: list[Edit], edits: list[Edit], likely: list[Edit]) -> None:
    """From the most drastic edit on, leave it out, or else use a gentler one in its place."""
    for edit in edits[::-1]:
        gentler = [each for each in likely if each.field == edit.field]
        gentler = gentler[: gentler.index(edit)] if edit in gentler else []
        at = edits.index(edit)
        for instead in ([], *([each] for each in gentler)):
            if bench.works(needed + (fewer := edits[:at] + instead + edits[at + 1 :])):
                edits = fewer
                break


class _Bench:
    """Tries lists of edits, and remembers the last that worked."""

    def __init__(self, scenario: Scenario, plan: Plan, trials: Trials) -> None:
        self._scenario, self._plan, self._trials = scenario, plan, trials
        self._failed: list[list[Edit]] = [[]]
        self._best: tuple[list[Edit], dict[str, Any], Outcome] | None = None

    def works(self, edits: list[Edit], likely: bool = False) -> bool:
        if not self._trials.left or (not likely and edits in self._failed):
            return False
        try:
            changes, scenario, plan = self._applied(edits)
        except InputError:
            return False
        outcome = self._trials.run(
            scenario, plan, _LIKELY_TRIAL_SECONDS if likely else _TRIAL_SECONDS
        )
        if outcome.converged:
            self._best = edits, changes, outcome
        else:
            self._failed.append(edits)
        return outcome.converged

    def _applied(self, edits: list[Edit]) -> tuple[dict[str, Any], Scenario, Plan]:
        changes = {edit.field: edit.value for edit in edits if edit.field != "weights"}
        scenario = self._scenario.replace(**changes)
        plan = plan_for(scenario, None if changes.keys() & _PLANNED else self._plan)
        if any(edit.field == "weights" for edit in edits):
            scenario = scenario.replace(links=curvature_weights(scenario, plan))
            changes["links"], plan = scenario.to_data()["links"], prepare(scenario)
        return changes, scenario, plan

    def remedy(self) -> Remedy:
        assert self._best
        edits, changes, outcome = self._best
        # A later edit of a field replaces an earlier one.
        advice = _listed(list({edit.field: edit.phrase for edit in edits}.values()))
        events = changes.get("events", self._scenario.events)
        steps = count(outcome.since_last_event, "step")
        settles = f"settles {steps} after the last event" if events else f"settles in {steps}"
        if not outcome.since_last_event:
            settles = "converges"
        return Remedy(f"{advice[0].upper()}{advice[1:]}. Tried: the run then {settles}.", changes)


def _listed(phrases: Sequence[str]) -> str:
    return ", and ".join(filter(None, (", ".join(phrases[:-1]), phrases[-1])))
