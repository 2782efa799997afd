"""Days, against PyPSA's answers, cvxpy and cases worked by hand."""

import json
import pickle

import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz import InputError, Run, Scenario, simulate
from dermviz.engine import optimal_day, unit_results
from dermviz.run import during
from dermviz.studies.events import impacts
from dermviz.studies.planning import as_a_day, with_new_unit
from dermviz.studies.savings import savings
from tests import oracles
from tests.builders import (
    MAPS,
    pick,
    random_day,
    random_grid,
    random_network_faults,
    random_scenario,
)
from tests.conftest import SHARED_CASES

_ANSWERS = SHARED_CASES / "days" / "expected.json"
ANSWERS = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else {}
GAS = {"id": "Gas", "gamma": 0.05, "beta": 10, "min": 0, "max": 200}
STORE = {"id": "Store", "role": "battery", "min": -60, "max": 60, "capacity": 20, "stored": 0}
CONDITIONS = [
    {},
    {"limits": {"kind": "exact"}},
    {"delay": {"max": 2}, "loss": 0.2},
    {"momentum": 0.6, "node_map": {"kind": "saturation", "level": 5}},
    {"switching": 2},
]


def day_of(demands, *units, hours=1, **settings):
    ids = [unit["id"] for unit in units]
    links = [{"source": ids[0], "target": other} for other in ids[1:]]
    data = {"demand": 1, "units": units, "links": links, "limits": {"kind": "hard"}}
    return Scenario.from_data(data | {"day": {"hours": hours, "profile": demands}} | settings)


def assert_can_be_followed(run, scenario):
    day, hours = run.day, scenario.day.hours
    supply = oracles.signs(scenario.units) @ np.array(list(day.power.values()))
    assert supply == approx(scenario.demand * np.array(scenario.day.profile), abs=1e-6)
    for unit in scenario.units:
        if unit.ramp is not None:
            assert np.abs(np.diff(day.power[unit.id])).max() <= (unit.ramp + 0.01) * hours
        if unit.capacity is not None:
            stored = day.stored[unit.id]
            assert min(stored) >= -0.01 and max(stored) <= unit.capacity + 0.01
            assert stored[-1] >= unit.stored_at_start - 0.01
    assert run.limit_violation <= 0.01
    assert not scenario.enforces_lines or run.grid.overload <= 0.01


@pytest.mark.parametrize("name", ANSWERS)
def test_a_known_day_reaches_pypsas_cost(cases, name):
    scenario = dermviz.load(cases / "days" / name)
    run = simulate(scenario)
    assert run.status == "converged" and run.worst_limit_excess < 1e-9
    assert run.day.cost == approx(ANSWERS[name]["day_cost"], rel=1e-6)
    assert_can_be_followed(run, scenario)


def test_a_day_with_many_full_lines_converges(cases):
    scenario = as_a_day(dermviz.load(cases / "lines" / "pglib_opf_case240_pserc.m", lines=True))
    for kind in ("solar", "wind", "storage"):
        scenario = with_new_unit(scenario, kind, (0, 0))
    run = simulate(scenario)
    assert run.status == "converged" and run.worst_limit_excess < 1e-6
    assert run.day.cost == approx(oracles.solve_day(scenario).cost, rel=1e-6)
    assert_can_be_followed(run, scenario)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_day_agrees_with_cvxpy(seed):
    scenario = random_day(seed, on_grid=seed % 4 == 3, **CONDITIONS[seed % 5])
    if (best := oracles.solve_day(scenario)) is None:
        with pytest.raises(InputError, match=r"cannot be met: in period \d+ .* [\d.]+ MW"):
            simulate(scenario)
        return
    run = simulate(scenario)
    assert run.status == "converged", run.explanation
    assert optimal_day(run.last).cost == approx(best.cost, rel=1e-6, abs=1e-3)
    assert run.day.cost == approx(best.cost, rel=1e-5, abs=1e-2)
    assert_can_be_followed(run, scenario)


@pytest.mark.parametrize("seed", range(24))
def test_every_period_is_balanced_and_within_limits_at_every_step(seed):
    rng = np.random.default_rng(seed)
    options = random_network_faults(rng) | {
        "limits": {"kind": "exact" if seed % 4 == 0 else "hard"},
        "node_map": pick(rng, *MAPS),
        "link_map": pick(rng, *MAPS),
        "momentum": pick(rng, 0, 0.5, 0.9),
        "step_rate": "auto" if seed % 4 == 0 else pick(rng, "auto", 1.0, 50.0),
    }
    scenario = random_day(seed, steps=90, **options)
    run = simulate(scenario)
    assert run.last.steps.tolist() == list(range(run.steps + 1))
    for period, share in enumerate(scenario.day.profile):
        power = during(run, period).last.power
        rounding = 1e-12 * np.abs(power).sum(axis=1).max() + 1e-9
        demand = share * scenario.demand
        assert power @ oracles.signs(scenario.units) == approx(demand, abs=rounding)
        for unit, z in zip(scenario.units, power.T, strict=True) if seed % 4 else ():
            least, most = oracles.limits_in(unit, period)
            assert least is None or z.min() >= least - rounding
            assert most is None or z.max() <= most + rounding


