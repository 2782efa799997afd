"""The long computations, in slices, so that they show progress and Ctrl-C stops them."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from dermviz.cli.streams import Progress, notify
from dermviz.model.numbers import gap_words
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.search import tune
from dermviz.search.commit import Commitment, commit
from dermviz.search.trials import Paused, Trials
from dermviz.studies import outages, stability
from dermviz.studies.trials import discrete_plan
from dermviz.wording.notices import notices_before

_SLICE_SECONDS = 1.0

Found = TypeVar("Found")


def finished_run(scenario: Scenario) -> Run:
    run = Run(scenario)
    with Progress() as progress:
        while not run.advance(_SLICE_SECONDS).finished:
            progress.update(f"Step {run.steps:,} of at most {run.step_cap:,}")
    notify(*run.notices)
    return run


def tuned(scenario: Scenario) -> Scenario:
    tuning = _searched("Tuning", tune.BUDGET, partial(tune.search_tuning, scenario))
    notify(tuning.summary)
    return tuning.scenario


def committed(scenario: Scenario) -> Commitment:
    with Progress() as progress:
        return commit(scenario, watch=lambda gap: progress.update(f"Commit: gap {gap_words(gap)}"))


def _searched(what: str, budget: float, search: Callable[[Trials], Found]) -> Found:
    trials = Trials(budget, seconds=_SLICE_SECONDS)
    with Progress() as progress:
        while True:
            with suppress(Paused):
                return search(trials)
            progress.update(f"{what}: trial {len(trials.known):,}")
            trials = Trials(budget, trials.known, _SLICE_SECONDS)


def whole_map(
    scenario: Scenario, rates: int, delays: int
) -> tuple[stability.Grid, list[stability.Cell]]:
    plan = discrete_plan(scenario)
    grid = stability.grid(scenario, plan, rates, delays)
    notify(*notices_before(scenario, plan))
    cells: list[stability.Cell] = []
    with Progress() as progress:
        while len(cells) < grid.size:
            progress.update(f"Cell {len(cells):,} of {grid.size:,}")
            cells += stability.cells(scenario, grid, len(cells), _SLICE_SECONDS, plan)
    return grid, cells


def whole_screening(scenario: Scenario) -> outages.Screening:
    whole = outages.screen(scenario, 0, _SLICE_SECONDS)
    with Progress() as progress:
        while whole.done < whole.total:
            progress.update(f"Outage {whole.done:,} of {whole.total:,}")
            # Each slice prepares the system again, which takes a while for a large one.
            whole = whole.then(outages.screen(scenario, whole.done, 4 * _SLICE_SECONDS))
    return whole
