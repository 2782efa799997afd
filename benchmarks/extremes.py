"""Scenarios that each press on another of the page's limits, for the benchmarks of the host."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.lines import largest_grid
from benchmarks.steps import two_hop_ring
from dermviz import Scenario, load
from dermviz.model.caps import PAGE
from dermviz.studies.planning import as_a_day, with_new_unit, with_periods


def fleet_over_time(
    generators: int, batteries: int, periods: int, ramps: bool = True, **settings: Any
) -> Scenario:
    """A ring of generators and lossy batteries, over so many quarter hours."""
    rng = np.random.default_rng(0)
    plant = {"min": 0, "max": 100} | ({"ramp": 20} if ramps else {})
    store = {"role": "battery", "min": -10, "max": 10, "efficiency": 0.95}
    units = [
        plant | {"id": f"G{n}", "gamma": rng.uniform(0.005, 0.02), "beta": rng.uniform(10, 40)}
        for n in range(generators)
    ]
    units += [store | {"id": f"B{n}", "capacity": rng.uniform(20, 60)} for n in range(batteries)]
    ids = [unit["id"] for unit in units]
    links = [{"source": ids[n - 1], "target": ids[n]} for n in range(len(ids))]
    profile = 0.8 + 0.2 * np.sin(2 * np.pi * np.arange(periods) / 96)
    data = {"demand": 70 * generators, "units": units, "links": links, "limits": {"kind": "hard"}}
    return Scenario.from_data(data | {"day": {"hours": 0.25, "profile": list(profile)}} | settings)


def week_of_batteries() -> Scenario:
    """9 kB to send, and among the largest to solve."""
    return fleet_over_time(22, 22, PAGE.periods)


def _demand_events(count: int, demand: float) -> list[dict[str, Any]]:
    return [
        {"kind": "demand", "step": 300 * n, "value": demand * (1 - 0.01 * (n % 2))}
        for n in range(1, count + 1)
    ]


def _many_events() -> Scenario:
    ring = two_hop_ring(PAGE.event_work // PAGE.events // 3)
    return ring.replace(events=_demand_events(PAGE.events, ring.demand))


def _many_links() -> Scenario:
    pairs = np.transpose(np.triu_indices(200, 1)).tolist()
    links = [{"source": i, "target": j} for i, j in pairs]
    return two_hop_ring(200, links=links, step_rate="auto", delay={"max": 24})


def curves_over_time(periods: int = 96, points: int = 20) -> Scenario:
    curve = [[power, 10 * power + 0.1 * power**2] for power in np.linspace(0, 100, points)]
    plain = fleet_over_time(40, 0, periods)
    return plain.replace(
        units=[{"id": u.id, "min": 0, "max": 100, "ramp": 20, "curve": curve} for u in plain.units]
    )


def switching_over_time(generators: int, periods: int) -> Scenario:
    """Every generator is Commit's to switch."""
    plain = fleet_over_time(generators, 2, periods)
    switching = {"min": 40, "alpha": 200, "start_cost": 900, "min_up": 2, "min_down": 2}
    units = plain.to_data()["units"]
    return plain.replace(units=[u if "role" in u else u | switching for u in units])


def _grid_over_time(case: str, periods: int) -> Scenario:
    day = with_new_unit(as_a_day(load(case).with_lines(True)), "storage", (0, 0))
    return with_periods(day, 1, periods)


def _largest_grid_over_time() -> Scenario:
    plain = largest_grid().with_lines(False)
    return with_periods(as_a_day(plain), 1, PAGE.day_on_grid // (PAGE.buses + PAGE.lines))


EXTREMES: dict[str, Callable[[], Scenario]] = {
    "ieee118": partial(load, "ieee118"),
    "duck curve": partial(load, "duck-curve"),
    "units": partial(two_hop_ring, PAGE.units, delay={"max": 99}),
    "links": _many_links,
    "events": _many_events,
    "grid": largest_grid,
    "week, free": partial(fleet_over_time, 44, 0, PAGE.periods, ramps=False),
    "week, ramps": partial(fleet_over_time, 44, 0, PAGE.periods),
    "week, batteries": week_of_batteries,
    "day, batteries": partial(fleet_over_time, 22, 22, 96),
    "day, many units": partial(fleet_over_time, 1200, 50, 24),
    "day, events": partial(fleet_over_time, 20, 10, 96, events=_demand_events(9, 1400)),
    "day, curves": curves_over_time,
    "week, lines": partial(_grid_over_time, "ieee39", PAGE.periods),
    "day, grid": _largest_grid_over_time,
}
