"""A run of a scenario: it can be advanced in slices, and read at any point."""

import math
import sys
import time
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dermviz.engine.bounds import Bounds, automatic_rate, bounds_of
from dermviz.engine.day.on_the_grid import grid_of_the_day, worst_overload_words
from dermviz.engine.day.results import DayResult, day_result, wasting_words
from dermviz.engine.explanation import explain, on_the_way
from dermviz.engine.grid.results import GridResult, grid_result, overload_words
from dermviz.engine.problem import Optimum, Plan
from dermviz.engine.problem.plan import plan_for
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.trace import OUT_OF_WORK, RUNNING
from dermviz.engine.tuning import as_run
from dermviz.engine.verdict import Status
from dermviz.model.scenario import Scenario

if TYPE_CHECKING:
    from dermviz.engine.search.remedy import Remedy

# The cap on an automatic run, counted from its last event: in steps, and in steps × size.
AUTO_STEPS = 5_000_000
AUTO_WORK = 4_000_000_000
# A day gets that work for each of its periods, up to this many.
_MOST_PERIODS_OF_WORK = 16
# The record holds about this many unit-frames, however long the run.
_RECORD_SIZE = 200_000
_MOST_FRAMES, _FEWEST_FRAMES, _FEWEST_FRAMES_BETWEEN_EVENTS = 600, 100, 16
_FEWEST_FRAMES_OF_A_DAY = 60

_REPORTED = (
    *("status", "explanation", "steps", "steps_to_settle", "step_rate", "demand", "power"),
    *("cost", "price", "balance_error", "limit_violation", "worst_limit_excess"),
)
_REPORTED_BOUNDS = ("lambda_2", "lambda_n", "u", "kappa", "K", "paper", "safe")


def simulate(scenario: Scenario) -> "Run":
    """Run the distributed algorithm to its end."""
    return Run(scenario).advance()


