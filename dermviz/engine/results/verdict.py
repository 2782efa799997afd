"""Decides from a stretch's record how it is going."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Mask, Places
from dermviz.engine.kernel.record import Record
from dermviz.engine.kernel.state import PRICE_HIGH, PRICE_LOW, SUPPLY_HIGH, SUPPLY_LOW
from dermviz.engine.planning.settings import multiplier_rate
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem.tolerances import PRICE_TOLERANCE
from dermviz.model.maps import Saturation
from dermviz.model.scenario import Scenario

Status = Literal["converged", "unfinished", "stalled", "oscillating", "diverged"]

# Units that cover their whole swing this often in a window are oscillating, not approaching.
_SWINGS = 6
# It takes this many to end a run, and after this many a falling residual does not mean an end.
_LASTING_SWINGS, _ENDLESS_SWINGS = 40, 200
# A swing of this share of the tolerance on limits counts as standing still.
_SLIGHT = 0.01
# Steps before an oscillation is told from a start-up, in lags.
_SHORTEST_LOOK = 20
# A quantiser chatters in bursts, so its speed is allowed much more change.
_STEADY_IN_BURSTS = 0.5
# Between windows, a speed or a residual holds steady within these shares, or within its own noise.
_STEADY_SPEED, _STEADY_RESIDUAL, _STANDARD_ERRORS = 0.01, 0.004, 3
# A swing can hide a slow approach, so it has to outlast the first verdict this many times over.
_PATIENCE = 4
# A residual that grows this much in half a run grows faster than any drift.
_EXPLOSION = 100
# A price that moves by less than this share in half a run is not building up.
_STILL_PRICE = 1e-7


class Trend(NamedTuple):
    status: Status
    final: bool
    """Whether more steps could not change the status."""


def trend(scenario: Scenario, setup: Setup, record: Record) -> Trend:
    """Compare the last half of an unsettled stretch with the quarter before it."""
    if not setup.has_minimum:
        return Trend("diverged", True)
    log = record.log
    elapsed = log["step"] - log["step"][0]
    last = len(log) - 1
    half, quarter = elapsed.searchsorted([elapsed[last] / 2, elapsed[last] / 4], "right") - 1
    if not quarter < half < last:
        return Trend("unfinished", False)
    scales = setup.reference.scales
    early_worst = max(log["residual"][: half + 1].max(), scales.spread * scales.power)
    if elapsed[half] > 2 * _lag(scenario) and log["residual"][last] > _EXPLOSION * early_worst:
        return Trend("diverged", False)

    strides, split = np.diff(elapsed[quarter:]), half - quarter
    speeds = np.diff(log["travel"][quarter:]) / strides
    earlier_speed, speed, noise = _means(speeds, strides, split)
    travel, swing = speed * strides[split:].sum(), _swing(record, half)
    slight = (swing <= _SLIGHT * setup.reference.limit_tolerance).all()
    if elapsed[last] > 2 * _lag(scenario) and _is_out_of_reach(setup, record, swing):
        return Trend("stalled", True)
    fading = speed < earlier_speed / 2 or travel > _SWINGS * swing.sum()
    if speed <= 1e-14 * scales.power or (fading and (slight or travel <= 1e-7 * scales.power)):
        stuck = elapsed[last] > 2 * _lag(scenario) and _is_stuck(scenario, setup, record, half)
        return Trend("stalled", True) if stuck else Trend("unfinished", False)

    # The record of extremes has single precision; a smaller swing cannot be measured.
    swings = travel / max(float(swing.sum()), 1e-7 * scales.power)
    quantised = scenario.link_map.jumps or scenario.node_map.jumps
    leeway = max((_STEADY_IN_BURSTS if quantised else _STEADY_SPEED) * earlier_speed, noise)
    residuals = log["residual"][quarter + 1 :]
    before, after, noise = _means(residuals, strides, split)
    nearing = after < before - max(_STEADY_RESIDUAL * before, noise)
    easing = speed < earlier_speed - leeway or (nearing and swings < _ENDLESS_SWINGS)
    if record.tolls.size:
        easing = easing or _tolls_are_building(setup, record.tolls[quarter : last + 1])
    if swings < _SWINGS or easing or elapsed[last] < _SHORTEST_LOOK * _lag(scenario):
        return Trend("unfinished", False)
    lasting = (
        elapsed[last] >= _PATIENCE * first_verdict(scenario, setup)
        and swings >= _LASTING_SWINGS
        and speeds[-2:].max() > speed / 2
        and speed < earlier_speed + 4 * leeway
        and residuals[split:].max() > 0.8 * residuals[:split].max()
    )
    return Trend("oscillating", bool(lasting))


def _is_out_of_reach(setup: Setup, record: Record, swing: Floats) -> bool:
    """Whether the powers stand still in islands whose shares cannot keep the rows. The tolls then
    rise for ever, and no power will follow."""
    best, supply = setup.reference, record.supply[-1]
    if not setup.has_tolls or setup.problem.spectrum.islands == 1:
        return False
    still = bool((swing <= best.limit_tolerance).all())
    return (
        still
        and not setup.rows.kept_by(supply)
        and not best.within_reach(_island_labels(setup), supply)
    )


def _tolls_are_building(setup: Setup, tolls: NDArray[np.float32]) -> bool:
    """Whether some toll has gone mostly one way. The powers can jitter in place meanwhile."""
    gone, moved = np.abs(tolls[-1] - tolls[0]), np.abs(np.diff(tolls, axis=0)).sum(axis=0)
    return bool(
        (gone > np.maximum(moved / 2, PRICE_TOLERANCE * setup.reference.scales.price)).any()
    )


def _means(values: Floats, weights: Floats, split: int) -> tuple[float, float, float]:
    """The means before and from `split`, and how far apart noise alone could put them."""
    before, after = (values[s] @ weights[s] / weights[s].sum() for s in np.s_[:split, split:])
    # Second differences, so that a steady fall does not count as noise.
    bends = values[2:] - 2 * values[1:-1] + values[:-2]
    variance = bends @ bends / (6 * bends.size) if bends.size else 0.0
    error = math.sqrt(variance * (1 / split + 1 / (values.size - split)))
    return float(before), float(after), float(_STANDARD_ERRORS * error)


def _swing(record: Record, since: int) -> Floats:
    window = record.extremes[since + 1 :]
    return window[:, SUPPLY_HIGH].max(axis=0) - window[:, SUPPLY_LOW].min(axis=0)


def last_swing(record: Record) -> Floats:
    """The MW over which each unit moved in about the last half of a stretch."""
    steps = record.log["step"]
    half = np.searchsorted(steps, (steps[0] + steps[-1]) / 2, "right") - 1
    return _swing(record, min(int(half), len(steps) - 2))


def first_verdict(scenario: Scenario, setup: Setup) -> int:
    """Steps that the slowest part of the algorithm needs before a trend means anything."""
    rate = multiplier_rate(scenario, setup)
    return int(max(400, 40 * _lag(scenario), 20 / rate if rate else 0))


def _lag(scenario: Scenario) -> float:
    """Steps in which every link is likely to have delivered a flow, and its momentum to fade."""
    tries = 1 / (1 - scenario.loss) if scenario.loss < 1 else 1
    return scenario.delay.max + scenario.switching * tries / (1 - scenario.momentum)


def _is_stuck(scenario: Scenario, setup: Setup, record: Record, since: int) -> bool:
    """Standing still is final only if something keeps prices from being compared, and no
    multiplier or pressure is building up that will set the powers moving again."""
    if scenario.loss == 1:
        return True
    link_map, now = scenario.link_map, len(record.log) - 1
    if not (
        setup.problem.spectrum.islands > 1
        or link_map.blind_spot("prices")
        or scenario.node_map.jumps
    ):
        return False
    price = record.price[now]
    rise = price - record.price[since]
    # A price that only chatters covers as much ground between two frames as in half the run.
    chatter = 1.5 * (record.extremes[now, PRICE_HIGH] - record.extremes[now, PRICE_LOW])
    building = np.abs(rise) > np.maximum(_STILL_PRICE * setup.reference.scales.price, chatter)
    if isinstance(link_map, Saturation):
        building &= (np.abs(price) < link_map.level) | (rise * price < 0)
    return not (building & ~_overloaded(setup, record.supply[now])).any()


def _overloaded(setup: Setup, supply: Floats) -> Mask:
    """The units of islands that are wholly past one side of their limits, or are a single unit.

    Their prices may run on for ever, and no power will follow.
    """
    fleet, labels = setup.fleet, _island_labels(setup)
    members = np.bincount(labels)
    above, below = (np.bincount(labels, past) for past in (supply > fleet.high, supply < fleet.low))
    return ((members == 1) | (above == members) | (below == members))[labels]


def _island_labels(setup: Setup) -> Places:
    """By power: those that can trade with one another have the same label."""
    problem, spectrum = setup.problem, setup.problem.spectrum
    first = spectrum.islands * np.arange(problem.periods)[:, None]
    return (first + spectrum.island_labels[problem.owner]).ravel()
