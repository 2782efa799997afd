"""The stability map: a real run for each pair of a step rate and a delay bound."""

import math
import time
from dataclasses import dataclass

import numpy as np

from dermviz.engine import Plan, Status, safe_bound
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.search.budget import affordable_steps
from dermviz.studies.trials import (
    discrete_plan,
    first_unstable,
    rounded,
    spread_delays,
    trial,
    varied,
    working_rate,
)
from dermviz.wording.bounds import bounds_of

# Nominal seconds for a first glance at a cell, and for one that has no verdict by then.
_GLANCE_SECONDS, _CELL_SECONDS = 0.03, 1.0
_PILOT_DOUBLINGS = 7
# How far the axis stretches past its natural ends: to the paper's bound, to the scenario's rate.
_REACH_TO_BOUND = 3
_REACH_TO_OWN_RATE = 100


@dataclass(frozen=True)
class Grid:
    """`paper` and `safe` hold each delay's bound.

    The paper's is for the system after any events, and the safe one holds through them all.
    A run with no verdict in sight at step `horizon` is left unfinished. That is no later than
    the scenario's own number of steps. A first look at each run ends at step `glance`.
    """

    rates: tuple[float, ...]
    delays: tuple[int, ...]
    paper: tuple[float, ...]
    safe: tuple[float, ...]
    horizon: int
    glance: int = 0

    @property
    def size(self) -> int:
        return len(self.rates) * len(self.delays)


@dataclass(frozen=True)
class Cell:
    """`steps` is the steps to settle (since the last event) if converged, else the steps run."""

    step_rate: float
    delay: int
    status: Status
    steps: int


def grid(
    scenario: Scenario,
    plan: Plan | None = None,
    rates: int = 25,
    delays: int = 16,
    caps: Caps = LOCAL,
) -> Grid:
    """Axes that take in the edge of stability and the scenario's own rate and delay."""
    if rates < 2 or delays < 1:
        raise InputError(
            f"A map needs at least 2 step rates and 1 delay, not {rates} and {delays}."
        )
    caps.require("the number of cells", rates * delays, caps.sweep_cells, "Use a coarser map.")
    plan = discrete_plan(scenario, plan)
    flows_in_a_step = max(len(scenario.links), 1) * scenario.periods
    most = min(caps.delay, caps.flows_in_flight // flows_in_a_step - 1)
    taus = spread_delays(min(max(scenario.delay.max, delays - 1), most), delays)
    # Both bounds depend on the delay through one factor each.
    undelayed = varied(scenario, 0)
    paper_at_0 = bounds_of(undelayed, plan.setups[-1]).paper
    safe_at_0 = min(safe_bound(undelayed, problem) for problem in plan.setups)
    paper = tuple(paper_at_0 / (tau + 1) for tau in taus)
    safe = tuple(safe_at_0 / (2 * tau + 1) for tau in taus)

    unstable = _too_high_a_rate(scenario, plan)
    low = working_rate(scenario, plan, taus[-1]) / 1.5
    if paper[0] > low / _REACH_TO_BOUND:
        low = min(low, max(paper[-1] / 1.2, low / _REACH_TO_BOUND))
    high = max(1.5 * unstable, 1.2 * paper[0] if math.isfinite(paper[0]) else 0)
    own = working_rate(scenario, plan) if scenario.step_rate == "auto" else scenario.step_rate
    slowest = varied(scenario, taus[-1])
    horizon = _steps_within(_CELL_SECONDS, slowest, plan)
    glance = _steps_within(_GLANCE_SECONDS, slowest, plan)
    return Grid(_rates(low, high, own, rates), tuple(taus), paper, safe, horizon, glance)


def cells(
    scenario: Scenario,
    grid: Grid,
    start: int = 0,
    seconds: float = math.inf,
    plan: Plan | None = None,
    *,
    at_a_glance: bool = False,
) -> list[Cell]:
    """The cells from number `start` on: at least one, and as many as `seconds` allows.

    They are numbered delay by delay, and within a delay by rising step rate. `at_a_glance` gives
    the whole picture sooner, by leaving the slow runs unfinished for `followed_up`.
    """
    deadline = time.monotonic() + seconds
    plan = discrete_plan(scenario, plan)
    found = []
    for number in range(max(start, 0), grid.size):
        row, column = divmod(number, len(grid.rates))
        cell = _cell(scenario, plan, grid.rates[column], grid.delays[row], grid.glance)
        found.append(cell if at_a_glance else followed_up(scenario, grid, cell, plan))
        if time.monotonic() >= deadline:
            break
    return found


def followed_up(scenario: Scenario, grid: Grid, cell: Cell, plan: Plan) -> Cell:
    """A cell as it is at the grid's horizon, given what a glance showed."""
    if cell.status != "unfinished" or cell.steps >= grid.horizon:
        return cell
    return _cell(scenario, plan, cell.step_rate, cell.delay, grid.horizon)


def _cell(scenario: Scenario, plan: Plan, rate: float, delay: int, until: int) -> Cell:
    if scenario.steps != "auto" and scenario.steps <= 2 * until:
        run = Run(varied(scenario, delay, step_rate=rate), plan).advance()
    else:
        run = trial(scenario, plan, rate, delay).advance(until=until)
    # Only a run that has ended has the verdict that loading its cell will give.
    if not run.finished and run.status != "unfinished":
        run.advance(until=2 * until)
    status = run.status if run.finished else "unfinished"
    settled = run.steps_to_settle if status == "converged" else None
    return Cell(rate, delay, status, run.steps if settled is None else settled)


def _too_high_a_rate(scenario: Scenario, plan: Plan) -> float:
    """One that is unstable even without delay."""
    working = working_rate(scenario, plan, 0)
    higher = (rounded(working * 2**doublings) for doublings in range(1, _PILOT_DOUBLINGS + 1))
    return first_unstable(scenario, plan, higher, 0) or 2 * working


def _steps_within(seconds: float, slowest: Scenario, plan: Plan) -> int:
    steps = affordable_steps(slowest, plan, seconds)
    return steps if slowest.steps == "auto" else min(steps, slowest.steps)


def _rates(low: float, high: float, own: float, count: int) -> tuple[float, ...]:
    """Evenly spaced on a log axis, and shifted so that the scenario's rate is one of them."""
    low = min(low, max(own, low / _REACH_TO_OWN_RATE))
    high = max(high, min(own, high * _REACH_TO_OWN_RATE))
    rates = np.geomspace(low, high, count)
    if low <= own <= high:
        rates *= own / rates[np.argmin(np.abs(np.log(rates / own)))]
    digits = max(3, 1 + math.ceil(math.log10(count)))
    return tuple(dict.fromkeys(rounded(rate, digits) for rate in rates.tolist()))
