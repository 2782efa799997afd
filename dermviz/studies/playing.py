"""New events, placed at a step when the run has settled."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from dermviz.engine import as_run, prepare
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.search.budget import affordable_steps
from dermviz.studies.snapshot import snapshot
from dermviz.studies.trials import trial, varied, without_events, working_rate

_SETTLING_SECONDS = 3.0
_SHORTEST_STRETCH = 20
# A run that does not settle gets the event after this many steps at most.
_LONGEST_UNSETTLED = 20_000


class Placed(NamedTuple):
    scenario: Scenario
    settled: bool
    """Whether the run was seen to settle before the event."""


def with_event(scenario: Scenario, event: Mapping[str, Any]) -> Placed:
    """The scenario with one more event, after its others. `event` needs no step.

    A set number of steps is raised if it would leave the event less time than the run took.
    """
    latest = max((each.step for each in scenario.events), default=0)

    def placed_at(step: int, **more: Any) -> Scenario:
        return scenario.replace(events=[*scenario.events, {**event, "step": step}], **more)

    # The event can lower the automatic step rate, and so slow down the run before it.
    steps, settled = _settling(as_run(placed_at(latest + 1)), latest)
    round_to = 10 ** max(len(str(latest + steps)) - 2, 1)
    step = math.ceil((latest + max(steps, _SHORTEST_STRETCH)) / round_to) * round_to
    if scenario.steps == "auto":
        return Placed(placed_at(step), settled)
    return Placed(placed_at(step, steps=max(scenario.steps, 2 * step - latest)), settled)


def with_outage(
    scenario: Scenario,
    *,
    unit: str | None = None,
    link: tuple[str, str] | None = None,
    line: str | None = None,
) -> Scenario:
    """The system that was screened, with this outage as its only event once the run has settled.

    Of a day, that is the period of highest demand alone. Raises `InputError`, naming the cause,
    if the run would have no dispatch left to settle on.
    """
    if [unit, link, line].count(None) != 2:
        raise InputError("An outage is of one unit or of one link or line. Name one of them.")
    event = {"kind": "trip", "unit": unit} if unit is not None else {"kind": "open", "line": line}
    if link is not None:
        event = {"kind": "cut", "source": link[0], "target": link[1]}
    screened = without_events(snapshot(scenario).scenario)
    try:
        return with_event(screened.replace(steps="auto"), event).scenario
    except InputError as refusal:
        # The user has no such event to look for.
        cause = re.sub(r"^Event at step \d+ \((.*?)\): ", r"If \1: ", str(refusal))
        raise InputError(cause.removesuffix(" Remove the event, or add a line.")) from None


def _settling(scenario: Scenario, latest: int) -> tuple[int, bool]:
    """The steps that the run takes from step `latest`, without its last event."""
    plan = prepare(scenario)
    working = working_rate(scenario, plan)
    rate = working if scenario.step_rate == "auto" else scenario.step_rate
    # In continuous time the rate only sets the clock, so a discrete run can stand in.
    stand_in = working if scenario.time == "continuous" else rate
    longest = affordable_steps(varied(scenario), plan, _SETTLING_SECONDS)
    run = trial(scenario, plan.up_to(len(plan.setups) - 1), stand_in).advance(until=longest)
    steps = max(run.steps - latest, 0)
    if run.status == "diverged":
        return steps // 2, False
    if run.status != "converged":
        return min(steps, _LONGEST_UNSETTLED), False
    # Multipliers keep their own pace, so a higher rate cannot be counted on to be sooner.
    slowed = math.ceil(steps * max(stand_in / rate, 1))
    return min(slowed, longest), slowed <= longest
