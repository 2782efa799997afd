"""The answer to every change: the run, described for the panels that are on screen."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, Field

from dermviz.engine.bounds import bounds_of
from dermviz.engine.run import Run
from dermviz.engine.trace import LIMIT_TOLERANCE
from dermviz.figures.look import Axes, Look
from dermviz.figures.series import moves_early
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.fields import Count
from dermviz.model.scenario import Scenario
from dermviz.web.calls import Answer
from dermviz.web.panels import bounds, charts, dispatch, events, grid, verdict
from dermviz.web.playback import playback
from dermviz.web.runs import run_of
from dermviz.web.structure import structure, structure_of_draft

_VIEWS: dict[str, Callable[[Run, bool, Look], Answer]] = {
    "run": charts.run_view,
    "prices": charts.prices_view,
    "dispatch": lambda run, *_: dispatch.view(run),
    "grid": lambda run, *_: grid.view(run),
    "events": lambda run, _, look: events.view(run, look),
}


class RunRequest(BaseModel):
    scenario: Any
    view: str = "run"
    log_steps: bool | None = None
    """None lets the run decide."""
    slots: list[Count] = Field([], max_length=PAGE.units)
    axes: Axes | None = None


def answer(request: RunRequest) -> Answer:
    try:
        scenario = Scenario.from_data(request.scenario, PAGE)
    except InputError as error:
        # A half-drawn network still has its λ2 and its weak points.
        return {"error": str(error), "structure": structure_of_draft(request.scenario)}
    run = run_of(scenario)
    by_stretch = [bounds_of(scenario, stretch.problem) for stretch in run.stretches]
    log_steps = moves_early(run) if request.log_steps is None else request.log_steps
    look = Look(request.slots, request.axes)
    view = _VIEWS[request.view](run, log_steps, look) if request.view in _VIEWS else {}
    return view | {
        "finished": run.finished and "measuring" not in view,
        "progress": view.get("measuring", run.steps / max(run.step_cap, 1)),
        "log_steps": log_steps,
        "colours": look.colours(run),
        "overloaded": bool((lines := run.grid) and lines.overload > LIMIT_TOLERANCE),
        "status": run.status,
        "steps": run.steps,
        "price": run.last.problem.market.clearing.price,
        "step_rate": run.step_rate,
        "marks": {
            "paper": min(each.paper for each in by_stretch),
            "safe": min(each.safe for each in by_stretch),
        },
        "slots": verdict.slots(run) | view.get("slots", {}),
        "bounds": [
            bounds.slots(run, stretch, each)
            for stretch, each in zip(run.stretches, by_stretch, strict=True)
        ],
        "structures": [structure(stretch.problem) for stretch in run.stretches],
        "playback": playback(run),
    }
