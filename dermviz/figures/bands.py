"""The bands of a day's stacked supply: one for each unit of a small fleet, else for each fuel."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from dermviz.accounts.fuels import STORAGE, UNKNOWN, by_fuel, fuel_of
from dermviz.engine import Floats
from dermviz.figures.style import FUEL_COLOURS, colour
from dermviz.model.numbers import count
from dermviz.model.units import Unit

# More bands than this cannot be told apart.
_MOST_BANDS = 9
_SHARED = FUEL_COLOURS[UNKNOWN]
_OF_OTHER_FUELS = ("#999933", "#44aa99", "#332288", "#e7a9c3", "#bbaa77")


class Band(NamedTuple):
    name: str
    ink: str
    units: list[Unit]


def bands_of(
    units: Sequence[Unit], inks: Sequence[str] | None, power: Mapping[str, Floats]
) -> list[Band]:
    """From the bottom up. `inks` are the units' own colours, if they have any, and `power` their
    MW by period."""
    groups = by_fuel(units)
    if (
        len(units) > _MOST_BANDS
        and groups.keys() - {UNKNOWN, STORAGE}
        and (fuels := _of_fuels(groups))
    ):
        return fuels
    own = dict(zip((unit.id for unit in units), inks or (), strict=False))
    energy = {unit.id: float(np.abs(power[unit.id]).sum()) for unit in units}
    shown = sorted(units, key=lambda unit: (unit.role != "battery", -energy[unit.id]))
    if len(units) > _MOST_BANDS:
        if own:
            # Each band keeps its unit's colour on the canvas, so no two may have the same.
            holders = {own[unit.id]: unit for unit in reversed(shown)}
            shown = [u for u in shown if holders[own[u.id]] is u and own[u.id] != _SHARED]
        shown = shown[: _MOST_BANDS - 1]
    places = {fuel: place for place, fuel in enumerate(groups)}

    def steadiest_first(unit: Unit) -> tuple[int, float]:
        total = energy[unit.id]
        return places[fuel_of(unit)], float(np.ptp(power[unit.id])) / total if total else np.inf

    shown.sort(key=steadiest_first)
    bands = [Band(u.label, own.get(u.id, colour(n)), [u]) for n, u in enumerate(shown)]
    named = {unit.id for unit in shown}
    rest = [unit for unit in units if unit.id not in named]
    return [Band(count(len(rest), "smaller unit"), _SHARED, rest), *bands] if rest else bands


def _of_fuels(groups: Mapping[str, list[Unit]]) -> list[Band]:
    """Without those that can have no power, such as synchronous condensers."""
    fuels = [fuel for fuel in groups if any(any(unit.supply_range) for unit in groups[fuel])]
    others = [fuel for fuel in fuels if fuel not in FUEL_COLOURS]
    inks = FUEL_COLOURS | dict(zip(others, cycle(_OF_OTHER_FUELS), strict=False))
    return [Band(_name(fuel, groups[fuel]), inks[fuel], groups[fuel]) for fuel in fuels]


def _name(fuel: str, units: list[Unit]) -> str:
    if len(units) == 1 and not units[0].fuel:
        return units[0].label
    return f"{len(units):,} units, {fuel}" if fuel == UNKNOWN else fuel
