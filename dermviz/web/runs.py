"""Runs that pick up where the last request left off."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.report.preparation import Preparation
from dermviz.run import Run
from dermviz.studies.controls import Controls
from dermviz.studies.savings import Savings
from dermviz.studies.snapshot import snapshot
from dermviz.web import cache
from dermviz.web.calls import SLICE_SECONDS
from dermviz.wording.bounds import bounds_of

Study = TypeVar("Study", Controls, Savings, Preparation)

# A run that cannot be paused, as on a full disk, gets this long to finish in one request.
UNPAUSED_SECONDS = 8
# Units times periods. A larger run takes longer to load and store than a slice lasts, and so gets
# several slices at a time.
_SIZE_OF_A_SLICE, _MOST_SLICES = 4_000, 8
# By the clock, how long a slice may go on to make up for time that others had the processor.
_BUSY_SECONDS = 2
# Units and links, or buses; and the first times steps. Such a run is quicker than the cache.
_SMALL, _LITTLE_WORK = 100, 100_000

_NO_ROOM = (
    "The server has no room to keep this long run. Use fewer steps, or export the scenario and "
    "run it with the dermviz command."
)


def run_of(scenario: Scenario, seconds: float = SLICE_SECONDS) -> Run:
    """The scenario's run, up to `seconds` further on. It may not have finished."""
    key = f"run-{scenario.digest()}"
    run: Run = cache.load(key) or _advanced(key, scenario, seconds)
    # The key leaves out the name and the positions, which may be another user's.
    run.scenario = scenario
    return run


def progress_of(scenario: Scenario) -> float | None:
    """Take its run a slice further, and let go of it. The share that is done; None once all is."""
    run = run_of(scenario)
    return None if run.finished else run.steps / run.step_cap


def controls_of(run: Run) -> Controls:
    """For a finished run, its controls, up to one slice further on."""
    return _one_slice_on(f"controls-{run.scenario.digest()}", lambda: Controls(run))


def savings_of(scenario: Scenario) -> Savings:
    """For a day whose run has finished, what its batteries save, up to one slice further on."""
    return _one_slice_on(_savings_key(scenario), lambda: Savings(run_of(scenario).last.reference))


def savings_so_far(scenario: Scenario) -> Savings | None:
    """Those that someone has asked for already. This solves nothing."""
    return _furthest(_savings_key(scenario))


def preparation_of(scenario: Scenario) -> Preparation:
    """For a scenario whose run has finished, its report's studies, up to one slice further on."""
    return _one_slice_on(
        f"report-{scenario.digest()}",
        lambda: Preparation(run_of(scenario), savings_so_far(scenario)),
    )


def snapshot_of(scenario: Scenario) -> Scenario:
    """Of a day, its period of highest demand. Finding it solves the day, so it is kept."""
    if not scenario.day:
        return scenario
    return cache.remembered(f"snapshot-{scenario.digest()}", lambda: snapshot(scenario).scenario)


def _savings_key(scenario: Scenario) -> str:
    return f"savings-{scenario.digest()}"


def _furthest(key: str) -> Any:
    return cache.load(key) or max(cache.paused(key), key=lambda work: work.progress, default=None)


def _one_slice_on(key: str, begin: Callable[[], Study]) -> Study:
    study: Study | None = _furthest(key)
    if study and study.finished:
        return study
    study = study or begin()
    if study.advance(SLICE_SECONDS).finished:
        cache.store(key, study)
    elif not cache.pause(key, study) and not study.advance(UNPAUSED_SECONDS).finished:
        raise InputError(_NO_ROOM)
    return study


def _advanced(key: str, scenario: Scenario, seconds: float) -> Run:
    run = max(cache.paused(key), key=lambda run: run.steps, default=None) or Run(scenario)
    longer = min(max(len(scenario.units) * scenario.periods / _SIZE_OF_A_SLICE, 1), _MOST_SLICES)
    _advance_a_slice(run, longer * seconds)
    for stretch in run.stretches:
        # This finds the eigenvalues, which are then stored too, not found again for each slice.
        bounds_of(scenario, stretch.setup)
        if scenario.day:
            # The same goes for the optimal schedule that is nearest to the run's.
            _ = stretch.best_supply
    if not run.finished and cache.pause(key, run):
        return run
    if not run.advance(UNPAUSED_SECONDS).finished:
        raise InputError(_NO_ROOM)
    if not _is_quicker_than_the_cache(run):
        cache.store(key, run)
    return run


def _advance_a_slice(run: Run, seconds: float) -> None:
    """A slice is of processor time. By the clock, a busy host would pause even short runs, and
    storing and drawing each of them twice would make it busier still."""
    enough, deadline = time.thread_time() + seconds / 2, time.monotonic() + _BUSY_SECONDS
    run.advance(seconds)
    while not run.finished and time.thread_time() < enough and time.monotonic() < deadline:
        run.advance(seconds)


def _is_quicker_than_the_cache(run: Run) -> bool:
    scenario, size = run.scenario, run.last.setup.size
    if scenario.enforces_lines or scenario.day or scenario.events or scenario.time != "discrete":
        return False
    buses = len(scenario.grid.buses) if scenario.grid else 0
    return max(size, buses) <= _SMALL and run.steps * size <= _LITTLE_WORK