@pytest.mark.parametrize("seed", range(6))
def test_each_period_of_an_uncoupled_flat_day_is_the_plain_run(seed):
    options = [{"limits": {"kind": kind}} for kind in ("hard", "exact", "penalty")][seed % 3]
    plain = random_scenario(seed, delay={"max": 2}, loss=0.2, steps=200, step_rate=0.05, **options)
    thrice = simulate(plain.replace(day={"hours": 8, "profile": [1, 1, 1]}))
    for period in range(3):
        assert during(thrice, period).last.power == approx(simulate(plain).last.power, abs=1e-7)


@pytest.mark.parametrize(
    "plain", [random_scenario(1), random_grid(2), random_scenario(3, time="continuous")]
)
def test_a_day_of_one_period_gives_the_plain_answer(plain):
    units = [dict(unit) | {"ramp": 1} for unit in plain.units]
    day = simulate(plain.replace(units=units, day={"hours": 2, "profile": [1]})).to_data()
    alone = simulate(plain).to_data()
    assert day.pop("day")["cost"] == approx(2 * alone["cost"])
    assert alone.pop("day") is None
    for key in ("status", "steps", "power", "cost", "price", "demand", "bounds"):
        assert day[key] == approx(alone[key], abs=1e-9)


def test_a_battery_fills_and_empties_and_saves_what_is_worked_by_hand():
    run = simulate(day_of([20, 180], GAS, STORE | {"efficiency": 0.8}))
    assert run.day.power["Store"] == approx([25, -16], abs=1e-3)
    assert run.day.stored["Store"] == approx([20, 0], abs=1e-3)
    assert run.day.prices == approx([14.5, 26.4], abs=1e-3)
    assert run.day.cost == approx(0.05 * (45**2 + 164**2) + 10 * 209)
    assert savings(run.last.reference) == [("Store", approx(3640 - run.day.cost, abs=1e-3))]
    assert (run.demand, run.cost, run.price) == approx((100, run.day.cost / 2, 20.45), abs=1e-3)
    for means in (run.power, run.optimum.power):
        assert means == approx({"Gas": 104.5, "Store": 4.5}, abs=1e-3)
    assert unit_results(run.result)[1][2:] == approx((-16, -16, 26.4, -60, 60, "free"), abs=1e-3)


def test_a_battery_without_limits_on_its_power_is_bounded_by_its_capacity():
    run = simulate(day_of([50, 150], GAS, STORE | {"min": None, "max": None}))
    assert run.day.power["Store"] == approx([20, -20], abs=1e-3)


def test_a_battery_that_is_needed_has_no_saving_to_put_a_figure_on():
    run = simulate(day_of([50, 210], GAS, STORE))
    assert savings(run.last.reference) == [("Store", None)]


def test_wasting_energy_at_a_price_below_0_is_said():
    run = simulate(day_of([50, 50], GAS | {"beta": -30}, STORE | {"efficiency": 0.8}))
    assert run.status == "converged"
    assert 'In 2 periods, "Store" charges and discharges at once' in run.notices[0]
    assert simulate(day_of([20, 180], GAS, STORE | {"efficiency": 0.8})).notices == []


def test_what_only_a_day_uses_is_not_dropped_in_silence():
    scenario = day_of([50, 150], GAS, STORE | {"beta": -3})
    assert 'The β of "Store" counts as a cost' in simulate(scenario).notices[0]
    assert 'only in a day, so those of "Store"' in simulate(scenario.replace(day=None)).notices[0]


LINE = {"id": "A-B", "source": "A", "target": "B", "reactance": 0.1, "limit": 100}
GRID = {"enforce": True, "buses": [{"id": "A"}, {"id": "B", "load": 1}], "lines": [LINE]}
SUN = {"id": "Sun", "min": 0, "max": 90, "available": [1, 0.1, 1]}


