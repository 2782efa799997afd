"""Single steps for the player. A run records ever fewer of its steps, so these are made again."""

import numpy as np

from dermviz.engine import single_steps
from dermviz.figures.series import by_unit
from dermviz.figures.style import encoded
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.fields import Count
from dermviz.web.calls import Answer, ScenarioRequest
from dermviz.web.playback import levels_of, packed_bytes
from dermviz.web.runs import run_of

# Units and links in one answer, times its steps.
_VALUES = 20_000
_PERIODS_FOR_FREE = 24
_FEWEST_STEPS, _MOST_STEPS = 3, 150


class CloseUpRequest(ScenarioRequest):
    step: Count
    stretch: Count
    backwards: bool = False
    """Whether the steps before this one are the likelier to be wanted."""
    period: Count | None = None


def steps_around(request: CloseUpRequest) -> Answer:
    scenario, step = request.scenario, request.step
    starts = [0, *sorted({event.step for event in scenario.events})]
    if request.stretch >= len(starts):
        raise InputError("The run has no such stretch.")
    start, end = [*starts, PAGE.steps][request.stretch : request.stretch + 2]
    if not start <= step <= end:
        raise InputError(f"Step {step:,} is not in that stretch of the run.")
    size = len(scenario.units) + len(scenario.links)
    # A day is stepped whole, though one period is sent.
    size = max(size, size * scenario.periods // _PERIODS_FOR_FREE)
    length = min(max(_VALUES // size, _FEWEST_STEPS), _MOST_STEPS)
    # Exchanges that are on their way were agreed up to τ steps before.
    history = min(scenario.delay.max, 2 * length)
    shown = max(step - (length - 1 if request.backwards else 1), start)
    first = max(shown - history, start)
    run = run_of(scenario.model_copy(update={"steps": first}))
    if not run.finished:
        return {"finished": False, "progress": run.steps / max(first, 1)}
    # An event at step 0 has a stretch of no steps before it.
    number = min(request.stretch, len(run.stretches) - 1)
    period = min(request.period or 0, scenario.periods - 1)
    found = single_steps(run.solver.stretches[number], min(shown + length, end), period)
    stretch = run.stretches[number].during(period)
    links = stretch.setup.trading.between_units(period)
    exchanges = np.full((len(found.exchanges), len(found.supply), len(scenario.links)), np.nan)
    exchanges[..., links.number] = list(found.exchanges.values())
    ends = np.zeros((len(scenario.links), 2), dtype=int)
    ends[links.number] = stretch.problem.members[np.column_stack([links.source, links.target])]
    return {
        "finished": True,
        "first": found.first_step,
        "shown": shown,
        "last": found.first_step + len(found.supply) - 1,
        "power": encoded(by_unit(run, stretch, found.supply * stretch.fleet.sign + 0.0)),
        "price": encoded(by_unit(run, stretch, found.price)),
        "sent": encoded(by_unit(run, stretch, found.sent)),
        "level": packed_bytes(by_unit(run, stretch, levels_of(stretch, found.supply))),
        "exchanges": list(map(encoded, exchanges)),
        "ends": ends.tolist(),
        "rate": run.step_rate,
    }
