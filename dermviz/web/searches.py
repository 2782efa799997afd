"""A search for settings as a job of the page. The browser keeps the outcomes of its trials."""

from collections.abc import Callable

from pydantic import Field

from dermviz.search.trials import Outcome, Paused, Trials
from dermviz.web.calls import SLICE_SECONDS, Answer, ScenarioRequest

_MOST_TRIALS = 1_000


class SearchRequest(ScenarioRequest):
    known: list[Outcome] = Field([], max_length=_MOST_TRIALS)


def next_slice(request: SearchRequest, budget: float, search: Callable[[Trials], Answer]) -> Answer:
    trials = Trials(budget, request.known, SLICE_SECONDS)
    try:
        return search(trials) | {"finished": True}
    except Paused:
        return {"finished": False, "progress": min(trials.spent / budget, 1), "known": trials.known}
