"""One setting at several values: a curve of cost."""

import math
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from dermviz.model.errors import InputError
from dermviz.model.numbers import gap_words
from dermviz.model.records import Record
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import before_commit
from dermviz.run import strict_json
from dermviz.search.commit import OutOfTime
from dermviz.search.commit import commit as committed
from dermviz.studies.whatif.outcome import (
    CENTRAL,
    SOFT,
    Evaluation,
    Outcome,
    on_one_basis,
    scenario_of,
    scope_notes,
)
from dermviz.studies.whatif.paths import Infeasible, Setting, setting_at

MOST_VALUES = 1000
_ONLY_IN_A_DAY = {"capacity", "stored", "efficiency", "ramp", "ramp_down", "start_cost"}


@dataclass(frozen=True)
class Row(Record):
    """In $ and tonnes over the day, or without one in $/h and t/h; `price` is a mean in $/MWh.

    `status` is the run's, "optimal" if there was none, or "infeasible" with its `reason`.
    """

    value: Any
    status: str
    cost: float | None = None
    steps_to_settle: int | None = None
    saving: float | None = None
    """Against the scenario as given; None if either cannot be met."""
    emissions: float | None = None
    price: float | None = None
    central: bool = False
    """Whether its figures are the central optimum's, and not the run's."""
    reason: str | None = None


@dataclass(frozen=True)
class Variation(Record):
    """A row for each value, in the order given. `present` is the scenario's own value."""

    path: str
    present: Any
    rows: tuple[Row, ...]
    notes: tuple[str, ...]

    def to_data(self) -> dict[str, Any]:
        """What `dermviz vary --json` prints."""
        return strict_json(asdict(self))


class Varying:
    """A variation in slices. `result` has the rows that are done.

    All values are checked at once, so that a wrong one is refused before any long work.
    """

    def __init__(
        self,
        scenario: Scenario,
        path: str,
        values: Iterable[Any],
        central: bool = False,
        commit: bool = False,
    ) -> None:
        self.setting = setting = setting_at(scenario_of(scenario), path)
        self._central, self._commit, self._gap = central, commit, 0.0
        self.values = [setting.read(value) for value in _listed(values)]
        # The scenario as given comes first, as all savings are measured from it.
        self._cases = [setting.scenario, *map(self._case, self.values)]
        self._done: list[Outcome | str] = []
        self._current: Evaluation | None = None

    def _case(self, value: Any) -> Scenario | str:
        """The scenario with this value, or why it cannot be met."""
        try:
            with before_commit(self._commit):
                return self.setting.set_to(value)
        except Infeasible as reason:
            return str(reason)

    @property
    def finished(self) -> bool:
        return len(self._done) == len(self._cases)

    @property
    def progress(self) -> float:
        return (len(self._done) + (self._current.progress if self._current else 0)) / len(
            self._cases
        )

    def advance(self, seconds: float = math.inf) -> "Varying":
        """Go on for about `seconds`. A central solve, or Commit, is never cut short."""
        end = time.monotonic() + seconds
        while not self.finished:
            if found := self._next(max(end - time.monotonic(), 0.0)):
                self._done.append(found)
                self._current = None
            if time.monotonic() >= end:
                break
        return self

    def _next(self, seconds: float) -> Outcome | str | None:
        """How the next case ends, if that is known in the time."""
        case = self._cases[len(self._done)]
        if isinstance(case, str):
            return case
        if self._done and case == self._cases[0]:
            return self._done[0]
        try:
            self._current = self._current or Evaluation(self._committed(case), self._central)
        except OutOfTime:
            raise
        except InputError as reason:
            return str(reason)
        return self._current.outcome if self._current.advance(seconds).finished else None

    def _committed(self, case: Scenario) -> Scenario:
        if not self._commit:
            return case
        chosen = committed(case)
        self._gap = max(self._gap, chosen.gap)
        return chosen.scenario

    @property
    def result(self) -> Variation:
        pairs = zip(self.values, self._done[1:], strict=False)
        rows = tuple(_row(value, each, self._done[0]) for value, each in pairs)
        notes = self._basis(rows) + _caveats(self.setting, self.values)
        return Variation(self.setting.path, self.setting.present, rows, tuple(notes))

    def _basis(self, rows: tuple[Row, ...]) -> list[str]:
        notes = [CENTRAL] if self._central else []
        if not self._central and any(row.central for row in rows):
            notes.append(
                "Where a run did not converge, its figures are the central optimum's, and its "
                "saving is that between the two optima."
            )
        runs = [each for each in self._done if isinstance(each, Outcome) and each.reached]
        notes += [SOFT] * any(each.scenario.limits.soft for each in runs)
        if self._done and isinstance(given := self._done[0], str):
            notes.append(f"There are no savings, as the scenario as given cannot be met. {given}")
        elif self._done and isinstance(given, Outcome) and given.status and not given.reached:
            notes.append(
                f"The run as given did not converge ({given.status}), so the savings are those "
                "between central optima."
            )
        if self._commit:
            notes.append(
                "Commit chose centrally which units are on, for each value. Its largest gap was "
                f"{gap_words(self._gap)} of the cost."
            )
        return notes


