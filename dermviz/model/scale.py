"""The units that people read a scenario in: kW for a small site, and otherwise MW.

Scenarios, results and files are always in MW, and prices always in $/MWh.
"""

from typing import NamedTuple

from dermviz.model.numbers import fixed, significant
from dermviz.model.scenario import Scenario


class Scale(NamedTuple):
    factor: int
    """Takes MW, MWh and tonnes to the units below."""
    power: str
    energy: str
    mass: str

    def fixed(self, mw: float, decimals: int = 2) -> str:
        """The bare number, for a column whose heading has the unit."""
        return fixed(self.factor * mw, decimals)

    def exactly(self, mw: float, decimals: int = 2) -> str:
        """A power with its unit, to a set number of decimals."""
        return f"{self.fixed(mw, decimals)} {self.power}"

    def about(self, mw: float, digits: int = 3) -> str:
        """A power with its unit, to a few significant digits."""
        return f"{significant(self.factor * mw, digits)} {self.power}"

    def in_all(self, mwh: float) -> str:
        return f"{significant(self.factor * mwh)} {self.energy}"

    def weighed(self, tonnes: float) -> str:
        return f"{significant(self.factor * tonnes)} {self.mass}"


MEGA, KILO = Scale(1, "MW", "MWh", "t"), Scale(1000, "kW", "kWh", "kg")


def scale_of(scenario: Scenario) -> Scale:
    """kW where the peak demand and every limit are below 1 MW.

    A grid connection's limits count only if nothing else has a size: they are often nominal.
    """
    peak = abs(scenario.demand) * max(map(abs, scenario.day.profile if scenario.day else [1]))
    own, connections = [peak], [0.0]
    for unit in scenario.units:
        size = max(abs(unit.min or 0.0), abs(unit.max or 0.0))
        (connections if unit.has_tariff else own).append(size)
    return KILO if 0 < (max(own) or max(connections)) < 1 else MEGA
