"""Where each unit stands at the end of a run."""

import math
from typing import NamedTuple

import numpy as np

from dermviz.engine.results.result import Result


class UnitResult(NamedTuple):
    """The limits are those after any events. A tripped unit has no price and no limits."""

    id: str
    role: str
    power: float
    optimal: float
    price: float | None
    min: float | None
    max: float | None
    state: str


def unit_results(run: Result) -> list[UnitResult]:
    """In the result's period, or else in that of highest demand."""
    run = run.during(run.last.problem.peak) if run.last.period is None else run
    ids, fleet = run.last.problem.ids, run.last.fleet
    prices = dict(zip(ids, run.last.prices[-1].tolist(), strict=True))
    tolerances = dict(zip(ids, run.last.unit_tolerance.tolist(), strict=True))
    limits = np.sort(fleet.sign * [fleet.low, fleet.high], axis=0).T + 0.0
    ends = dict(zip(ids, limits.tolist(), strict=True))
    off = {ids[place] for place in np.flatnonzero(~run.last.problem.on[run.last.period])}
    power, optimal = run.power, run.optimum.power
    results = []
    for unit in run.scenario.units:
        basics = (id := unit.id, unit.role, power[id], optimal[id])
        if id in ends:
            least, most = (end if math.isfinite(end) else None for end in ends[id])
            state = "off" if id in off else _state(least, most, power[id], tolerances[id])
            results.append(UnitResult(*basics, prices[id], least, most, state))
        else:
            results.append(UnitResult(*basics, None, None, None, "tripped"))
    return results


def _state(least: float | None, most: float | None, power: float, tolerance: float) -> str:
    if least is not None and power < least - tolerance:
        return "below min"
    if most is not None and power > most + tolerance:
        return "above max"
    limits = (("at max", most), ("at min", least))
    near = [s for s, limit in limits if limit is not None and abs(power - limit) <= tolerance]
    return "fixed" if len(near) == 2 else near[0] if near else "free"