@pytest.mark.parametrize(
    ("demands", "units", "more", "words"),
    [
        ([50, 230, 50], [GAS, SUN], {}, r"period 2 \(hour 1 to 2\).* shortfall of 21 MW.*capacity"),
        ([50, 60, 100], [GAS | {"ramp": 25}], {}, r'period 3 .* 15 MW short.* ramp limit of "Gas"'),
        ([90, 20, 20], [GAS | {"ramp": 25}], {}, r"period 2 .* 45 MW above the demand.* ramp"),
        ([50, 250, 50], [GAS, STORE], {}, r'period 2 .* 30 MW short.* stored energy of "Store"'),
        ([50, 130], [GAS | {"bus": "A"}], {"grid": GRID}, r'Period 2 .*"A-B" by 30 MW'),
        (
            *([50, 130], [GAS | {"bus": "A"}, STORE | {"bus": "B"}], {"grid": GRID}),
            r'period 2 .*line "A-B" is overloaded by at least 10 MW',
        ),
        ([50, 50], [GAS, STORE | {"min": 15}], {}, r'whatever the demand, "Store" .* 10 MWh'),
    ],
)
def test_a_day_that_cannot_be_met_is_refused_with_period_mw_and_reason(demands, units, more, words):
    with pytest.raises(InputError, match=words):
        simulate(day_of(demands, *units, **more))


@pytest.mark.parametrize(
    ("units", "more", "words"),
    [
        ([GAS, SUN], {}, "available has 3 values, and the day has 2 periods"),
        ([GAS, SUN | {"available": [1, 35]}], {}, "available entry 2 must be at most 1"),
        ([GAS, SUN | {"max": None}], {}, "no max for its available shares"),
        ([GAS | {"capacity": 5}], {}, "is a generator, so it has no capacity"),
        ([GAS | {"ramp": -1}], {}, "ramp must be at least 0"),
        ([GAS, STORE | {"stored": 21}], {}, "stored .21 MWh. is above capacity"),
        ([GAS, STORE | {"capacity": None}], {}, "stored energy but no capacity"),
        ([GAS, STORE | {"efficiency": 92}], {}, "efficiency must be at most 1"),
        ([GAS, STORE], {"limits": {"kind": "penalty"}}, "under hard or exact limits"),
        ([GAS], {"day": {"hours": 0, "profile": [1]}}, "hours is 0"),
        ([GAS], {"day": {"profile": []}}, "has no periods"),
        ([GAS], {"day": {"profile": [1] * 9000}}, "number of periods is 9,000"),
    ],
)
def test_bad_fields_are_named(units, more, words):
    with pytest.raises(InputError, match=words):
        day_of([50, 60], *units, **more)


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_an_event_changes_the_whole_day(seed):
    base = random_day(seed, delay={"max": 1})
    link = base.links[-1]
    events = [
        {"step": 30, "kind": "cut", "source": link.source, "target": link.target},
        {"step": 60, "kind": "trip", "unit": "S0"},
        {"step": 90, "kind": "demand", "value": base.demand + 20},
        {"step": 120, "kind": "return", "unit": "S0"},
    ]
    run, after = simulate(base.replace(events=events)), base.replace(demand=base.demand + 20)
    assert run.status == "converged" and max(run.balance_error, run.worst_limit_excess) < 1e-8
    assert run.day.cost == approx(oracles.solve_day(after).cost, rel=1e-5)
    assert_can_be_followed(run, after)


def test_what_a_trip_did_is_measured_where_it_did_most():
    trip = {"step": 3000, "kind": "trip", "unit": "Store"}
    run = simulate(day_of([20, 180], GAS, STORE | {"efficiency": 0.8}, events=[trip]))
    assert dict(impacts(run)[0].movers) == approx({"Gas": -25, "Store": -25}, abs=0.01)
    assert (run.day.power["Store"], run.day.stored["Store"]) == ([0, 0], [0, 0])


def test_the_grid_shows_the_peak_with_the_overload_of_the_worst_period():
    wind = {"id": "Wind", "bus": "A", "min": 0, "max": 150, "available": [1, 0.2]}
    grid = GRID | {"enforce": False}
    run = simulate(day_of([130, 160], GAS | {"bus": "B"}, wind, grid=grid))
    assert (run.grid.lines[0].flow, run.grid.overload) == approx((30, 30), abs=1e-3)
    assert 'In period 1 (hour 0 to 1), line "A-B" is overloaded, at 130 MW' in run.explanation
    kept = simulate(run.scenario.with_lines(True))
    assert during(kept, 0).grid.prices == approx({"A": 0, "B": 13}, abs=0.02)


def test_a_run_that_is_paused_and_stored_ends_the_same():
    scenario = random_day(3, on_grid=True)
    paused = pickle.loads(pickle.dumps(Run(scenario).advance(until=37)))
    assert paused.advance().day == simulate(scenario).day