def vary(
    scenario: Scenario,
    path: str,
    values: Iterable[Any],
    *,
    central: bool = False,
    commit: bool = False,
) -> Variation:
    """Run the scenario with each value at `path`, such as "demand" or "units.Store.capacity".

    A value may be a share of the present one, such as "120%". `central` takes the optimum and
    makes no run. `commit` chooses anew for each value which units are on.
    """
    return Varying(scenario, path, values, central, commit).advance().result


def _listed(values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError("Give the values as a list.")
    found = [value for value, _ in zip(values, range(MOST_VALUES + 1), strict=False)]
    if not 0 < len(found) <= MOST_VALUES:
        raise InputError(f"Give from 1 to {MOST_VALUES:,} values.")
    return found


def _row(value: Any, outcome: Outcome | str, given: Outcome | str) -> Row:
    if isinstance(outcome, str):
        return Row(value, "infeasible", reason=outcome)
    totals, saving = outcome.totals, None
    if isinstance(given, Outcome):
        was, now = on_one_basis(given, outcome)
        saving = was.cost - now.cost if math.isclose(was.hours, now.hours) else None
    return Row(
        value=value,
        status=outcome.status or "optimal",
        cost=totals.cost,
        steps_to_settle=outcome.steps_to_settle,
        saving=saving,
        emissions=totals.emissions,
        price=totals.price.mean,
        central=totals.central,
    )


def _caveats(setting: Setting, values: list[Any]) -> list[str]:
    """Why a curve may be flat, and what else had to change with the setting."""
    scenario, field, group = setting.scenario, setting.field, setting.path.partition(".")[0]
    numbers = [value for value in values if isinstance(value, int | float)]
    notes = {
        "No line limits are enforced (--lines), so this cannot change the cost.": (
            (group in ("lines", "buses") or field == "bus") and not scenario.enforces_lines
        ),
        f"A unit's {field} counts only in a day, and this scenario has none.": (
            field in _ONLY_IN_A_DAY and not scenario.day
        ),
        "No unit has a co2 rate, so the carbon price changes nothing.": (
            field == "carbon_price" and not any(unit.co2 for unit in scenario.units)
        ),
        "A limit of 0 means that the line has no limit.": field == "limit" and 0 in numbers,
        "A battery that is too small for what it stored at the start begins full.": (
            field == "capacity" and any(value < (setting.part.stored or 0) for value in numbers)
        ),
        "Days of unequal length have no saving.": setting.path in ("day.hours", "day.profile"),
    }
    return [note for note, applies in notes.items() if applies] + scope_notes(scenario)
