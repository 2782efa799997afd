"""A run's frames, packed so that the browser can play them with no further calls."""

import base64

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import Floats, StretchResult, excess
from dermviz.figures.series import by_unit, chosen_frames
from dermviz.figures.style import StepAxis, encoded
from dermviz.run import Run
from dermviz.web.calls import Answer

_VALUES = 60_000
_FEWEST_FRAMES, _MOST_FRAMES = 24, 400
# Flows are drawn over this many decades below the largest.
_DECADES = 4
# Levels run from 0 to 100; these stand for a unit outside its limits, and for one that is out.
_BELOW, _ABOVE, _ABSENT = -1, 101, -128


def playback(run: Run) -> Answer:
    scenario = run.scenario
    size = len(scenario.units) + len(scenario.links)
    wanted = min(max(_VALUES // size, _FEWEST_FRAMES), _MOST_FRAMES)
    steps, stretches, powers, prices, levels, flows = [], [], [], [], [], []
    for number, stretch in enumerate(run.stretches):
        frames = chosen_frames(run, stretch, wanted)
        steps += stretch.steps[frames].tolist()
        stretches += [number] * len(frames)
        powers.append(by_unit(run, stretch, stretch.power[frames]))
        prices.append(by_unit(run, stretch, stretch.prices[frames]))
        levels.append(by_unit(run, stretch, levels_of(stretch, stretch.supply[frames])))
        flows.append(np.full((len(frames), len(scenario.links)), np.nan))
        flows[-1][:, stretch.problem.network.number] = stretch.flows(frames)
    strengths, largest = _strengths(np.concatenate(flows))
    return {
        "largest_flow": largest,
        "steps": steps,
        "stretches": stretches,
        "axis_scale": StepAxis(scenario, run.steps).scale,
        "power": encoded(np.concatenate(powers)),
        "price": encoded(np.concatenate(prices)),
        "level": packed_bytes(np.concatenate(levels)),
        "flow": packed_bytes(strengths),
    }


def levels_of(stretch: StretchResult, supply: Floats) -> Floats:
    """Power as a percentage of the unit's range; the optimum's span stands in for no limit."""
    fleet = stretch.fleet
    low = np.where(np.isfinite(fleet.low), fleet.low, np.minimum(stretch.target_supply.min(), 0))
    high = np.where(
        np.isfinite(fleet.high),
        fleet.high,
        np.maximum(1.5 * stretch.target_supply.max(), 0),
    )
    # A unit with no range is full, unless it is held at 0, as one that is off is.
    fixed = np.ones_like(supply) * ((high != 0) | (fleet.sign < 0))
    share = np.divide(supply - low, high - low, out=fixed, where=high > low)
    level = 100 * np.clip(np.where(fleet.sign > 0, share, 1 - share), 0, 1)
    outside = np.where((supply > fleet.high) == (fleet.sign > 0), _ABOVE, _BELOW)
    return np.where(excess(fleet, supply) > stretch.unit_tolerance, outside, level)


def _strengths(flows: Floats) -> tuple[Floats, float]:
    """Signed sizes from 0 to 100, and the MW for 100. Logarithmic, as flows die away so."""
    size = np.minimum(np.abs(flows), 1e300)
    largest = np.nanmax(size, initial=1e-9)
    decades = np.log10(np.maximum(size / largest, 10.0**-_DECADES))
    return np.sign(flows) * 100 * (1 + decades / _DECADES), float(largest)


def packed_bytes(values: Floats) -> dict[str, str]:
    packed: NDArray[np.int8] = np.nan_to_num(np.rint(values), nan=_ABSENT).astype(np.int8)
    return {"dtype": "i1", "bdata": base64.b64encode(packed.tobytes()).decode()}
