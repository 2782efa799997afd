"""Pinned runs side by side, and the race against a rival method."""

import time
from functools import partial
from typing import Any, Literal

from dash import html
from pydantic import BaseModel, Field

from dermviz.figures.look import Axes
from dermviz.figures.study_charts import Outline, comparison_figure, excess_figure, race_figures
from dermviz.figures.style import colour
from dermviz.model.numbers import significant
from dermviz.model.scale import Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.studies.compare import (
    MOST_VARIANTS,
    TOLERANCE_TEXT,
    Summary,
    Variant,
    delay_variants,
    differences,
    method_variants,
    rate_words,
)
from dermviz.studies.rival import race
from dermviz.web import cache
from dermviz.web.calls import SLICE_SECONDS, Answer, PageScenario, ScenarioRequest, drawable
from dermviz.web.runs import run_of
from dermviz.web.widgets import (
    aria,
    button,
    chart,
    checkbox,
    data,
    hint,
    progress,
    row,
    select,
    sheet,
    slot,
    status_chip,
    table,
)

_HEADINGS = (
    "Run",
    "Steps to settle",
    "Step rate η",
    "Final gap ($/h)",
    "Worst imbalance ({})",
    "Worst limit excess ({})",
    "Fastest ramp ({}/step)",
)
_MEASURES = {"residual": "Cost residual", "limits": "Outside a limit"}
_RACE_HEADINGS = ("Method", "Steps to settle", "Worst imbalance ({})", "Worst limit excess ({})")


def layout() -> list[Any]:
    pinned = [
        progress("compare"),
        chart(
            "compare",
            "Runs",
            "Pin a run, change something, and see both. The present run is the thick line.",
            select(_MEASURES, id="compare-measure", **aria(label="What to compare")),
            button("Remove all", "unpin-all", style="quiet"),
            checkbox("log steps", **data(option="logComparison")),
        ),
        sheet("comparison", "Figures", html.Div(id="comparison")),
    ]
    contest = [
        html.P(
            [slot("race_summary"), " Both are tuned, and race on a network with no delay or loss."]
        ),
        sheet("race", "The race", html.Div(id="race-table")),
        chart(
            "imbalance",
            "Imbalance",
            "The paper's method meets the demand at every step; a dual method only in the end.",
        ),
        chart("race", "Distance from the optimal cost"),
        html.Details([html.Summary("How the race is run"), hint(slot("race_notes"))]),
    ]
    return [
        row(
            button("Pin this run", "pin", style="primary"),
            button(
                "Compare methods",
                "variants",
                "Linear, accelerated, saturated and sign-based",
                **data(kind="methods"),
            ),
            button("Compare delays", "variants", "A range of delay bounds", **data(kind="delays")),
            html.Span(className="gap"),
            button("Race a rival", "rival", "Against Tracking-ADMM", **aria(pressed="false")),
        ),
        html.Div(pinned, id="pinned", className="stack result"),
        html.Div(
            [progress("rival"), html.Div(contest, id="race-results", className="stack result")],
            id="contest",
            className="stack",
            hidden=True,
        ),
    ]


class VariantsRequest(ScenarioRequest):
    kind: Literal["methods", "delays"]


def variants(request: VariantsRequest) -> Answer:
    make = method_variants if request.kind == "methods" else delay_variants
    return {"pins": as_pins(make(request.scenario))}


def as_pins(found: list[Variant]) -> list[dict[str, Any]]:
    return [{"label": each.label, "scenario": drawable(each.scenario)} for each in found]


class Pin(BaseModel):
    label: str = Field(max_length=200)
    scenario: PageScenario


class CompareRequest(ScenarioRequest):
    pins: list[Pin] = Field(max_length=MOST_VARIANTS)
    log_steps: bool = False
    limits: bool = False
    """Whether to chart how far the runs are outside their limits, in place of the residual."""
    axes: Axes | None = None


