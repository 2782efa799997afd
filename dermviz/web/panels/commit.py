"""The chart of who is on, and Commit. `assets/js/panels/commit.js` and `on_off.js` drive them.

HiGHS cannot be paused, so Commit goes in rounds. Each begins at the best schedule so far, which
the browser keeps, and may take longer than the one before.
"""

from typing import Any

from dash import html
from pydantic import BaseModel, Field

from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.numbers import fixed, gap_words
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import before_commit
from dermviz.search.commit import OutOfTime, commit
from dermviz.web.calls import Answer
from dermviz.web.hosting.estimates import COMMIT_ROUND_SECONDS
from dermviz.web.hosting.memory import is_nearly_full
from dermviz.web.widgets import aria, button, enlarge, hint, progress, row

_WHAT = "Choose which units are on. This part is solved centrally."
_NONE_IN_TIME = (
    "Commit found no schedule in the time and memory that this server allows. Plan one day at a "
    "time, use fewer units, or run the dermviz command with --commit."
)


def offer() -> html.Button:
    """For the verdict, where Commit could mend what it reports."""
    return button("Commit", "offer-commit", _WHAT, "primary", hidden=True)


def layout() -> html.Div:
    heading = row(
        html.H2("On and off"),
        button("Commit", "commit", _WHAT, "primary"),
        button("All on", "all-on", "Switch every unit on, and free every direction", "quiet"),
        html.Span(id="on-off-reading", role="status"),
        enlarge("On and off"),
    )
    working = row(
        html.Span(id="commit-so-far", role="status"),
        button("Use this", "use-best", "Stop, and take the best schedule so far"),
        progress("commit"),
        id="commit-working",
        hidden=True,
    )
    account = [html.Span(id="commit-summary"), button("Undo Commit", "uncommit", style="quiet")]
    keys = "Who is on. Arrow keys choose a unit and a period, and Space switches it."
    return html.Div(
        [
            html.Div(heading, className="heading"),
            working,
            html.P(account, id="commit-account", role="status", hidden=True),
            html.Div(id="on-off-chart", tabIndex=0, role="application", **aria(label=keys)),
            hint("", id="on-off-key"),
        ],
        id="on-off",
        className="enlargeable",
        hidden=True,
    )


class CommitRequest(BaseModel):
    scenario: Any
    best: Any = None
    """The scenario with the best schedule of the rounds before."""
    round: int = Field(0, ge=0, lt=len(COMMIT_ROUND_SECONDS))


def next_round(request: CommitRequest) -> Answer:
    with before_commit():
        scenario = Scenario.from_data(request.scenario, PAGE)
        best = Scenario.from_data(request.best, PAGE) if request.best else None
    done = COMMIT_ROUND_SECONDS[: request.round + 1]
    last = done == COMMIT_ROUND_SECONDS
    answer: Answer = {"finished": False, "progress": sum(done) / sum(COMMIT_ROUND_SECONDS)}
    try:
        found = commit(scenario, seconds=done[-1], start=best, watch=lambda _: is_nearly_full())
    except OutOfTime:
        if last:
            raise InputError(_NONE_IN_TIME) from None
        return answer
    cost = f"{fixed(found.cost)} {'$' if scenario.day else '$/h'}"
    units = found.scenario.units
    return answer | {
        "finished": found.finished or last,
        "cost": found.cost,
        "so_far": f"Best so far: {cost}, gap {gap_words(found.gap)}.",
        "summary": found.summary,
        "choices": [
            u.model_dump(include={"on", "direction"}, exclude_defaults=True) for u in units
        ],
    }