class Run:
    """Powers are in MW, costs in $/h and prices in $/MWh. `stretches` holds the trajectories.
    For a day, `demand`, `power`, `cost`, `price` and `optimum` are means; `day` is the schedule.

    How a run is sliced has no effect on its result. Pass `plan` to share the preparation among
    runs that differ only in the algorithm's settings.
    """

    def __init__(self, scenario: Scenario, plan: Plan | None = None) -> None:
        self.scenario = scenario
        self.plan = plan_for(scenario, plan)
        self.step_rate, self.step_rate_origin = (
            automatic_rate(scenario, self.plan)
            if scenario.step_rate == "auto"
            else (scenario.step_rate, "")
        )
        limit = math.inf if scenario.steps == "auto" else scenario.steps
        self._problems = [each for each in self.plan.problems if each.first_step <= limit]
        self.stretches: list[StretchRun] = []
        self._grid: tuple[tuple[int, int], GridResult] | None = None
        self._begin_stretch()

    def advance(self, seconds: float = math.inf, until: int = sys.maxsize) -> "Run":
        """Go on to the end, or pause after about `seconds` or at about step `until`."""
        deadline = time.monotonic() + seconds
        while not self.finished and self.steps < until:
            if self.last.finished:
                self._begin_stretch()
            else:
                self.last.advance(until)
            if time.monotonic() >= deadline:
                break
        return self

    def _begin_stretch(self) -> None:
        index, scenario = len(self.stretches), self.scenario
        problem, is_last = self._problems[index], index + 1 == len(self._problems)
        if is_last:
            last_step, share, fewest = self.step_cap, 1, _FEWEST_FRAMES
            fewest = _FEWEST_FRAMES_OF_A_DAY if scenario.periods > 1 else fewest
        else:
            last_step, share = self._problems[index + 1].first_step, len(self._problems)
            fewest = _FEWEST_FRAMES_BETWEEN_EVENTS
        frames = _RECORD_SIZE // (len(scenario.units) * scenario.periods * share)
        frames = max(fewest, min(frames, _MOST_FRAMES, 4 * _MOST_FRAMES // share))
        self.stretches.append(
            StretchRun(
                *(as_run(scenario), problem, self.step_rate, last_step),
                open_ended=is_last and scenario.steps == "auto",
                frames=min(frames, last_step - problem.first_step + 2),
                before=self.last if index else None,
            )
        )

    @property
    def last(self) -> StretchRun:
        return self.stretches[-1]

    @property
    def whole(self) -> "Run":
        """Itself, unless it shows one period of a day."""
        return self

    @property
    def finished(self) -> bool:
        no_more = len(self.stretches) == len(self._problems) or self.last.outcome != RUNNING
        return self.last.finished and no_more

    @cached_property
    def step_cap(self) -> int:
        """The step at which the run ends at the latest."""
        scenario = self.scenario
        if scenario.steps != "auto":
            return scenario.steps
        last = self._problems[-1]
        work = AUTO_WORK * min(scenario.periods, _MOST_PERIODS_OF_WORK)
        return last.first_step + min(AUTO_STEPS, work // last.size)

    @property
    def status(self) -> Status:
        status = self.last.status
        cut_short = len(self.stretches) < len(self._problems) and status != "diverged"
        return "unfinished" if cut_short else status

    @property
    def explanation(self) -> str:
        """What was measured about how the run ended."""
        whole, grid = self.whole, self.scenario.grid
        words = explain(self.status, whole.last, self.plan, paused=not self.finished)
        if self.status == "diverged":
            return words
        overload = overload_words(result) if (result := whole.grid) else ""
        if grid and self.scenario.day:
            overload = worst_overload_words(grid, whole.last)
        return " ".join(filter(None, (words, overload, on_the_way(whole.stretches))))

    @property
    def grid(self) -> GridResult | None:
        """Line flows and prices by bus at the end, if the scenario has a grid.

        Of a day, those at its highest demand, with the overload of its worst period.
        """
        if not self.scenario.grid:
            return None
        now = len(self.stretches), self.steps
        if self._grid is None or self._grid[0] != now:
            result = grid_of_the_day if self.scenario.day else grid_result
            self._grid = now, result(self.scenario.grid, self.last)
        return self._grid[1]

    @property
    def day(self) -> DayResult | None:
        """The schedule at the end, if the scenario has a day."""
        return day_result(self.last) if self.scenario.day else None

    @property
    def remedy(self) -> "Remedy | None":
        """A change that was tried and converges. It is searched for when it is first asked for."""
        return self._remedy if self.finished and self.status != "converged" else None

    @cached_property
    def _remedy(self) -> "Remedy | None":
        # The search makes runs of its own.
        from dermviz.engine.search.remedy import find_remedy

        return find_remedy(self.scenario, self.plan)

    @property
    def steps(self) -> int:
        return self.last.step

    @property
    def steps_to_settle(self) -> int | None:
        """From the last event until the run stayed within tolerance; None unless it converged."""
        return self.last.steps_to_settle if self.status == "converged" else None

    @property
    def demand(self) -> float:
        return self.last.problem.market.demand

    @property
    def power(self) -> dict[str, float]:
        """Final power by unit id; 0 for a tripped unit."""
        return self.last.problem.market.power_by_id(self.scenario, self.last.state.supply)

    @property
    def cost(self) -> float:
        """Without limit terms or tripped units."""
        return self.last.cost

    @property
    def price(self) -> float:
        """The mean of the final prices."""
        last = self.last
        if self.scenario.day and self.whole is self:
            return float(np.mean(day_result(last).prices))
        return float(last.state.price.mean())

    @property
    def balance_error(self) -> float:
        """The largest |Σ a·z - demand| over all steps."""
        return max(stretch.balance_error for stretch in self.stretches)

    @property
    def limit_violation(self) -> float:
        """The largest final distance outside a limit."""
        return self.last.limit_violation

    @property
    def worst_limit_excess(self) -> float:
        """The largest distance outside a limit at any step."""
        return max(stretch.worst_limit_excess for stretch in self.whole.stretches)

    @property
    def fastest_ramp(self) -> float:
        """The largest change of any unit's power in one step, a jump at an event included."""
        return max(self.ramp_between_events, *(stretch.jump for stretch in self.stretches))

    @property
    def ramp_between_events(self) -> float:
        return max(stretch.fastest_ramp for stretch in self.stretches)

    @property
    def optimum(self) -> Optimum:
        """Under hard limits. Of several equally cheap dispatches, one near the run's own."""
        return self.last.problem.market.optimum(self.scenario, self.last.best_supply)

    @property
    def bounds(self) -> Bounds:
        """For the last stretch; `bounds_of` gives those of any other."""
        return bounds_of(self.scenario, self.last.whole.problem)

    @property
    def notices(self) -> list[str]:
        """What was adjusted or left out to make this run."""
        scenario, notices = self.scenario, list(self.plan.notices)
        if scenario.time == "continuous" and (scenario.delay.max or scenario.momentum):
            notices.append("Continuous time has no delay or momentum, so they were left out.")
        if scenario.time == "continuous" and scenario.limits.kind == "hard":
            notices.append(
                "Hard limits need discrete steps, so exact limits were used: "
                "a unit can pass a limit on the way."
            )
        if scenario.day and self.status == "converged" and (wasting := wasting_words(self.last)):
            notices.append(wasting)
        if self.last.outcome == OUT_OF_WORK:
            notices.append(f"The integrator reached its limit of work at t = {self.steps:,}.")
        missed = sum(len(each.events) for each in self.plan.problems[len(self.stretches) :])
        if missed and self.finished:
            notices.append(
                f"The run ended at step {self.steps:,}, before {missed} of its "
                f"{len(scenario.events)} events."
            )
        return notices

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


def strict_json(data: Any) -> Any:
    """The same data with None for every number that is infinite or undefined."""
    if isinstance(data, dict):
        return {key: strict_json(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [strict_json(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
