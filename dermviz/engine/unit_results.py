"""Where each unit stands at the end of a run."""

from typing import NamedTuple

from dermviz.engine.run import Run
from dermviz.model.units import Unit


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


def unit_results(run: Run) -> list[UnitResult]:
    running = run.scenario.stretches()[len(run.stretches) - 1].units
    market = run.last.problem.market
    prices = dict(zip(market.ids, run.last.state.price.tolist(), strict=True))
    tolerances = dict(zip(market.ids, market.limit_tolerance.tolist(), strict=True))
    power, optimal = run.power, run.optimum.power
    results = []
    for number, original in enumerate(run.scenario.units):
        id, unit = original.id, running.get(number)
        basics = (id, original.role, power[id], optimal[id])
        if unit is None:
            results.append(UnitResult(*basics, None, None, None, "tripped"))
        else:
            state = _state(unit, power[id], tolerances[id])
            results.append(UnitResult(*basics, prices[id], unit.min, unit.max, state))
    return results


def _state(unit: Unit, power: float, tolerance: float) -> str:
    if unit.min is not None and power < unit.min - tolerance:
        return "below min"
    if unit.max is not None and power > unit.max + tolerance:
        return "above max"
    limits = (("at max", unit.max), ("at min", unit.min))
    near = [s for s, limit in limits if limit is not None and abs(power - limit) <= tolerance]
    return "fixed" if len(near) == 2 else near[0] if near else "free"
