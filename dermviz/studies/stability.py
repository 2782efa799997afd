"""The stability map: a real run for each pair of a step rate and a delay bound."""

import math
import time
from dataclasses import dataclass

import numpy as np

from dermviz.engine.bounds import bounds_of, safe_bound
from dermviz.engine.problem import Plan
from dermviz.engine.search.budget import affordable_steps
from dermviz.engine.tuning import multiplier_rate
from dermviz.engine.verdict import Status, first_review
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.studies.trials import (
    discrete_plan,
    first_unstable,
    pilot,
    rounded,
    spread_delays,
    trial,
    varied,
    working_rate,
)

# Nominal seconds for a cell, at most and as a rule.
_CELL_SECONDS = 0.25
_USUAL_CELL_SECONDS = 0.04
_PILOT_DOUBLINGS = 7
_SHORTEST_HORIZON = 2_000
_LEAST_SLOWING = 4
# How far the axis stretches past its natural ends: to the paper's bound, to the scenario's rate.
_REACH_TO_BOUND = 3
_REACH_TO_OWN_RATE = 100


@dataclass(frozen=True)
class Grid:
    """`paper` and `safe` hold each delay's bound.

    The paper's is for the system after any events, and the safe one holds through them all.
    A run with no verdict in sight at step `horizon` is left unfinished.
    """

    rates: tuple[float, ...]
    delays: tuple[int, ...]
    paper: tuple[float, ...]
    safe: tuple[float, ...]
    horizon: int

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
    most = min(caps.delay, caps.flows_in_flight // max(len(scenario.links), 1) - 1)
    taus = spread_delays(min(max(scenario.delay.max, delays - 1), most), delays)
    # Both bounds depend on the delay through one factor each.
    undelayed = varied(scenario, 0)
    paper_at_0 = bounds_of(undelayed, plan.problems[-1]).paper
    safe_at_0 = min(safe_bound(undelayed, problem) for problem in plan.problems)
    paper = tuple(paper_at_0 / (tau + 1) for tau in taus)
    safe = tuple(safe_at_0 / (2 * tau + 1) for tau in taus)

    settling, unstable = _without_delay(scenario, plan)
    low = working_rate(scenario, plan, taus[-1]) / 1.5
    if paper[0] > low / _REACH_TO_BOUND:
        low = min(low, max(paper[-1] / 1.2, low / _REACH_TO_BOUND))
    high = max(1.5 * unstable, 1.2 * paper[0] if math.isfinite(paper[0]) else 0)
    own = working_rate(scenario, plan) if scenario.step_rate == "auto" else scenario.step_rate
    horizon = _horizon(varied(scenario, taus[-1]), plan, settling)
    return Grid(_rates(low, high, own, rates), tuple(taus), paper, safe, horizon)


def cells(
    scenario: Scenario,
    grid: Grid,
    start: int = 0,
    seconds: float = math.inf,
    plan: Plan | None = None,
) -> list[Cell]:
    """The cells from number `start` on: at least one, and as many as `seconds` allows.

    They are numbered delay by delay, and within a delay by rising step rate.
    """
    deadline = time.monotonic() + seconds
    plan = discrete_plan(scenario, plan)
    found = []
    for number in range(max(start, 0), grid.size):
        row, column = divmod(number, len(grid.rates))
        found.append(_cell(scenario, plan, grid.rates[column], grid.delays[row], grid.horizon))
        if time.monotonic() >= deadline:
            break
    return found


def _cell(scenario: Scenario, plan: Plan, rate: float, delay: int, horizon: int) -> Cell:
    run = trial(scenario, plan, rate, delay).advance(until=horizon)
    # Only a run that has ended has the verdict that loading its cell will give.
    if not run.finished and run.status != "unfinished":
        run.advance(until=2 * horizon)
    status = run.status if run.finished else "unfinished"
    settled = run.last.steps_to_settle if status == "converged" else None
    return Cell(rate, delay, status, run.steps if settled is None else settled)


def _without_delay(scenario: Scenario, plan: Plan) -> tuple[float, float]:
    """The steps to settle at the automatic rate, and a rate that is too high."""
    working = working_rate(scenario, plan, 0)
    run = pilot(scenario, plan, working, 0)
    settled = run.last.steps_to_settle
    settling = settled if settled is not None else run.steps if run.finished else math.inf
    higher = (rounded(working * 2**doublings) for doublings in range(1, _PILOT_DOUBLINGS + 1))
    return settling, first_unstable(scenario, plan, higher, 0) or 2 * working


def _horizon(slowest: Scenario, plan: Plan, settling: float) -> int:
    """Long enough to settle at the safe bound of the longest delay, if that is affordable."""
    # Multipliers and pressures slow down with the delay, whatever the step rate.
    slowing = (2 * slowest.delay.max + 1) * (0.8 if slowest.limits.soft else 1.1)
    usual = affordable_steps(slowest, plan, _USUAL_CELL_SECONDS)
    at_safe_bound = min(slowing * settling, max(usual, _LEAST_SLOWING * settling))
    review = first_review(slowest, multiplier_rate(slowest))
    wanted = plan.problems[-1].first_step + max(_SHORTEST_HORIZON, review, at_safe_bound)
    return int(min(wanted, affordable_steps(slowest, plan, _CELL_SECONDS)))


def _rates(low: float, high: float, own: float, count: int) -> tuple[float, ...]:
    """Evenly spaced on a log axis, and shifted so that the scenario's rate is one of them."""
    low = min(low, max(own, low / _REACH_TO_OWN_RATE))
    high = max(high, min(own, high * _REACH_TO_OWN_RATE))
    rates = np.geomspace(low, high, count)
    if low <= own <= high:
        rates *= own / rates[np.argmin(np.abs(np.log(rates / own)))]
    digits = max(3, 1 + math.ceil(math.log10(count)))
    return tuple(dict.fromkeys(rounded(rate, digits) for rate in rates.tolist()))
