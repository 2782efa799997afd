"""Runs side by side: ready sets of variants, and the figures by which runs are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import COST_TOLERANCE, Setup, Status, prepare, prices_at
from dermviz.model.maps import Linear, Saturation, Sign
from dermviz.model.numbers import significant
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.studies.differences import differences
from dermviz.studies.trials import (
    discrete_plan,
    first_unstable,
    rounded,
    spread_delays,
    varied,
    without_events,
    working_rate,
)

__all__ = [
    "MOST_VARIANTS",
    "TOLERANCE_TEXT",
    "Summary",
    "Variant",
    "delay_variants",
    "differences",
    "method_variants",
    "rate_words",
    "summarise",
]

MOST_VARIANTS = 6
TOLERANCE_TEXT = (
    "A run has settled once its prices agree and its cost is within a millionth of where it should "
    "end, as in the verdict; a schedule with tolls may be a little further off. "
    "Steps are counted from the last event if there is one."
)
# No longer a standard of its own; the name has been released.
TOLERANCE = COST_TOLERANCE

# Rates within this ratio look alike at the digits shown.
_SAME_RATE = 1.01
_PAPER_MOMENTUM = 0.5
# A sign-based map magnifies price gaps, and needs a low rate to keep its chatter small.
_SHARE_OF_LINEAR_RATE = 0.15
_SATURATED_SHARE_OF_GAP = 0.25
# Multiples of a delay's automatic rate, among which it loses stability.
_RISING = tuple(2 ** (half / 2) for half in range(1, 10))


@dataclass(frozen=True)
class Variant:
    label: str
    scenario: Scenario


@dataclass(frozen=True)
class Summary:
    """The gap is the last residual, in $/h. The rest are in MW, and the ramp in MW per step."""

    status: Status
    steps_to_tolerance: int | None
    """The run's `steps_to_settle`."""
    final_gap: float
    worst_imbalance: float
    worst_limit_excess: float
    fastest_ramp: float
    step_rate: float
    """The one that was used, also where it is automatic."""


def method_variants(scenario: Scenario) -> list[Variant]:
    """The four methods of the paper's figure 1, at one step rate: the scenario's, if it has one."""
    linear = varied(scenario, momentum=0.0, node_map=Linear(), link_map=Linear())
    plan = prepare(without_events(linear))
    if linear.step_rate == "auto":
        rate = _SHARE_OF_LINEAR_RATE * working_rate(linear, plan)
        linear = varied(linear, step_rate=rounded(rate, 2))
    level = _biting_level(plan.setups[0])
    own = scenario.node_map
    methods = {
        "Linear": linear,
        "Accelerated": varied(linear, momentum=scenario.momentum or _PAPER_MOMENTUM),
        "Saturated": varied(
            linear, node_map=own if isinstance(own, Saturation) else Saturation(level=level)
        ),
        "Sign-based": varied(linear, node_map=own if isinstance(own, Sign) else Sign()),
    }
    return [Variant(label, each) for label, each in methods.items()]


def _biting_level(setup: Setup) -> float:
    """A saturation level well below the typical price gap across a link at the start."""
    prices = prices_at(setup.fleet, setup.limit_term, setup.start)
    links = (
        setup.trading.network
        if setup.problem.size > len(setup.problem.ids)
        else setup.problem.network
    )
    gaps = np.abs(prices[links.source] - prices[links.target])
    typical = float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0
    return rounded(_SATURATED_SHARE_OF_GAP * typical, 1)


def delay_variants(scenario: Scenario) -> list[Variant]:
    """Delay bounds from 0 to 5, or to the scenario's own, at one step rate.

    In place of an automatic rate comes one that the longest delay just fails to tolerate: at a
    rate that is safe for all, the runs look alike.
    """
    delays = spread_delays(max(scenario.delay.max, MOST_VARIANTS - 1), MOST_VARIANTS)
    rate = scenario.step_rate
    if rate == "auto":
        plan = discrete_plan(without_events(scenario))
        undelayed, delayed = (working_rate(scenario, plan, delays[end]) for end in (0, -1))
        rising = [rounded(delayed * factor, 2) for factor in _RISING]
        tolerated = [each for each in rising if each < undelayed]
        rate = first_unstable(scenario, plan, tolerated, delays[-1]) or rounded(undelayed, 2)
    return [Variant(f"τ = {delay}", varied(scenario, delay, step_rate=rate)) for delay in delays]


def summarise(run: Run) -> Summary:
    reached = all(event.step <= run.steps for event in run.scenario.events)
    return Summary(
        *(run.status, run.steps_to_settle if reached else None, float(run.last.residual[-1])),
        *(run.balance_error, run.worst_limit_excess, run.fastest_ramp),
        run.step_rate,
    )


def rate_words(scenarios: Sequence[Scenario], summaries: Sequence[Summary]) -> str:
    """A warning where automatic step rates set the runs apart unasked; else empty."""
    rates = [each.step_rate for each in summaries]
    if all(each.step_rate != "auto" for each in scenarios) or max(rates) < _SAME_RATE * min(rates):
        return ""
    return (
        f"The step rates differ, by up to {significant(max(rates) / min(rates))} times, as an "
        "automatic rate follows the other settings. Type a rate in to compare at the same one."
    )


def steps_until_staying(steps: NDArray[np.int64], within: NDArray[np.bool_]) -> int | None:
    """The first of the steps from which all are within tolerance."""
    first = int(np.flatnonzero(~within).max(initial=-1)) + 1
    return int(steps[first]) if first < steps.size else None
