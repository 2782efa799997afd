"""The run of one stretch, between two events."""

import copy
from typing import TYPE_CHECKING

import numpy as np

from dermviz.engine.kernel.chains import no_chain_tolls
from dermviz.engine.kernel.record import NOT_YET, Record, empty_record
from dermviz.engine.kernel.state import Tolls
from dermviz.engine.kernel.watch import INTERRUPTED, RUNNING, SETTLED, watch
from dermviz.engine.planning.bounds import stretch_rate
from dermviz.engine.planning.handover import carry
from dermviz.engine.planning.settings import chain_rate, toll_rate
from dermviz.engine.planning.setup import Setup
from dermviz.engine.results.stretch import RowRecord, StretchResult
from dermviz.engine.results.verdict import first_verdict, trend
from dermviz.engine.solver.monitor import Monitor
from dermviz.engine.solver.start import NO_EXTREMES, first_state, goal_of, hand_on, rules_of
from dermviz.model.scenario import Scenario

if TYPE_CHECKING:
    from dermviz.engine.kernel.continuous import Integrator


class StretchSolver:
    """Runs from the setup's first step to `last_step`, or if `open_ended` until the verdict is
    clear. It keeps at most `frames` frames, and goes on from where `before` ended."""

    def __init__(
        self,
        scenario: Scenario,
        setup: Setup,
        step_rate: float,
        last_step: int,
        *,
        open_ended: bool,
        frames: int,
        before: "StretchSolver | None",
    ) -> None:
        self.scenario, self.setup, self.open_ended = scenario, setup, open_ended
        self.state, self.monitor = first_state(scenario, setup), Monitor(setup, toll_rate(scenario))
        lower, upper = (
            side[:, : setup.rows.chained].T.copy() for side in (setup.rows.lower, setup.rows.upper)
        )
        self.chains = no_chain_tolls(chain_rate(scenario), setup.chains.copy(), lower, upper)
        self.jump = self._take_over(before) if before else 0.0
        self.rules = rules_of(scenario, setup, step_rate, self.state.supply)
        self.integrator: Integrator | None = None
        if scenario.time == "continuous":
            self.integrator = self._integrator(before.integrator if before else None)
        self.outcome, self._next_verdict = RUNNING, first_verdict(scenario, setup)
        if setup.monitored:
            self.monitor.review(self.state.supply, setup.first_step)
        self._begin(range(setup.first_step, last_step), frames)

    def _take_over(self, before: "StretchSolver") -> float:
        """Returns the most MW by which governors moved a running unit."""
        earlier, setup, supply = before.setup, self.setup, self.state.supply
        hand_on(earlier, before.state, setup, self.state)
        self.monitor.take_over(before.monitor, supply)
        old, new = (each.rows.keys[: each.rows.chained] for each in (earlier, setup))
        self.chains.multiplier[:] = carry(old, before.chains.multiplier.T, new).T
        # The flows in flight have been handed on, and can be the largest part of a stretch.
        offers = before.state.offers._replace(held=np.zeros((0, 0)))
        before.state = before.state._replace(in_flight=offers.held, offers=offers)
        old, new = earlier.problem.keys, setup.problem.keys
        moves = supply - carry(old, before.state.supply, new)
        return float(np.abs(moves[np.isin(new, old)]).max(initial=0.0))

    def _integrator(self, before: "Integrator | None") -> "Integrator":
        # SciPy's integrators take a third of a second to import, and most runs need none.
        from dermviz.engine.kernel.continuous import integrator_for

        scenario, setup, scales = self.scenario, self.setup, self.setup.reference.scales
        maps = scenario.node_map, scenario.link_map
        return integrator_for(
            typical=np.repeat([scales.range, scales.spread], setup.problem.size),
            discrete=min(1.0, stretch_rate(scenario, setup) / self.rules.step_rate),
            size=setup.size,
            before=before,
            rough=setup.has_corners or any(g.jumps or g.steepest(0.0, 1.0) > 1 for g in maps),
            plain=setup.limit_term.sigma == 2 and all(g.kind == "linear" for g in maps),
        )

    def _begin(self, steps: range, frames: int) -> None:
        self.goal = goal_of(self.scenario, self.setup, steps, frames, open_ended=self.open_ended)
        self.record = empty_record(steps.start, frames, self.setup.problem.size, 0)
        self.state.extremes[:] = NO_EXTREMES
        self.finished = not steps
        self._watch(steps.start)

    @property
    def step(self) -> int:
        return int(self.record.progress["step"][0])

    def advance(self, until: int) -> None:
        """Run for one slice of work, and not much past step `until`."""
        verdict = self.goal.first_step + self._next_verdict
        pause = min(until, self.step + self.goal.longest_stride)
        pause = min(pause, verdict) if self.open_ended else pause
        self.outcome = INTERRUPTED
        while self.outcome == INTERRUPTED:
            # Reviews come at fixed steps, so that pauses and frames have no effect on the run.
            due = self.step == self.monitor.next_review
            if due and self.monitor.review(self.state.supply, self.step):
                self._unsettle()
            self.outcome = self._integrate(pause) if self.integrator else self._watch(pause)
        if self.outcome == SETTLED and not self._keeps_shared_rows():
            self._unsettle()
            self.outcome = RUNNING
        self.finished = self.outcome != RUNNING or self.step >= self.goal.last_step
        if self.open_ended and not self.finished and self.step >= verdict:
            self._next_verdict += self._next_verdict // 2
            if self.record.progress["settled_at"][0] == NOT_YET:
                self.finished = trend(self.scenario, self.setup, self._frames()).final
        if self.finished and self.open_ended:
            # It has used only a part of its room, and a run is stored whole.
            self.record = self._frames()

    def _watch(self, pause: int) -> int:
        setup, monitor, record = self.setup, self.monitor, self.record
        if more := self.chains.toll.size + len(monitor.columns) - record.tolls.shape[1]:
            record = self.record = record._replace(tolls=np.pad(record.tolls, ((0, 0), (0, more))))
        tolls = Tolls(monitor.tolls, self.chains) if setup.has_tolls else None
        links, rules, state, goal = setup.trading.network, self.rules, self.state, self.goal
        return watch(
            setup.fleet, links, rules, state, tolls, goal, record, pause, monitor.next_review
        )

    def _integrate(self, pause: int) -> int:
        from dermviz.engine.kernel.continuous import watch

        assert self.integrator
        fleet, links = self.setup.fleet, self.setup.trading.network
        return watch(
            fleet, links, self.rules, self.state, self.goal, self.record, pause, self.integrator
        )

    def _keeps_shared_rows(self) -> bool:
        """The kernel sees only those that the monitor watches."""
        return not self.setup.monitored or self.setup.rows.kept_by(self.state.supply)

    def _unsettle(self) -> None:
        self.record.progress["settled_at"] = self.record.progress["settled_check"] = NOT_YET

    def prolonged(self, last_step: int, frames: int = 16) -> "StretchSolver":
        """A copy that goes on from here to `last_step`, with a record that begins here."""
        branch, setup = copy.copy(self), self.setup
        changing = self.state, self.monitor, self.chains, self.integrator
        copies = copy.deepcopy(changing, {id(setup): setup, id(setup.rows): setup.rows})
        branch.state, branch.monitor, branch.chains, branch.integrator = copies
        branch.open_ended = False
        branch._begin(range(self.step, last_step), frames)
        return branch

    def _frames(self) -> Record:
        """The record up to its last frame, as views."""
        record, count = self.record, int(self.record.progress["frames"][0])
        by_frame = ("log", "supply", "price", "extremes", "tolls")
        return record._replace(**{name: getattr(record, name)[:count] for name in by_frame})

    def result(self) -> StretchResult:
        """The stretch so far. Advancing further leaves it as it is."""
        record = Record._make(
            part.view() if self.finished else part.copy() for part in self._frames()
        )
        for part in record:
            part.flags.writeable = False
        settled, totals = int(record.progress["settled_at"][0]), self.state.totals[0]
        settles = settled != NOT_YET and self._keeps_shared_rows()
        worst = self.monitor.worst_excess()
        worst[: self.chains.chains.size] = self.chains.chains["worst_excess"]
        return StretchResult(
            scenario=self.scenario,
            setup=self.setup,
            rules=self.rules,
            goal=self.goal,
            record=record,
            row_record=RowRecord(self.monitor.toll_by_row(), worst, dict(self.monitor.columns)),
            outcome=self.outcome,
            finished=self.finished,
            steps_to_settle=settled - self.goal.first_step if settles else None,
            balance_error=float(totals["worst_imbalance"]),
            fastest_ramp=float(totals["fastest_ramp"]),
            jump=self.jump,
        )
