"""How a run is drawn: the units' colours, and axes that several runs can share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dermviz.accounts.fuels import UNKNOWN, by_fuel
from dermviz.figures.series import moves_early, residuals, unit_lines
from dermviz.figures.style import FUEL_COLOURS, colour, shade
from dermviz.model.scenario import Scenario
from dermviz.run import Run, during

Range = tuple[float, float]
Quantity = Literal["power", "price"]

# With more units than this nobody can tell them apart by colour, so it shows their state instead.
OWN_COLOURS_UP_TO = 20
STATE_COLOURS = {
    "best at max": "#009e73",
    "best in between": "#aa4499",
    "best at min": "#8c8c8c",
    "fixed, off or tripped": "#bbaa77",
}
_PADDING = 0.06


@dataclass(frozen=True)
class Axes:
    """What the charts take in at least. Powers are in MW, and prices in $/MWh."""

    log_steps: bool
    last_step: int
    power: Range
    price: Range
    residual: Range


@dataclass(frozen=True)
class Look:
    slots: Sequence[int] = ()
    """Each unit's place in the palette; by default, its place in the scenario."""
    axes: Axes | None = None

    def colours(self, run: Run) -> list[str]:
        size = len(run.scenario.units)
        if size <= OWN_COLOURS_UP_TO:
            slots = self.slots if len(self.slots) == size else range(size)
            of_fuels = fuel_colours(run.scenario)
            units = zip(run.scenario.units, slots, strict=True)
            return [of_fuels.get(unit.id) or colour(slot) for unit, slot in units]
        last = during(run).last
        fleet, best = last.fleet, last.best_supply
        top, bottom = (abs(best - end) <= last.unit_tolerance for end in (fleet.high, fleet.low))
        at_max, at_min = np.where(fleet.sign > 0, (top, bottom), (bottom, top))
        states = np.full(size, 3)
        states[last.problem.members] = np.select([at_max & at_min, at_max, at_min], [3, 0, 2], 1)
        return np.array(list(STATE_COLOURS.values()))[states].tolist()


def fuel_colours(scenario: Scenario) -> dict[str, str]:
    """By id, a shade of its fuel's colour for each unit that has a known one. Fuels count only in
    a day, or where the scenario gives one."""
    if not scenario.day and not any(unit.fuel for unit in scenario.units):
        return {}
    return {
        unit.id: shade(FUEL_COLOURS[fuel], number)
        for fuel, units in by_fuel(scenario.units).items()
        if fuel in FUEL_COLOURS and fuel != UNKNOWN
        for number, unit in enumerate(units)
    }


def value_range(run: Run, quantity: Quantity) -> Range:
    """Of all units' lines. For a run that diverges, only the part in which its onset is seen."""
    run = during(run)
    values = unit_lines(run, quantity)[1]
    if run.status == "diverged":
        last = run.last
        aim, price = (
            last.fleet.sign * last.target_supply,
            last.setup.target_prices[last.period or 0],
        )
        sane = np.append(values[0], aim if quantity == "power" else price)
        reach = np.ptp(sane) or np.abs(sane).max() or 1.0
        values = np.clip(values, sane.min() - reach, sane.max() + reach)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = _PADDING * (high - low or abs(high) or 1.0)
    return low - margin, high + margin


def shared_axes(runs: Sequence[Run], of_units: bool) -> Axes:
    """Axes that hold each of these runs whole. Steps are logarithmic if the lengths differ widely,
    or if the first run's units, where the charts are `of_units`, move too early to be seen."""

    def widest(ranges: Sequence[Range]) -> Range:
        return min(low for low, _ in ranges), max(high for _, high in ranges)

    lengths = sorted(max(run.steps, 1) for run in runs)
    power, price = (widest([value_range(run, each) for run in runs]) for each in ("power", "price"))
    residual = widest([(float(each.min()), float(each.max())) for each in map(residuals, runs)])
    uneven = lengths[-1] > 8 * lengths[(len(runs) - 1) // 3]
    log_steps = uneven or (of_units and moves_early(runs[0], lengths[-1]))
    return Axes(log_steps, lengths[-1], power, price, residual)
