"""Runs that pick up where the last request left off."""

from dermviz.engine.bounds import bounds_of
from dermviz.engine.day.results import day_market
from dermviz.engine.run import Run
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.studies.controls import Controls
from dermviz.studies.savings import Saving, savings
from dermviz.web import cache
from dermviz.web.calls import SLICE_SECONDS

# A run that cannot be paused, as on a full disk, gets this long to finish in one request.
UNPAUSED_SECONDS = 8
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


def controls_of(run: Run) -> Controls:
    """For a finished run, its controls, up to one slice further on."""
    key = f"controls-{run.scenario.digest()}"
    if controls := cache.load(key):
        return controls
    controls = max(cache.paused(key), key=lambda each: each.progress, default=None) or Controls(run)
    if controls.advance(SLICE_SECONDS).finished:
        cache.store(key, controls)
    elif not cache.pause(key, controls) and not controls.advance(UNPAUSED_SECONDS).finished:
        raise InputError(_NO_ROOM)
    return controls


def savings_of(run: Run) -> list[Saving]:
    """What the batteries of a day save: those worked out so far, and one more slice."""
    market, key = day_market(run.last), f"savings-{run.scenario.digest()}"
    if found := cache.load(key):
        return found
    found = max(cache.paused(key), key=len, default=[])
    found = found + savings(market, len(found), SLICE_SECONDS)
    if len(found) < market.powers.stores.sum():
        if cache.pause(key, found):
            return found
        found += savings(market, len(found), UNPAUSED_SECONDS)
        if len(found) < market.powers.stores.sum():
            raise InputError(_NO_ROOM)
    cache.store(key, found)
    return found


def _advanced(key: str, scenario: Scenario, seconds: float) -> Run:
    run = max(cache.paused(key), key=lambda run: run.steps, default=None) or Run(scenario)
    for stretch in run.advance(seconds).stretches:
        # This finds the eigenvalues, which are then stored too, not found again for each slice.
        bounds_of(scenario, stretch.problem)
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


def _is_quicker_than_the_cache(run: Run) -> bool:
    scenario, size = run.scenario, run.last.problem.size
    if scenario.enforces_lines or scenario.day or scenario.events or scenario.time != "discrete":
        return False
    buses = len(scenario.grid.buses) if scenario.grid else 0
    return max(size, buses) <= _SMALL and run.steps * size <= _LITTLE_WORK
