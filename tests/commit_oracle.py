"""Commitment written out plainly for cvxpy, and small random days to try it on."""

from itertools import groupby, pairwise, product

import cvxpy as cp
import numpy as np

from dermviz.model.scenario import Scenario
from dermviz.model.schedules import before_commit
from tests.builders import pick
from tests.oracles import solve_on_grid

FAR = 2000


def keeps_minimum_times(unit, on, hours):
    spells = [(state, hours * len(list(spell))) for state, spell in groupby(on)]
    return all(h >= (unit.min_up if state else unit.min_down) - 1e-9 for state, h in spells[1:-1])


def cheapest_day(scenario, switching=True):
    """The least cost in $, or None. Each unit picks one of all its allowed schedules. Costs must
    be linear or curves. With `switching`, a battery also goes one way at a time."""
    hours, periods = scenario.day.hours, scenario.periods
    cost, rules, supplied = 0, [], 0
    for unit in scenario.units:
        low, high = np.clip(unit.supply_range, -FAR, FAR)[:, None] * np.ones(periods)
        high = high * np.array(unit.available or 1)
        schedules = [[True] * periods]
        if switching and unit.role == "generator" and (unit.min or 0) > 0 and not unit.available:
            every = product([False, True], repeat=periods)
            schedules = [on for on in every if keeps_minimum_times(unit, on, hours)]
        schedules, taken = np.array(schedules, float), cp.Variable(len(schedules), boolean=True)
        on, (gives, takes) = taken @ schedules, (cp.Variable(periods, nonneg=True) for _ in "gt")
        x, way = gives - takes, cp.Variable(periods, boolean=switching or not unit.capacity)
        rules += [cp.sum(taken) == 1, x >= cp.multiply(low, on), x <= cp.multiply(high, on)]
        rules += [gives <= FAR * way, takes <= FAR * (1 - way)]
        rules += [gives <= np.maximum(high, 0), takes <= np.maximum(-low, 0)]
        starts = (np.diff(schedules) > 0).sum(axis=1)
        price = np.array(unit.price or 0.0) * np.ones(periods)
        export = price if unit.export_price is None else unit.export_price * np.ones(periods)
        hourly = (price + scenario.carbon_price * unit.co2) @ gives - export @ takes
        hourly += cp.sum(unit.beta * x + unit.alpha * on)
        if unit.curve:
            slopes = [
                ((y1 - y0) / (x1 - x0), x0, y0) for (x0, y0), (x1, y1) in pairwise(unit.curve)
            ]
            hourly += cp.sum(cp.maximum(*(s * x + (y0 - s * x0) * on for s, x0, y0 in slopes)))
        cost += hours * hourly + unit.start_cost * (starts @ taken)
        free = FAR * (2 - on[1:] - on[:-1])
        falling = unit.ramp if unit.ramp_down is None else unit.ramp_down
        for ramp, sign in ((unit.ramp, 1), (falling, -1)):
            rules += [] if ramp is None else [sign * unit.sign * cp.diff(x) <= ramp * hours + free]
        if unit.capacity:
            gained = hours * cp.cumsum(unit.efficiency * takes - gives / unit.efficiency)
            stored = unit.stored_at_start + gained
            rules += [stored >= 0, stored <= unit.capacity, gained[-1] >= 0]
        supplied += x
    rules.append(supplied == scenario.demand * np.array(scenario.day.profile))
    problem = cp.Problem(cp.Minimize(cost), rules)
    problem.solve(cp.SCIPY, scipy_options={"mip_rel_gap": 1e-9}, canon_backend="SCIPY")
    return problem.value if problem.status == cp.OPTIMAL else None


def cheapest_by_trying_all(scenario):
    """The least $/h on a grid without a day, over every set of units that could be off."""
    optional = [u.id for u in scenario.units if u.role == "generator" and (u.min or 0) > 0]
    costs = []
    for on in product([False, True], repeat=len(optional)):
        off = {id for id, state in zip(optional, on, strict=True) if not state}
        units = [unit for unit in scenario.units if unit.id not in off]
        if best := solve_on_grid(scenario.model_copy(update={"units": units})):
            costs.append(best[0])
    return min(costs)


def day(units, profile, hours=1, demand=100, **settings):
    """These units on a path of links. Their minimums may be above the demand."""
    links = [{"source": a["id"], "target": b["id"]} for a, b in pairwise(units)]
    data = {"demand": demand, "units": units, "links": links, "limits": {"kind": "hard"}}
    with before_commit():
        return Scenario.from_data(data | {"day": {"hours": hours, "profile": profile}} | settings)


def random_tariff(rng, periods):
    prices = rng.uniform(-20, 90, periods).round(1).tolist()
    limits = pick(rng, {"min": -40, "max": 60}, {"min": -40, "max": 150}, {})
    return {"id": "Grid", "price": prices, "export_price": pick(rng, 45, 30, -5)} | limits


def random_store(rng):
    store = {"id": "B", "role": "battery", "min": -30, "max": 25, "capacity": pick(rng, 20, 60)}
    return store | {"efficiency": pick(rng, 1, 0.85, 0.85), "ramp_down": pick(rng, None, None, 20)}


def random_fleet(seed, periods=5):
    rng = np.random.default_rng([24, seed])
    hours, units = pick(rng, 0.5, 1, 1, 3), []
    for number in range(3):
        low, beta = pick(rng, 10, 25, 40), rng.uniform(10, 60)
        unit = {"id": f"G{number}", "min": low, "max": pick(rng, 50, 80, None), "co2": rng.random()}
        curve = [[low, 300], [45, 300 + beta * (45 - low)], [90, 300 + beta * (160 - low)]]
        unit |= pick(rng, {"beta": beta, "alpha": rng.uniform(0, 400)}, {"curve": curve})
        unit |= {name: pick(rng, 0, 1.5, 2, 3, 30) * hours for name in ("min_up", "min_down")}
        unit |= {name: pick(rng, None, 5 / hours, 20 / hours) for name in ("ramp", "ramp_down")}
        units.append(unit | {"start_cost": pick(rng, 0, 200, 1500)})
    sun = np.clip(rng.uniform(-0.4, 1.2, periods), 0, 1).tolist()
    units.append({"id": "Sun", "min": 0, "max": 90, "available": sun, "beta": pick(rng, 0, -8)})
    units += pick(
        rng,
        [],
        [random_store(rng)],
        [random_store(rng), random_tariff(rng, periods) | {"min": -40}],
    )
    profile = (rng.uniform(0.2, 1.4, periods) * (rng.random(periods) > 0.1)).tolist()
    return day(units, profile, hours, carbon_price=pick(rng, 0, 40))


def random_site(seed, periods=8):
    rng = np.random.default_rng([25, seed])
    sun = np.clip(rng.uniform(-0.4, 1.2, periods), 0, 1).tolist()
    units = [random_tariff(rng, periods) | {"co2": 0.3}, random_store(rng)]
    units.append({"id": "Sun", "min": 0, "max": 70, "available": sun})
    profile = rng.uniform(0, 0.6, periods).tolist()
    return day(units, profile, pick(rng, 0.5, 1), carbon_price=pick(rng, 0, 40))
