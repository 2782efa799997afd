"""What each unit runs on, from the words that cases and tools have for it."""

import re
from collections.abc import Iterable
from functools import lru_cache

from dermviz.model.units import Unit

STORAGE, GRID_CONNECTION = "storage", "grid"
VARYING, UNKNOWN = "varying supply", "fuel not given"
# From the bottom of a stack to its top, with the words of MATPOWER, PyPSA and RTS-GMLC.
_WORDS = {
    "nuclear": "nuclear uranium",
    "geothermal": "geothermal",
    "lignite": "lignite",
    "coal": "coal",
    "biomass": "biomass bio biogas wood waste refuse",
    "hydro": "hydro water ror reservoir",
    "gas": "gas ng lng ccgt ocgt",
    "oil": "oil diesel dfo rfo jetfuel petroleum",
    GRID_CONNECTION: "grid import imports mains utility",
    VARYING: "",
    "wind": "wind onwind offwind",
    "solar": "solar sun pv rtpv csp photovoltaic",
    STORAGE: "storage battery ess bess hydrops phs pumped",
}
TYPICAL_CO2 = {"lignite": 1.1, "coal": 0.95, "oil": 0.8, "gas": 0.45}
"""Round figures for a plant's own t/MWh. A real one's can differ by a third, and a gas turbine's
by more."""
_PLACES = {fuel: place for place, fuel in enumerate(_WORDS)}
_FUEL_OF = {word: fuel for fuel, words in _WORDS.items() for word in words.split()}


def fuel_of(unit: Unit) -> str:
    """A usual name, such as "gas" for "CCGT", or else the unit's own word. Without a fuel, its
    kind or its name may tell; where they do not, it is `VARYING` or `UNKNOWN`."""
    if unit.fuel:
        return _named_in(unit.fuel) or unit.fuel
    if unit.role == "battery":
        return STORAGE
    if unit.has_tariff and unit.supply_range[0] < 0:
        return GRID_CONNECTION
    return _named_in(unit.label) or (VARYING if unit.available else UNKNOWN)


def by_fuel(units: Iterable[Unit]) -> dict[str, list[Unit]]:
    """In the order of a stack: unknown fuels at the bottom, sun, wind and storage at the top."""
    groups: dict[str, list[Unit]] = {}
    for unit in units:
        groups.setdefault(fuel_of(unit), []).append(unit)
    return dict(sorted(groups.items(), key=lambda group: _PLACES.get(group[0], -1)))


def without_co2(units: Iterable[Unit]) -> list[Unit]:
    """The units that burn a fossil fuel, and have no rate of emission."""
    return [unit for unit in units if not unit.co2 and fuel_of(unit) in TYPICAL_CO2]


def unrated_connections(units: Iterable[Unit]) -> list[Unit]:
    """The grid connections that have no rate of emission. There is no typical one."""
    return [unit for unit in units if not unit.co2 and fuel_of(unit) == GRID_CONNECTION]


@lru_cache(maxsize=4096)
def _named_in(text: str) -> str | None:
    """The fuel that these words name, unless they name several. Pumped hydro is storage."""
    found = {_FUEL_OF[word] for word in re.findall("[a-z]+", text.lower()) if word in _FUEL_OF}
    return STORAGE if found == {STORAGE, "hydro"} else found.pop() if len(found) == 1 else None
