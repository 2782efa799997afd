"""A run's recorded frames joined across its stretches, and thinned for drawing."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import PRICE_LOW, SUPPLY_HIGH, SUPPLY_LOW, Floats, StretchResult, excess
from dermviz.run import Run

# Painting time grows with the points in a chart.
_POINTS_PER_CHART = 24_000
_FEWEST_FRAMES = 30
# An excursion between two frames is drawn once it is this share of the chart's height.
_VISIBLE = 0.004
_RESIDUAL_FLOOR = 1e-30
_STILL_TO_GO, _SLIVER, _WIDE_SWING = 0.2, 0.04, 0.15


def chosen_frames(run: Run, stretch: StretchResult, frames: int) -> NDArray[np.intp]:
    """A stretch's share of about `frames` frames, always with its first and its last."""
    recorded = len(stretch.steps)
    wanted = min(recorded, max(frames // len(run.stretches), 3))
    if wanted == recorded:
        return np.arange(recorded)
    return np.unique(np.linspace(0, recorded - 1, wanted).round().astype(np.intp))


def by_unit(run: Run, stretch: StretchResult, values: Floats) -> Floats:
    """One column for each of the scenario's units; NaN for those that have tripped."""
    wide = np.full((*values.shape[:-1], len(run.scenario.units)), np.nan)
    wide[..., stretch.problem.members] = values
    return wide


def unit_lines(run: Run, quantity: Literal["power", "price"]) -> tuple[Floats, Floats]:
    """Steps, and every unit's value at them."""
    frames = max(_POINTS_PER_CHART // len(run.scenario.units), _FEWEST_FRAMES)
    all_steps, all_values = [], []
    for stretch in run.stretches:
        steps, values = _with_excursions(stretch, quantity, chosen_frames(run, stretch, frames))
        all_steps.append(steps)
        all_values.append(by_unit(run, stretch, values))
    return np.concatenate(all_steps), np.concatenate(all_values)


def _with_excursions(
    stretch: StretchResult, quantity: str, chosen: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """Add the lowest and highest value between two frames wherever a straight line hides them."""
    if quantity == "power":
        values, row, sign = stretch.supply[chosen], SUPPLY_LOW, stretch.fleet.sign
    else:
        values, row, sign = stretch.prices[chosen], PRICE_LOW, np.ones(1)
    steps = stretch.steps[chosen].astype(float)
    if len(chosen) < 2 or steps[-1] - steps[0] < len(chosen):
        return steps, values * sign
    low = np.minimum.reduceat(stretch.extremes[:, row], chosen[:-1] + 1)
    high = np.maximum.reduceat(stretch.extremes[:, row + 1], chosen[:-1] + 1)
    before, after = values[:-1], values[1:]
    margin = _VISIBLE * np.ptp(values) + 1e-6 * np.abs(values).max()
    hidden = (low < np.minimum(before, after) - margin) | (
        high > np.maximum(before, after) + margin
    )
    gaps = np.flatnonzero(hidden.any(axis=1))
    width, rise = np.diff(steps)[gaps], (after - before)[gaps]
    parts = [(steps, values)]
    for share, extreme in ((1 / 3, low), (2 / 3, high)):
        straight = before[gaps] + share * rise
        parts.append((steps[gaps] + share * width, np.where(hidden[gaps], extreme[gaps], straight)))
    steps, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(steps, kind="stable")
    return steps[order], values[order] * sign


def joined(run: Run, name: Literal["steps", "residual"]) -> Floats:
    return np.concatenate([getattr(stretch, name) for stretch in run.stretches]).astype(float)


def residuals(run: Run) -> Floats:
    """A residual of exactly 0 has no place on a logarithmic axis, so it is drawn as the least."""
    residual = joined(run, "residual")
    least = residual[residual > 0].min(initial=run.last.goal.cost_tolerance)
    return np.maximum(residual, max(least, _RESIDUAL_FLOOR))


def excesses(run: Run) -> Floats:
    """By frame, the furthest that any unit was outside its limits since the frame before."""
    found = []
    for stretch in run.stretches:
        seen = stretch.extremes[:, : SUPPLY_HIGH + 1].astype(float)
        # The record has single precision, which alone must not put a unit past a limit.
        outside = np.minimum(excess(stretch.fleet, seen), stretch.excess_by_unit)
        found.append(outside.max(axis=(1, 2)))
    return np.concatenate(found)


def moves_early(run: Run, last_step: int = 0) -> bool:
    """Whether a linear axis would squeeze nearly all of the movement into its first sliver.

    The axis reaches the run's end, or `last_step` if that is later.
    """
    if run.scenario.events or run.status not in ("converged", "oscillating"):
        return False
    supply = run.last.supply
    if run.status == "converged":
        to_go = np.abs(supply - supply[-1]).sum(axis=1)
        mostly_there = np.argmax(to_go <= _STILL_TO_GO * to_go[0])
    else:
        late = run.last.extremes[len(supply) // 2 :]
        if np.max(late[:, SUPPLY_HIGH] - late[:, SUPPLY_LOW]) < _WIDE_SWING * np.ptp(supply):
            return False
        # The onset of wide swings is all that there is to see; later they are a solid band.
        moves = np.abs(np.diff(supply, axis=0)).sum(axis=1)
        mostly_there = 1 + np.argmax(moves >= 0.5 * np.median(moves[len(moves) // 2 :]))
    return bool(0 < run.last.steps[mostly_there] < _SLIVER * max(run.steps, last_step))
