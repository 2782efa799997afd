"""Tariffs, carbon, schedules and areas, against cvxpy and by hand."""

import json

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz import InputError, Scenario, simulate
from tests import builders, oracles
from tests.builders import pick

GRID = {"id": "Grid", "min": -10, "max": 10, "price": [50, 200], "export_price": -5}
SUN = {"id": "Sun", "min": 0, "max": 8, "available": [1, 0]}
COAL = {"id": "Coal", "beta": 20, "alpha": 30, "min": 2, "max": 6, "co2": 1, "start_cost": 100}


def site(*units, profile=(1, 1), **settings):
    links = [{"source": units[0]["id"], "target": unit["id"]} for unit in units[1:]]
    day = {"profile": profile} if profile else None
    data = {"demand": 5, "units": units, "links": links, "day": day, "limits": {"kind": "hard"}}
    return Scenario.from_data(data | settings)


def operated(seed):
    """A random day in which some units have tariffs, emit, are off, or ramp unequally."""
    rng, given = np.random.default_rng([13, seed]), builders.random_day(seed, on_grid=seed % 2 == 1)
    data, periods = given.to_data(), given.periods
    for unit in data["units"]:
        price = rng.uniform(-10, 30, periods)
        unit |= pick(rng, {}, {"price": price.tolist(), "export_price": (price - 8).tolist()})
        unit |= pick(rng, {}, {"co2": 0.5}, {"ramp_down": 40 / given.day.hours})
        if unit["id"] != "Reserve" and rng.random() < 0.3:
            unit |= {"on": (rng.random(periods) < 0.7).tolist(), "start_cost": 50}
    if given.grid:
        data["grid"]["buses"][0]["area"] = "West"
        data["day"]["areas"] = {"West": rng.uniform(0.8, 1.2, periods).tolist()}
    return data | {"carbon_price": 12, "limits": {"kind": pick(rng, "hard", "hard", "exact")}}


def least_cost(scenario):
    """The day's $, written period by period from the definitions; None if it cannot be met."""
    day, units, rules, cost = scenario.day, scenario.units, [], 0
    power = cp.Variable((len(units), day.periods))
    for z, unit in zip(power, units, strict=True):
        on = np.broadcast_to(unit.on, day.periods)
        buy = np.broadcast_to(unit.price or 0.0, day.periods)
        sell = buy if unit.export_price is None else np.broadcast_to(unit.export_price, day.periods)
        stored = first = unit.stored_at_start
        for t in range(day.periods):
            if not on[t]:
                rules.append(z[t] == 0)
                continue
            least, most = oracles.limits_in(unit, t)
            rules += [z[t] >= least] if least is not None else []
            rules += [z[t] <= most] if most is not None else []
            parts = [z[t]]
            if unit.capacity is not None:
                parts = charge, discharge = cp.Variable(nonneg=True), cp.Variable(nonpos=True)
                stored = stored + day.hours * (
                    unit.efficiency * charge + discharge / unit.efficiency
                )
                rules += [z[t] == charge + discharge, charge <= most, discharge >= least]
                rules += [stored >= 0, stored <= unit.capacity]
                cost -= oracles._costs(unit, cp.Constant(0.0)).value
            for part in parts:
                x, dear = unit.sign * part, buy[t] + scenario.carbon_price * unit.co2
                cost += oracles._costs(unit, part) + cp.maximum(dear * x, sell[t] * x)
            if t and on[t - 1]:
                down = unit.ramp if unit.ramp_down is None else unit.ramp_down
                rules += [z[t] - z[t - 1] <= unit.ramp * day.hours] if unit.ramp is not None else []
                rules += [z[t - 1] - z[t] <= down * day.hours] if down is not None else []
            elif t:
                cost += unit.start_cost / day.hours
        rules += [stored >= first] if unit.capacity is not None and on.any() else []
    for t, share in enumerate(day.profile):
        rules.append(oracles.signs(units) @ power[:, t] == scenario.demand * share)
        if scenario.grid:
            lines, incidence, placed, loads, stiff, shift = oracles._grid_matrices(scenario)
            loads = loads * [day.areas[b.area][t] if b.area else 1 for b in scenario.grid.buses]
            flows = cp.multiply(stiff, incidence @ cp.Variable(loads.size) - shift)
            served = loads / loads.sum() * scenario.demand * share
            rules.append((placed @ power[:, t] - incidence.T @ flows)[1:] == served[1:])
            rules += [cp.abs(flows[n]) <= line.limit for n, line in enumerate(lines) if line.limit]
    problem = cp.Problem(cp.Minimize(cost), rules)
    problem.solve(cp.CLARABEL)
    return None if problem.status == cp.INFEASIBLE else day.hours * problem.value


