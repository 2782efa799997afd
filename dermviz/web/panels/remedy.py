"""The remedy for a run that does not converge. It is looked for after the verdict is shown."""

from dash import html

from dermviz.search.remedy import BUDGET, NONE_FOUND, search_remedy
from dermviz.search.trials import Trials
from dermviz.web.calls import Answer
from dermviz.web.searches import SearchRequest, next_slice
from dermviz.web.widgets import button, progress


def layout() -> html.Div:
    return html.Div(
        [
            button("Apply", "apply-remedy", "Make this change", "primary"),
            html.Span(id="remedy-text"),
            progress("remedy"),
        ],
        id="remedy",
        hidden=True,
    )


def shortcut() -> html.Button:
    """Apply, for the keyboard: it follows a slider, and is seen only while it has the focus."""
    return button("", "apply-remedy", style="primary shortcut", hidden=True)


def remedy(request: SearchRequest) -> Answer:
    def search(trials: Trials) -> Answer:
        found = search_remedy(request.scenario, trials)
        return {"text": found.text, "changes": found.changes} if found else {"text": NONE_FOUND}

    return next_slice(request, BUDGET, search)
