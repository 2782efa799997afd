"""The Tune button, and the account of what it changed."""

from dash import html

from dermviz.search.trials import Trials
from dermviz.search.tune import BUDGET, search_tuning
from dermviz.web.calls import Answer
from dermviz.web.searches import SearchRequest, next_slice
from dermviz.web.widgets import button, hint, progress


def layout() -> html.Div:
    account = [html.Span(id="tune-summary"), button("Undo tuning", "untune", style="quiet")]
    return html.Div(
        [
            button("Tune", "tune"),
            hint("Chooses the link weights, momentum and step rate at which this settles soonest."),
            progress("tune"),
            html.P(account, id="tune-account", role="status", hidden=True),
        ],
        id="tune",
        className="control",
    )


def tune(request: SearchRequest) -> Answer:
    def search(trials: Trials) -> Answer:
        tuning = search_tuning(request.scenario, trials)
        data = tuning.scenario.to_data()
        return {"summary": tuning.summary, "changes": {key: data[key] for key in tuning.changes}}

    return next_slice(request, BUDGET, search)
