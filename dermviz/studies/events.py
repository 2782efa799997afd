"""What each event did to a run."""

from dataclasses import dataclass
from itertools import pairwise

from dermviz.engine import Status, StretchResult, overloads
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.studies.controls import Control, Controls
from dermviz.studies.moves import Move, moves

ASSUMPTIONS = (
    "The model has one balance constraint, that supply equals demand. It has no line limits, "
    "no losses and no battery state of charge.",
    "Lost power or new demand is taken up in the same step, by all units in proportion to their "
    "headroom, as governors would. The algorithm then looks for the cheapest dispatch again.",
    "Links carry messages, not power. A tripped unit leaves with its links, and units that are "
    "cut off from the rest keep their share of the demand.",
)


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
    day = scenario.day.noun
    rest = " and no start-up costs."
    if any(unit.on is not True or unit.start_cost for unit in scenario.units):
        rest = " and no reserves. Which units are on is set before the run; each start is paid for."
    model = (
        f"Supply equals demand in each period, and all of the {day} is known in advance. {lines}"
        f"The model has {left_out}{rest}"
    )
    event = f"An event happens during the planning of the {day}, and changes every period."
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
    moves: list[Move]
    steps_to_settle: int | None
    worst_limit_excess: float
    """The most MW by which a unit was outside its limits."""
    status: Status
    cost_above_optimum: float
    """Where the run ended. It stays above 0 if the event left islands."""
    without: Control
    worst_overload: float
    """The most MW over a line's limit: at any step if the lines are enforced, and else just after
    the event or at the end."""
    overload_before: float

    @property
    def movers(self) -> list[tuple[str, float]]:
        """The three largest moves, as changes of power in MW."""
        return [(move.id, move.power) for move in self.moves[:3]]


def impacts(run: Run, controls: Controls | None = None) -> list[Impact]:
    """One for each step with events that the run has reached. Pass `controls` if they are known."""
    found = (controls or Controls(run)).advance().found if len(run.stretches) > 1 else []
    return [_impact(*pair, each) for pair, each in zip(pairwise(run.stretches), found, strict=True)]


def _impact(before: StretchResult, after: StretchResult, without: Control) -> Impact:
    was, now, status = before.reference, after.reference, after.status
    return Impact(
        step=after.first_step,
        label=after.problem.stretch.label,
        cost_change=now.cost - was.cost,
        price_change=now.price - was.price,
        moves=moves(was, after, without),
        steps_to_settle=after.steps_to_settle if status == "converged" else None,
        worst_limit_excess=after.worst_limit_excess,
        status=status,
        cost_above_optimum=after.cost - now.cost,
        without=without,
        worst_overload=max(
            after.worst_row_excess,
            float(overloads(after, 0).max()),
            float(overloads(after).max()),
        ),
        overload_before=float(overloads(before).max()),
    )
