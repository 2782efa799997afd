"""What each event did to a run."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dermviz.engine.problem import Market
from dermviz.engine.run import Run
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.verdict import Status
from dermviz.model.scenario import Scenario
from dermviz.studies.controls import Control, Controls

ASSUMPTIONS = (
    "The model has one balance constraint, that supply equals demand. It has no line limits, "
    "no losses and no battery state of charge.",
    "Lost power or new demand is taken up in the same step, by all units in proportion to their "
    "headroom, as governors would. The algorithm then looks for the cheapest dispatch again.",
    "Links carry messages, not power. A tripped unit leaves with its links, and units that are "
    "cut off from the rest keep their share of the demand.",
)

_MOST_MOVERS = 3


def assumptions(scenario: Scenario) -> tuple[str, ...]:
    if not scenario.grid and not scenario.day:
        return ASSUMPTIONS
    lines, left_out = "", "no line limits, no losses"
    if scenario.grid:
        limits = "are respected" if scenario.grid.enforce else "are shown, but do not steer the run"
        lines = f"Line flows are those of the DC model, and their limits {limits}. "
        left_out = "no losses, no voltages"
    if not scenario.day:
        return f"{lines}It has {left_out} and no battery state of charge.", *ASSUMPTIONS[1:]
    model = (
        f"Supply equals demand in each period, and the whole day is known in advance. {lines}"
        f"The model has {left_out} and no start-up costs."
    )
    event = "An event happens while the day is being planned, and changes all of its periods."
    return model, f"{event} {ASSUMPTIONS[1]}", *ASSUMPTIONS[2:]


@dataclass(frozen=True)
class Impact:
    """One step's events, and the run from there to the next ones.

    The changes of cost ($/h) and price ($/MWh) are those of the hard-limit optimum, so they do
    not depend on whether the run had settled. `without` is the run that lacks this event.
    """

    step: int
    label: str
    cost_change: float
    price_change: float
    movers: list[tuple[str, float]]
    """The largest differences of power from `without`, in MW; a tripped unit's too. In a day,
    each unit's is that of the period in which it differs most."""
    steps_to_settle: int | None
    worst_limit_excess: float
    status: Status
    cost_above_optimum: float
    """Where the run ended. It stays above 0 if the event left islands."""
    without: Control


def impacts(run: Run, controls: Controls | None = None) -> list[Impact]:
    """One for each step with events that the run has reached. Pass `controls` if they are known."""
    found = (controls or Controls(run)).advance().found if len(run.stretches) > 1 else []
    return [_impact(*pair, each) for pair, each in zip(pairwise(run.stretches), found, strict=True)]


def _impact(before: StretchRun, after: StretchRun, without: Control) -> Impact:
    was, now, status = before.problem.market, after.problem.market, after.status
    return Impact(
        step=after.problem.first_step,
        label=after.problem.label,
        cost_change=now.cost - was.cost,
        price_change=now.clearing.price - was.clearing.price,
        movers=_movers(was, after, without),
        steps_to_settle=after.steps_to_settle if status == "converged" else None,
        worst_limit_excess=after.worst_limit_excess,
        status=status,
        cost_above_optimum=after.cost - now.cost,
        without=without,
    )


def _movers(was: Market, after: StretchRun, without: Control) -> list[tuple[str, float]]:
    now, supply, units = after.problem.market, after.state.supply, after.scenario.units
    by_period = np.zeros((len(now.periods), len(units)))
    blur = np.full(by_period.shape, np.inf)
    by_period[:, now.members] = now.sign * now.by_unit(supply)
    by_period[:, was.members] -= was.sign * was.by_unit(without.supply)
    for market in (was, now):
        blur[:, market.members] = market.by_unit(market.limit_tolerance)
    both_settled = after.status == "converged" and without.steps_to_settle is not None
    if both_settled and not after.scenario.limits.soft:
        # What either run has still to go is not the event's doing.
        for market, reached in ((now, supply), (was, without.supply)):
            to_go = market.by_unit(reached - market.clearing.supply(reached))
            blur[:, market.members] += np.abs(to_go)
    by_period[np.abs(by_period) <= blur] = 0.0
    moves = by_period[np.abs(by_period).argmax(axis=0), np.arange(len(units))]
    moved = np.flatnonzero(moves).tolist()
    largest = sorted(moved, key=lambda number: -abs(moves[number]))[:_MOST_MOVERS]
    return [(units[number].id, float(moves[number])) for number in largest]
