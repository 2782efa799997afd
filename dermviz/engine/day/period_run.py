"""One period of a day's run, for everything that shows a plain run."""

from dermviz.engine.day.period_stretch import PeriodStretch
from dermviz.engine.day.results import day_market
from dermviz.engine.grid.results import GridResult, grid_result
from dermviz.engine.run import Run


class PeriodRun(Run):
    """Powers, prices, cost and grid are the period's. The verdict and the bounds are the day's."""

    def __init__(self, whole: Run, period: int) -> None:
        vars(self).update(vars(whole))
        self._whole, self.period = whole, period
        self.stretches = [PeriodStretch(each, period) for each in whole.stretches]

    @property
    def whole(self) -> Run:
        return self._whole

    @property
    def grid(self) -> GridResult | None:
        return grid_result(grid, self.last) if (grid := self.scenario.grid) else None


def during(run: Run, period: int | None = None) -> Run:
    """A plain run as it is; of a day, this period, or else the one of highest demand."""
    if not run.scenario.day or (period is None and run.whole is not run):
        return run
    if period is None or period >= run.scenario.periods:
        period = day_market(run.last).peak
    return PeriodRun(run.whole, period)


def period_words(run: Run) -> str:
    """Which period `during` shows; empty without a day."""
    if not (day := run.scenario.day):
        return ""
    peak = day_market(run.last).peak
    period = run.period if isinstance(run, PeriodRun) else peak
    return day.name_of(period) + ", that of highest demand" * (period == peak)
