"""A day's line flows in brief."""

from dataclasses import replace

import numpy as np

from dermviz.engine.day.period_stretch import PeriodStretch
from dermviz.engine.day.results import day_market
from dermviz.engine.grid.results import GridResult, grid_result, overload_words
from dermviz.engine.rows.source import excess_of
from dermviz.engine.stretch_run import StretchRun
from dermviz.model.grid import Grid


def overloads(stretch: StretchRun) -> list[float]:
    """By period, the most MW above a line's limit."""
    supply = stretch.state.supply
    return [
        float(excess_of(lines, supply[span]).max(initial=0.0)) if lines else 0.0
        for span, _, lines, _ in stretch.problem.market.periods
    ]


def grid_of_the_day(grid: Grid, stretch: StretchRun) -> GridResult:
    """In the period of highest demand, with the overload of the worst one."""
    at_peak = _in_period(grid, stretch, day_market(stretch).peak)
    return replace(at_peak, overload=max(overloads(stretch)))


def worst_overload_words(grid: Grid, stretch: StretchRun) -> str:
    worst = int(np.argmax(overloads(stretch)))
    words = overload_words(_in_period(grid, stretch, worst))
    return words and f"In {day_market(stretch).day.name_of(worst)}, l{words[1:]}"


def _in_period(grid: Grid, stretch: StretchRun, period: int) -> GridResult:
    return grid_result(grid, PeriodStretch(stretch, period, settle_ties=False))