@pytest.mark.parametrize("seed", range(14))
def test_a_random_day_reaches_its_optimum_or_is_refused_with_reason(seed):
    scenario = Scenario.from_data(operated(seed))
    if (best := least_cost(scenario)) is None:
        with pytest.raises(InputError, match="cannot be met"):
            simulate(scenario)
        return
    run = simulate(scenario)
    assert run.status == "converged" and run.balance_error < 1e-8
    assert run.worst_limit_excess < 1e-9 or scenario.limits.kind == "exact"
    assert run.optimum.cost * scenario.day.length == approx(best, rel=1e-6, abs=0.01)
    assert run.day.cost == approx(best, rel=1e-5, abs=0.1)


@pytest.mark.parametrize("name", ["tariff-home", "tariff-spot", "schedule"])
def test_a_known_day_reaches_its_cost(cases, name):
    known = json.loads((cases / "operations" / "expected.json").read_text())[f"{name}.json"]
    run = simulate(dermviz.load(cases / "operations" / f"{name}.json"))
    assert run.status == "converged" and run.day.cost == approx(known["cost"], rel=1e-5)
    assert run.worst_limit_excess < 1e-9 and run.balance_error < 1e-8


def test_at_a_negative_export_price_the_sun_is_curtailed_and_an_idle_period_costs_nothing():
    run = simulate(site(GRID, SUN))
    assert run.day.power["Sun"] == approx([5, 0], abs=1e-3) and run.day.cost == approx(1000)
    assert simulate(site(GRID, SUN, profile=(0, 1))).day.cost == approx(1000)
    paid = simulate(site(GRID | {"export_price": 30}, SUN))
    assert paid.day.cost == approx(1000 - 3 * 30) and paid.day.prices == approx([30, 200], abs=0.01)


@pytest.mark.parametrize("kind", ["hard", "exact"])
def test_a_sun_that_has_set_but_for_rounding_does_not_hold_up_the_run(kind):
    store = {
        "id": "Store",
        "role": "battery",
        "min": -1,
        "max": 1,
        "capacity": 4,
        "efficiency": 0.9,
    }
    sun = SUN | {"available": [1, float(np.sin(np.pi))]}
    run = simulate(site(GRID, sun, store, limits={"kind": kind}))
    assert run.status == "converged" and run.day.cost == approx(200 * (5 - 0.81), rel=1e-5)


def test_a_unit_that_is_off_costs_nothing_and_its_start_is_paid_and_free_of_its_ramp():
    run = simulate(site(GRID, COAL | {"on": [False, True], "ramp": 1}, carbon_price=40))
    assert run.day.power["Coal"] == approx([0, 5], abs=1e-3)
    assert run.day.cost == approx(5 * 50 + 100 + 30 + 5 * (20 + 40))
    assert run.day.on == {"Coal": [False, True]} and run.emissions == approx(2.5, abs=1e-3)


@pytest.mark.parametrize("kind", ["hard", "exact", "penalty"])
def test_without_a_day_prices_and_carbon_count_too(kind):
    grid = GRID | {"price": 50, "gamma": 1, "export_price": 45}
    settings = {"profile": None, "carbon_price": 34, "limits": {"kind": kind}}
    run = simulate(site(grid, COAL, SUN | {"on": False}, **settings))
    # 50 + 2x = 20 + 34.
    assert run.optimum.power == approx({"Grid": 2, "Coal": 3, "Sun": 0})
    assert run.optimum.cost == approx(104 + 30 + 3 * 54) and run.status == "converged"
    assert "a price as its mean" in " ".join(simulate(site(GRID, COAL, profile=None)).notices)


@pytest.mark.parametrize(
    ("units", "words"),
    [
        ([GRID | {"price": [1]}], r'"Grid": price has 1 value.*period 2 .* has none'),
        ([GRID | {"on": [True] * 3}], '"Grid": on has 3 values, and the day has 2'),
        ([GRID | {"on": [1, 0]}], "must be true or false, or a list"),
        ([GRID | {"price": []}], "must be a price"),
        ([SUN, COAL | {"on": [True, False]}], r'In period 2 .* shortfall of 5 MW. "Coal" is off'),
        ([COAL | {"direction": "take"}], "which its min and max rule out"),
        ([{"id": "A", "price": [9, 1]}, {"id": "B", "price": [9, 2]}], "no minimum in period 2"),
    ],
)
def test_a_wrong_list_or_schedule_is_refused_with_its_unit_and_period(units, words):
    with pytest.raises(InputError, match=words):
        site(*units)
