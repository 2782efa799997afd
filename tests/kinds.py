"""One small system in each kind of scenario. Its lines, its ramp and its battery all bind."""

from dermviz import Scenario
from tests import oracles

_UNITS = [
    {"id": "Base", "gamma": 0.02, "beta": 10, "min": 0, "max": 200, "position": [0, 0]},
    {"id": "Mid", "gamma": 0.05, "beta": 14, "min": 0, "max": 200, "position": [200, 0]},
    {"id": "Peak", "gamma": 0.1, "beta": 15, "min": 0, "max": 100, "position": [200, 200]},
]
_STORE = {"id": "Store", "role": "battery", "gamma": 0.01, "min": -20, "max": 20, "capacity": 20}
_GRID = {
    "buses": [{"id": "West"}, {"id": "North"}, {"id": "Town", "load": 1}],
    "lines": [
        {"id": "WT", "source": "West", "target": "Town", "reactance": 0.1, "limit": 90},
        {"id": "WN", "source": "West", "target": "North", "reactance": 0.1},
        {"id": "NT", "source": "North", "target": "Town", "reactance": 0.1},
    ],
    "enforce": True,
}


def _scenario(grid, day):
    units = [*_UNITS, *[_STORE | {"position": [0, 200]}] * day]
    units[1] = units[1] | ({"ramp": 30} if day else {})
    buses = ("West", "North", "Town", "Town")
    ids = [unit["id"] for unit in units]
    return Scenario.from_data(
        {
            "demand": 180,
            "units": [unit | {"bus": bus} for unit, bus in zip(units, buses, strict=False)]
            if grid
            else units,
            "links": [{"source": id, "target": ids[n - 1]} for n, id in enumerate(ids)],
            "limits": {"kind": "hard"},
            "grid": _GRID if grid else None,
            "day": {"profile": [0.6, 1, 0.8]} if day else None,
        }
    )


KINDS = {
    "plain": _scenario(grid=False, day=False),
    "grid": _scenario(grid=True, day=False),
    "day": _scenario(grid=False, day=True),
    "grid and day": _scenario(grid=True, day=True),
}


def least_cost(scenario):
    """cvxpy's $/h after the events; for a day, the mean."""
    last = scenario.stretches()[-1]
    units = list(last.units.values())
    after = scenario.model_copy(update={"units": units, "demand": last.demand, "events": ()})
    if scenario.day:
        return oracles.solve_day(after).cost / scenario.periods
    if scenario.grid:
        return oracles.solve_on_grid(after)[0]
    return oracles.solve(units, last.demand).cost
