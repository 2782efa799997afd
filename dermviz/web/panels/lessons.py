"""The side panel of lessons."""

from dataclasses import asdict

from dash import html
from pydantic import BaseModel

from dermviz.figures.look import Axes, shared_axes
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.presets.lessons import Lesson, lessons
from dermviz.run import Run
from dermviz.search.budget import affordable_steps
from dermviz.web import cache
from dermviz.web.calls import Answer, drawable
from dermviz.web.panels.compare import as_pins
from dermviz.web.widgets import aria, button, data, row, select

# Nominal seconds for all the runs that set a lesson's axes.
_AXES_SECONDS = 2.0


def layout() -> html.Section:
    titles = {slug: f"{n}. {each.title}" for n, (slug, each) in enumerate(lessons().items(), 1)}
    return html.Section(
        [
            row(
                select(titles, id="lesson-choice", **aria(label="Lesson")),
                button("✕", "close-lesson", "Close", "quiet", **aria(label="Close the lessons")),
            ),
            html.Div(id="lesson-body"),
            row(
                button("Previous", "turn-lesson", **data(by="-1")),
                button("Next", "turn-lesson", style="primary", **data(by="1")),
                html.Span(className="gap"),
                button("Lesson link", "share-lesson", "Copy a link to this lesson", "quiet"),
            ),
        ],
        id="lesson",
        className="card guide",
        hidden=True,
        **aria(label="Lesson"),
    )


class LessonRequest(BaseModel):
    slug: str


def open_lesson(request: LessonRequest) -> Answer:
    if (lesson := lessons().get(request.slug)) is None:
        raise InputError(f'There is no lesson "{request.slug[:60]}". Pick one under Lessons.')
    return {
        "title": lesson.title,
        "paragraphs": lesson.text.strip().split("\n\n"),
        "view": lesson.view,
        "measure": lesson.measure,
        "axes": asdict(cache.remembered(f"axes-{_digest(lesson)}", lambda: _axes(lesson))),
        "scenario": drawable(lesson.scenario()),
        "pins": as_pins(lesson.pins()),
        "tries": [
            {"label": each.label, "outcome": each.outcome, "scenario": drawable(each.scenario())}
            for each in lesson.tries
        ],
    }


def _scenarios(lesson: Lesson) -> list[Scenario]:
    own = [lesson.scenario(), *(each.scenario() for each in lesson.tries)]
    return own + [pin.scenario for pin in lesson.pins()]


def _digest(lesson: Lesson) -> str:
    return "".join(scenario.digest()[:12] for scenario in _scenarios(lesson))


def _axes(lesson: Lesson) -> Axes:
    """One set for the lesson and all its tries, so that a try changes only the lines."""
    runs = [Run(scenario) for scenario in _scenarios(lesson)]
    for run in runs:
        run.advance(until=affordable_steps(run.scenario, run.plan, _AXES_SECONDS / len(runs)))
    return shared_axes(runs, of_units=lesson.view != "compare")
