"""A run of a scenario: it can be advanced in slices, and read at any point."""

import math
import sys
from dataclasses import asdict
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from dermviz.engine import (
    DayResult,
    GridResult,
    Optimum,
    Plan,
    Result,
    Solver,
    Status,
    StretchResult,
)
from dermviz.model.day import Day
from dermviz.model.scenario import Scenario
from dermviz.search.remedy import Remedy, find_remedy
from dermviz.wording.bounds import Bounds, bounds_of, rate_origin
from dermviz.wording.explanation import explanation
from dermviz.wording.notices import notices

Value = TypeVar("Value")

_REPORTED = (
    *("status", "explanation", "steps", "steps_to_settle", "step_rate", "demand", "power"),
    *("cost", "price", "balance_error", "limit_violation", "worst_limit_excess", "emissions"),
)
_REPORTED_BOUNDS = ("lambda_2", "lambda_n", "u", "kappa", "K", "paper", "safe")


def simulate(scenario: Scenario) -> "Run":
    """Run the distributed algorithm to its end."""
    return Run(scenario).advance()


class _OfResult(Generic[Value]):
    """An attribute that is read from the run's latest `Result`, where it is described."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, run: "Run | None", owner: type) -> Value:
        return getattr(run.result, self._name) if run else cast(Value, self)


class Run:
    """A solver, its latest frozen `result`, and the words and the remedy that go with that.

    Powers are in MW, costs in $/h and prices in $/MWh. `stretches` holds the trajectories.
    For a day, `demand`, `power`, `cost`, `price` and `optimum` are means; `day` is the schedule.

    How a run is sliced has no effect on its result. Pass `plan` to share the preparation among
    runs that differ only in the algorithm's settings.
    """

    plan = _OfResult[Plan]()
    step_rate = _OfResult[float]()
    stretches = _OfResult[list[StretchResult]]()
    last = _OfResult[StretchResult]()
    finished = _OfResult[bool]()
    status = _OfResult[Status]()
    steps = _OfResult[int]()
    steps_to_settle = _OfResult[int | None]()
    demand = _OfResult[float]()
    power = _OfResult[dict[str, float]]()
    cost = _OfResult[float]()
    emissions = _OfResult[float]()
    price = _OfResult[float]()
    optimum = _OfResult[Optimum]()
    balance_error = _OfResult[float]()
    limit_violation = _OfResult[float]()
    worst_limit_excess = _OfResult[float]()
    fastest_ramp = _OfResult[float]()
    ramp_between_events = _OfResult[float]()
    grid = _OfResult[GridResult | None]()
    day = _OfResult[DayResult | None]()

    period: int | None = None
    """The period that it shows, if it came from `during`."""

    def __init__(self, scenario: Scenario, plan: Plan | None = None) -> None:
        self.scenario, self.solver = scenario, Solver(scenario, plan)

    def advance(self, seconds: float = math.inf, until: int = sys.maxsize) -> "Run":
        """Go on to the end, or pause after about `seconds` or at about step `until`."""
        self.solver.advance(seconds, until)
        return self

    @property
    def result(self) -> Result:
        return self.solver.result

    @property
    def whole(self) -> "Run":
        """Itself, unless it shows one period of a day."""
        return self

    @property
    def step_cap(self) -> int:
        """The step at which the run ends at the latest."""
        return self.solver.step_cap

    @property
    def step_rate_origin(self) -> str:
        """How an automatic step rate was chosen; empty for a given one."""
        return rate_origin(self.scenario, self.plan) if self.scenario.step_rate == "auto" else ""

    @property
    def explanation(self) -> str:
        """What was measured about how the run ended."""
        return explanation(self.solver.result)

    @property
    def notices(self) -> list[str]:
        """What was adjusted or left out to make this run."""
        return notices(self.solver.result)

    @property
    def bounds(self) -> Bounds:
        """For the last stretch; `bounds_of` gives those of any other."""
        return bounds_of(self.scenario, self.last.setup)

    @property
    def remedy(self) -> Remedy | None:
        """A change that was tried and converges. It is searched for when it is first asked for."""
        return self.whole._remedy if self.finished and self.status != "converged" else None

    @cached_property
    def _remedy(self) -> Remedy | None:
        return find_remedy(self.scenario, self.plan)

    def to_data(self) -> dict[str, Any]:
        """What `dermviz run --json` prints."""
        bounds = self.bounds
        data = {name: getattr(self, name) for name in _REPORTED}
        data["optimum"] = asdict(self.optimum)
        data["bounds"] = {name: getattr(bounds, name) for name in _REPORTED_BOUNDS}
        data["remedy"] = self.remedy and asdict(self.remedy)
        data["grid"] = asdict(grid) if (grid := self.grid) else None
        data["day"] = asdict(day) if (day := self.day) else None
        return strict_json(data)

    def __repr__(self) -> str:
        return f"<Run {self.status} after {self.steps} steps, {self.cost:.2f} $/h>"


class PeriodRun(Run):
    """A day's run, seen in one period. Powers, prices, cost and grid are the period's; the verdict
    and the bounds are the day's. Advancing it advances the day."""

    period: int

    def __init__(self, whole: Run, period: int) -> None:
        self.scenario, self.solver, self.period, self._whole = (
            whole.scenario,
            whole.solver,
            period,
            whole,
        )
        self._seen, self._result = whole.result, whole.result.during(period)

    @property
    def result(self) -> Result:
        if self._seen is not (latest := self.solver.result):
            self._seen, self._result = latest, latest.during(self.period)
        return self._result

    @property
    def whole(self) -> Run:
        return self._whole


def during(run: Run, period: int | None = None) -> Run:
    """A day's run in this period, counted from 0, or else in that of highest demand. A run without
    a day has the one period 0, and is given back as it is. Raises `InputError` for any other."""
    if period is None and (run.period is not None or not run.scenario.day):
        return run
    view = PeriodRun(run.whole, run.last.problem.peak if period is None else period)
    return view if run.scenario.day else run


def day_of(run: Run) -> Day:
    """For a run that is known to have one."""
    assert run.scenario.day
    return run.scenario.day


def strict_json(data: Any) -> Any:
    """The same data with None for every number that is infinite or undefined."""
    if isinstance(data, dict):
        return {key: strict_json(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [strict_json(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
