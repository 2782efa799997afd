"""The answer to every change: the run, described for the panels that are on screen."""

import math
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, Field

from dermviz.engine import LIMIT_TOLERANCE
from dermviz.figures.look import Axes, Look, fuel_colours
from dermviz.figures.series import moves_early
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.fields import Count
from dermviz.model.scenario import Scenario
from dermviz.run import Run, during
from dermviz.web import readiness
from dermviz.web.calls import Answer
from dermviz.web.panels import bounds, charts, day, dispatch, events, grid, verdict
from dermviz.web.playback import playback
from dermviz.web.runs import run_of
from dermviz.web.structure import structure, structure_of_draft
from dermviz.wording.bounds import bounds_of
from dermviz.wording.schedules import waste

_VIEWS: dict[str, Callable[[Run, bool, Look], Answer]] = {
    "run": charts.run_view,
    "prices": charts.prices_view,
    "dispatch": lambda run, *_: dispatch.view(run),
    "grid": lambda run, *_: grid.view(run),
    "day": lambda run, _, look: day.view(run, look),
    "events": lambda run, _, look: events.view(run, look),
}
_SHARE_UNTIL_SETTLED = 0.9


class RunRequest(BaseModel):
    scenario: Any
    view: str = "run"
    log_steps: bool | None = None
    """None lets the run decide."""
    slots: list[Count] = Field([], max_length=PAGE.units)
    axes: Axes | None = None
    period: Count | None = None
    """Of a day, the one to show. None is that of highest demand."""
    impatient: bool = False
    """Whether to say so at once, and not to wait, while the kernel is being compiled."""


def answer(request: RunRequest) -> Answer:
    try:
        scenario = Scenario.from_data(request.scenario, PAGE)
    except InputError as error:
        # A half-drawn network still has its λ2 and its weak points.
        return {"error": str(error), "structure": structure_of_draft(request.scenario)}
    if request.impatient and not readiness.is_ready_for(scenario):
        return {"finished": False, "progress": 0, "waiting": readiness.COMPILING}
    whole = run_of(scenario)
    # The page may still hold a period of the scenario before.
    run = during(whole, request.period if (request.period or 0) < scenario.periods else None)
    by_stretch = [bounds_of(scenario, stretch.setup) for stretch in whole.stretches]
    log_steps = moves_early(run) if request.log_steps is None else request.log_steps
    look = Look(request.slots, request.axes)
    view = _VIEWS[request.view](run, log_steps, look) if request.view in _VIEWS else {}
    return view | {
        "finished": run.finished and "measuring" not in view,
        "progress": view.get("measuring", _progress(whole)),
        "period": run.period,
        "log_steps": log_steps,
        "colours": look.colours(run),
        "fuel_colours": fuel_colours(scenario),
        "overloaded": bool((lines := whole.grid) and lines.overload > LIMIT_TOLERANCE),
        "wasteful": bool(scenario.day and waste(whole.result)),
        "status": run.status,
        "steps": run.steps,
        "price": whole.last.reference.price,
        "step_rate": run.step_rate,
        "marks": {
            "paper": min(each.paper for each in by_stretch),
            "safe": min(each.safe for each in by_stretch),
        },
        "slots": verdict.slots(run) | view.get("slots", {}),
        "bounds": [
            bounds.slots(whole, stretch, each)
            for stretch, each in zip(whole.stretches, by_stretch, strict=True)
        ],
        "structures": [structure(stretch.problem) for stretch in whole.stretches],
        "playback": playback(run),
    }


def _progress(run: Run) -> float:
    """A day's cap on steps is far off, so the way that its residual has come says more."""
    by_steps = run.steps / max(run.step_cap, 1)
    residual, tolerance = run.last.residual, run.last.goal.cost_tolerance
    if not run.scenario.day or run.scenario.steps != "auto" or not residual[0] > tolerance:
        return by_steps
    come = math.log(residual[0] / max(residual.min(), tolerance)) / math.log(
        residual[0] / tolerance
    )
    # The last decades take by far the longest.
    return max(by_steps, _SHARE_UNTIL_SETTLED * come**3)
