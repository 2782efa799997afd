"""Plausible costs, so that made-up units visibly take part."""

import random
from collections.abc import Sequence

from dermviz.model.units import Unit

_GENERATOR_RANGE = (20.0, 120.0)
_BATTERY_RANGE = (0.0, 50.0)


def typical_generator(id: str, seed: int = 0) -> Unit:
    """A generator of 20 to 120 MW with γ near 0.04 and β near 3, drawn from its id and the seed."""
    low, high = _GENERATOR_RANGE
    return random_costs([Unit(id=id, min=low, max=high)], seed)[0]


def random_costs(units: Sequence[Unit], seed: int) -> list[Unit]:
    """The same units with new quadratic costs that put them inside their limits near 9 $/MWh.

    Sun, wind and storage keep theirs.
    """
    return [
        unit
        if unit.available or unit.capacity is not None
        else _with_random_cost(unit, random.Random(f"{seed} {unit.id}"))
        for unit in units
    ]


def _with_random_cost(unit: Unit, rng: random.Random) -> Unit:
    low, high = _working_range(unit)
    # The marginal cost at the bottom of the range, and how much it rises up to the top.
    if unit.role == "generator":
        first, rise = rng.uniform(3.6, 5.6), rng.uniform(7, 9)
    else:
        first, rise = rng.uniform(-12, -10.8), rng.uniform(5.5, 6.5)
    gamma = float(f"{rise / (2 * (high - low)):.2g}")
    beta = round(first - 2 * gamma * low, 2)
    return Unit.model_validate(
        dict(unit) | {"gamma": gamma, "beta": beta, "alpha": 0.0, "curve": None}
    )


def _working_range(unit: Unit) -> tuple[float, float]:
    """The unit's limits, with a typical range standing in where they are absent or equal."""
    low, high = _GENERATOR_RANGE if unit.role == "generator" else _BATTERY_RANGE
    width = high - low
    if unit.min is not None and unit.max is not None and unit.max - unit.min > 1e-6:
        return unit.min, unit.max
    if unit.min is not None:
        return unit.min, unit.min + width
    if unit.max is not None:
        return (0.0 if unit.max > 1e-6 else unit.max - width), unit.max
    return low, high
