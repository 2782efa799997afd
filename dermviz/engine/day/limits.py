"""Stored energy and ramps, each as a chain of rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.day.powers import Powers
from dermviz.engine.rows.chains import LOWER, STEPS, SUMS, UPPER, Chains, no_chains
from dermviz.engine.trace import LIMIT_TOLERANCE


class DayLimits(NamedTuple):
    """A row's value is in MW: stored energy is counted from its start, and per period's length."""

    chains: Chains
    """As yet without their stiffness."""
    owner: NDArray[np.intp]


def limits_of(powers: Powers) -> DayLimits:
    stores = np.flatnonzero(powers.stores).tolist()
    ramped = [n for n in range(len(powers.units)) if _can_break_its_ramp(powers, n)]
    chains = no_chains(len(stores) + len(ramped), powers.day.periods)
    for k, place in enumerate(stores):
        _keep_energy(chains, k, powers, place)
    for k, place in enumerate(ramped, start=len(stores)):
        _keep_ramp(chains, k, powers, place)
    return DayLimits(chains, np.array(stores + ramped, dtype=np.intp))


def _keep_energy(chains: Chains, k: int, powers: Powers, place: int) -> None:
    unit, hours = powers.units[place], powers.day.hours
    capacity = unit.capacity or 0.0
    chains.kind[k] = SUMS
    chains.columns[k], chains.weights[k] = powers.filling(place)
    chains.limits[k, LOWER, :-1] = -unit.stored_at_start / hours
    chains.limits[k, UPPER] = (capacity - unit.stored_at_start) / hours
    chains.tolerance[k] = _tolerance(capacity) / max(hours, 1)


def _keep_ramp(chains: Chains, k: int, powers: Powers, place: int) -> None:
    ramp, hours = powers.units[place].ramp or 0.0, powers.day.hours
    first, split = powers.first[place], powers.split[place]
    chains.kind[k] = STEPS
    chains.columns[k], chains.weights[k] = (first, first + split), (1.0, split)
    chains.limits[k, LOWER], chains.limits[k, UPPER] = -ramp * hours, ramp * hours
    chains.limits[k, [LOWER, UPPER], 0] = -np.inf, np.inf
    chains.tolerance[k] = _tolerance(ramp) * min(hours, 1)


def _tolerance(size: float) -> float:
    """As for a unit's own limits: less for a small one."""
    return min(LIMIT_TOLERANCE, 1e-3 * size or LIMIT_TOLERANCE)


def _can_break_its_ramp(powers: Powers, place: int) -> bool:
    ramp, (low, high) = powers.units[place].ramp, powers.unit_limits[:, :, place]
    widest = np.maximum(high[1:] - low[:-1], high[:-1] - low[1:]).max(initial=0.0)
    return ramp is not None and bool(widest > ramp * powers.day.hours)
