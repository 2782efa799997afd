"""How one scenario ends: centrally, which is known first, and in the distributed run."""

import math
from dataclasses import dataclass, replace

from dermviz.accounts.totals import Totals, optimal_totals, run_totals
from dermviz.engine import Problem, Reference, Status, prepare
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.run import Run

CENTRAL = "Solved centrally, without a distributed run."
SOFT = (
    "These limits are soft: in a run, units may pass their min and max. Its cost is then not "
    "that of the central optimum, which keeps them."
)


@dataclass(frozen=True)
class Outcome:
    """After all events. `status` is None unless a run has ended."""

    scenario: Scenario
    optimal: Totals
    tied: bool
    """Whether other dispatches are known to be as cheap."""
    status: Status | None = None
    steps_to_settle: int | None = None
    reached: Totals | None = None
    """The run's own figures, only if it converged."""

    @property
    def totals(self) -> Totals:
        return self.reached or self.optimal

    @property
    def notes(self) -> list[str]:
        """What `totals` rest on, and what they leave out."""
        basis = CENTRAL
        if self.reached:
            basis = "The figures are those of the distributed run, which converged."
        elif self.status:
            basis = (
                f"The run did not converge ({self.status}), so the figures are those of the "
                "central optimum."
            )
        soft = [SOFT] if self.reached and self.scenario.limits.soft else []
        return [basis, *soft, *scope_notes(self.scenario)]


def scope_notes(*scenarios: Scenario) -> list[str]:
    """That figures follow all events, and what an import left out of them."""
    left_out = dict.fromkeys(omission for each in scenarios for omission in each.left_out)
    notes = ["The figures are taken after all events."] * any(each.events for each in scenarios)
    return [*notes, *(f"Not in these figures: {omission}" for omission in left_out)]


def on_one_basis(one: Outcome, other: Outcome) -> tuple[Totals, Totals]:
    """Both runs' figures or both optima's, as soft limits set a run apart from its optimum."""
    if one.reached and other.reached:
        return one.reached, other.reached
    return one.optimal, other.optimal


class Evaluation:
    """Solves a scenario centrally at once, and then runs it in slices, unless it is `central`.

    `outcome` can be read at any time. Raises `InputError` if the scenario cannot be met.
    """

    def __init__(self, source: Scenario | Run, central: bool = False) -> None:
        self.run: Run | None = None
        """Let go when it has ended, as it is large."""
        if isinstance(source, Run):
            scenario, best = source.scenario, source.plan.setups[-1].reference
            self.run = None if central else source.whole
        elif central:
            scenario = scenario_of(source)
            best = Reference(Problem(scenario.stretches()[-1]))
        else:
            scenario, plan = source, prepare(scenario_of(source))
            best, self.run = plan.setups[-1].reference, Run(scenario, plan)
        tied = not best.rows.chained and best.tied
        self.outcome = Outcome(scenario, optimal_totals(scenario, best), tied)

    @property
    def finished(self) -> bool:
        return self.run is None

    @property
    def progress(self) -> float:
        """From 0 to 1, by the most steps that the run may take."""
        return self.run.steps / max(self.run.step_cap, 1) if self.run else 1.0

    def advance(self, seconds: float = math.inf) -> "Evaluation":
        if (run := self.run) and run.advance(seconds).finished:
            reached = run_totals(run.last) if run.status == "converged" else None
            self.outcome = replace(
                self.outcome,
                status=run.status,
                steps_to_settle=run.steps_to_settle,
                reached=reached,
            )
            self.run = None
        return self


def scenario_of(source: Scenario | Run) -> Scenario:
    if not isinstance(source, Scenario | Run):
        raise InputError(
            f"A scenario or a run is needed, not a {type(source).__name__}. "
            "Open it with dermviz.load."
        )
    return source.scenario if isinstance(source, Run) else source


def totals(source: Scenario | Run, *, central: bool = False) -> Totals:
    """The whole day by unit, bus and line. The figures are the run's if it converges, and else,
    or if `central` is set, the central optimum's."""
    return Evaluation(source, central).advance().outcome.totals
