"""The studies that a report needs besides its run, made in slices."""

import math
import time
from typing import NamedTuple

from dermviz.model.scenario import Scenario
from dermviz.report.tables import words_for_remedy
from dermviz.run import Run
from dermviz.search.remedy import BUDGET, search_remedy
from dermviz.search.trials import Outcome, Paused, Trials
from dermviz.studies.controls import Controls
from dermviz.studies.outages import Screening, screen
from dermviz.studies.savings import Saving, Savings
from dermviz.studies.snapshot import snapshot

# For the savings, and again for the outages. The report says so if either was cut short.
STUDY_SECONDS = 10


class Findings(NamedTuple):
    screening: Screening | None
    controls: Controls | None
    savings: list[Saving] | None
    remedy: str


class Preparation:
    """Does not hold on to the run: a large one leaves no room for the studies' own solves.

    `savings` are any that have been begun already.
    """

    def __init__(self, run: Run, savings: Savings | None = None) -> None:
        self._controls, self._remedy = Controls(run), _RemedySearch(run)
        self._savings = savings or Savings(run.last.reference)
        self._outages = _OutageScreening(run)

    @property
    def findings(self) -> Findings:
        return Findings(
            self._outages.found, self._controls, self._savings.found, self._remedy.words
        )

    @property
    def finished(self) -> bool:
        return not self._left()

    @property
    def progress(self) -> float:
        left = self._left()
        return 1 - sum(1 - study.progress for study in left) / len(self._studies)

    def advance(self, seconds: float = math.inf) -> "Preparation":
        """Go on for about `seconds`, and for at least one piece of work."""
        deadline = time.monotonic() + seconds
        while left := self._left():
            left[0].advance(min(deadline - time.monotonic(), STUDY_SECONDS))
            if time.monotonic() >= deadline:
                break
        return self

    @property
    def _studies(self) -> "list[_Study]":
        return [self._controls, self._remedy, self._savings, self._outages]

    def _left(self) -> "list[_Study]":
        timed = self._savings, self._outages
        cut_short = [each for each in timed if each.progress and each.seconds >= STUDY_SECONDS]
        return [each for each in self._studies if not each.finished and each not in cut_short]


class _RemedySearch:
    def __init__(self, run: Run) -> None:
        self.finished, self.progress, self.words = run.status == "converged", 0.0, ""
        self._scenario: Scenario = run.scenario
        self._known: list[Outcome] = []

    def advance(self, seconds: float) -> None:
        trials = Trials(BUDGET, self._known, seconds)
        try:
            self.words = words_for_remedy(search_remedy(self._scenario, trials))
            self.finished = True
        except Paused:
            self._known, self.progress = trials.known, min(trials.spent / BUDGET, 1)


class _OutageScreening:
    def __init__(self, run: Run) -> None:
        self.found: Screening | None = None
        self.finished, self.progress, self.seconds = False, 0.0, 0.0
        self._scenario = run.scenario
        self._peak = snapshot(run.scenario, run.stretches[0].reference).scenario

    def advance(self, seconds: float) -> None:
        start, before = time.monotonic(), self.found
        more = screen(self._scenario, before.done if before else 0, seconds, self._peak)
        self.found = before.then(more) if before else more
        self.finished, self.progress = more.done == more.total, more.done / more.total
        self.seconds += time.monotonic() - start


_Study = Controls | Savings | _RemedySearch | _OutageScreening
