"""Which period a result shows."""

from typing import Protocol

from dermviz.engine import StretchResult


class _HasStretches(Protocol):
    @property
    def last(self) -> StretchResult: ...


def period_words(run: _HasStretches) -> str:
    """The period that `during` shows; empty without a day."""
    problem, shown = run.last.problem, run.last.period
    if not problem.day:
        return ""
    period = problem.peak if shown is None else shown
    return problem.day.name_of(period) + ", that of highest demand" * (period == problem.peak)
