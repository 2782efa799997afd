"""The side panel of lessons."""

from dash import html
from pydantic import BaseModel

from dermviz.model.errors import InputError
from dermviz.presets.lessons import lessons
from dermviz.web.calls import Answer, drawable
from dermviz.web.panels.compare import as_pins
from dermviz.web.widgets import aria, button, data, row, select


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
                button("Back", "turn-lesson", **data(by="-1")),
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
        "scenario": drawable(lesson.scenario()),
        "pins": as_pins(lesson.pins()),
        "tries": [
            {"label": each.label, "outcome": each.outcome, "scenario": drawable(each.scenario())}
            for each in lesson.tries
        ],
    }