def compare(request: CompareRequest) -> Answer:
    """The pins, and the present scenario too unless it is one of them."""
    entries = [(pin.label, pin.scenario) for pin in request.pins]
    if request.scenario.digest() not in {scenario.digest() for _, scenario in entries}:
        entries.append(("Now", request.scenario))
    scenarios = [scenario for _, scenario in entries]
    present = [scenario.digest() for scenario in scenarios].index(request.scenario.digest())
    runs, done = _outlines(scenarios)
    labels = [label for label, _ in entries]
    differs, scale = differences(scenarios), scale_of(request.scenario)
    rows, remarks = [], []
    for n, run in enumerate(runs):
        buttons = _pin_buttons(labels[n]) if n < len(request.pins) else []
        rows.append(_row(n, labels[n], run.summary, scale))
        remarks.append(row(status_chip(run.summary.status), differs[n], *buttons))
    summary = table("Comparison", _in(scale, _HEADINGS), rows, remarks, present)
    warning = rate_words(scenarios[: len(runs)], [run.summary for run in runs])
    shown = [html.P(warning) if warning else None, summary, hint(_notes(scenarios))]
    draw = partial(excess_figure, scale=scale) if request.limits else comparison_figure
    return {
        "finished": done == len(entries),
        "progress": done / len(entries),
        "figures": {"compare": draw(labels, runs, request.log_steps, present, request.axes)},
        "children": {"comparison": shown},
    }


def _in(scale: Scale, headings: tuple[str, ...]) -> list[str]:
    return [heading.format(scale.power) for heading in headings]


def _notes(scenarios: list[Scenario]) -> str:
    notes = {
        TOLERANCE_TEXT: True,
        "The limit excess is that of units, not of lines.": any(each.grid for each in scenarios),
        "With a schedule the gap is a mean over it, and the ramp is how far one draft of it is "
        "from the next.": any(each.day for each in scenarios),
    }
    return " ".join(text for text, applies in notes.items() if applies)


def _outlines(scenarios: list[Scenario]) -> tuple[list[Outline], int]:
    """As many as one slice allows, and how many of them are of finished runs."""
    deadline = time.monotonic() + SLICE_SECONDS
    found: list[Outline] = []
    for scenario in scenarios:
        key = f"outline-{scenario.digest()}"
        outline = cache.load(key)
        if outline is None:
            outline, finished = _outline(scenario)
            if not finished:
                return [*found, outline], len(found)
            cache.store(key, outline)
            if time.monotonic() > deadline:
                return [*found, outline], len(found) + 1
        found.append(outline)
    return found, len(found)


def _outline(scenario: Scenario) -> tuple[Outline, bool]:
    """And whether the run has finished. The run itself is let go before the next is made."""
    run = run_of(scenario)
    return Outline.of(run), run.finished


def _pin_buttons(label: str) -> list[Any]:
    which = data(pin=label)
    return [
        html.Span(className="gap"),
        button(
            "open",
            "open-pin",
            "Make this the present scenario",
            "quiet",
            **which | aria(label=f"Open {label}"),
        ),
        button("remove", "unpin", style="quiet", **which | aria(label=f"Remove {label}")),
    ]


def _row(number: int, label: str, summary: Summary, scale: Scale) -> list[Any]:
    steps = summary.steps_to_tolerance
    figures = (
        summary.step_rate,
        summary.final_gap,
        scale.factor * summary.worst_imbalance,
        scale.factor * summary.worst_limit_excess,
        scale.factor * summary.fastest_ramp,
    )
    return [
        html.B(label, className="swatch", style={"--colour": colour(number)}),
        "not settled" if steps is None else f"{steps:,}",
        *map(significant, figures),
    ]


def rival(request: ScenarioRequest) -> Answer:
    result = cache.remembered(f"race-{request.scenario.digest()}", lambda: race(request.scenario))
    scale = scale_of(request.scenario)
    imbalance, gap = race_figures(result, scale)
    rows = [
        [
            name,
            "not settled" if track.steps_to_tolerance is None else f"{track.steps_to_tolerance:,}",
            *map(scale.fixed, (track.worst_imbalance, track.worst_limit_excess)),
        ]
        for name, track in (
            ("The paper's", result.ours),
            ("Tracking-ADMM", result.rival),
        )
    ]
    return {
        "finished": True,
        "children": {"race-table": table("The race", _in(scale, _RACE_HEADINGS), rows)},
        "figures": {"imbalance": imbalance, "race": gap},
        "slots": {"race_summary": result.summary, "race_notes": " ".join(result.notes)},
    }
