"""Runs on a grid, against cvxpy's optimum in terms of angles and against MATPOWER's answers."""

import json

import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz import InputError, simulate
from dermviz.engine import prepare
from dermviz.studies.congestion import congestion_cost
from tests import oracles
from tests.builders import random_grid
from tests.conftest import SHARED_CASES

_ANSWERS = SHARED_CASES / "lines" / "expected.json"
ANSWERS = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else {}
TRIANGLE = dermviz.load("three-bus")
CONDITIONS = [
    {},
    {"limits": {"kind": "exact"}},
    {"delay": {"max": 2}, "loss": 0.2},
    {"limits": {"kind": "exact"}, "delay": {"kind": "fixed", "max": 1}, "loss": 0.1},
]


def triangle(changes=(), more=(), enforce=True, **settings):
    """`changes` holds new fields by the id of a line."""
    grid = TRIANGLE.to_data()["grid"]
    lines = [line | dict(changes).get(line["id"], {}) for line in grid["lines"]]
    return TRIANGLE.replace(grid=grid | {"lines": [*lines, *more], "enforce": enforce}, **settings)


def flows(run):
    return [line.flow for line in run.grid.lines]


def assert_optimal(run, scenario, without=()):
    cost, _ = oracles.solve_on_grid(scenario, without)
    assert run.status == "converged", run.explanation
    assert run.optimum.cost == approx(cost, rel=1e-7, abs=1e-4)
    assert run.cost == approx(cost, rel=1e-6, abs=1e-2)
    closed = [line.flow for line in run.grid.lines if line.id not in without]
    assert closed == approx(oracles.dc_flows(scenario, run.power, without), abs=1e-6)
    assert run.grid.overload <= 0.01


@pytest.mark.parametrize("name", ANSWERS)
def test_a_public_case_reaches_matpowers_optimum(cases, name):
    run, answer = simulate(dermviz.load(cases / "lines" / name, lines=True)), ANSWERS[name]
    assert run.status == "converged" and run.worst_limit_excess < 1e-9
    assert run.cost == approx(answer.get("cost_with_shunts", answer["cost"]), rel=1e-6)
    assert run.grid.overload <= 0.01
    ends = [pick(run.grid.prices.values()) for pick in (min, max)]
    assert ends == approx([answer["lowest_price"], answer["highest_price"]], abs=1e-3)


@pytest.mark.parametrize("seed", range(32))
def test_a_random_grid_reaches_its_optimum_whatever_the_conditions(seed):
    scenario = random_grid(seed, **CONDITIONS[seed % 4])
    run = simulate(scenario)
    assert_optimal(run, scenario)
    assert run.worst_limit_excess < 1e-9 or scenario.limits.kind == "exact"


@pytest.mark.parametrize("seed", [17, 168, 215, 272])
def test_tolls_and_pressures_do_not_swing_against_each_other_on_a_heavily_loaded_grid(seed):
    rng, given = np.random.default_rng(seed), dermviz.load("ieee24", lines=True)
    units = [
        unit.model_copy(update={"min": unit.min / 2, "max": unit.max * rng.choice([1, 2, 4, 8])})
        for unit in given.units
    ]
    scenario = given.replace(units=units, demand=round(rng.uniform(4000, 5600)))
    assert_optimal(simulate(scenario), scenario)


@pytest.mark.parametrize("seed", range(6))
def test_the_price_at_a_bus_is_what_one_more_mw_there_costs(seed):
    scenario = random_grid(seed)
    prices, grid = simulate(scenario).grid.prices, scenario.to_data()["grid"]
    cost, _ = oracles.solve_on_grid(scenario)
    shares = np.array([bus.load for bus in scenario.grid.buses])
    for at, bus in enumerate(prices):
        slopes = []
        for more in (-0.01, 0.01):
            loads = shares / shares.sum() * scenario.demand + more * (np.arange(shares.size) == at)
            buses = [{"id": id, "load": load} for id, load in zip(prices, loads, strict=True)]
            moved = scenario.replace(demand=loads.sum(), grid=grid | {"buses": buses})
            slopes.append((oracles.solve_on_grid(moved)[0] - cost) / more)
        # The two differ where the optimum is at a corner, and any price between them holds.
        assert slopes[0] - 0.002 < prices[bus] < slopes[1] + 0.002


def test_the_triangle_by_hand():
    # North-South carries 2/3 of Hydro's power and 1/3 of Gas's: 2h/3 + (300 - h)/3 = 160.
    run = simulate(TRIANGLE)
    assert run.power == approx({"Hydro": 180, "Gas": 120}, abs=1e-3)
    assert flows(run) == approx([20, 160, 140], abs=1e-3)
    assert run.grid.prices == approx({"North": 10, "East": 30, "South": 50}, abs=1e-3)
    assert [line.toll for line in run.grid.lines] == approx([0, 60, 0], abs=1e-3)
    assert congestion_cost(run.last.reference) == approx(120 * (30 - 10))
    assert run.last.residual[-1] < 1e-3 < run.last.residual[0]


def test_a_line_that_is_turned_round_changes_the_signs_of_its_flow_and_toll_only():
    run = simulate(triangle({"North-South": {"source": "South", "target": "North"}}))
    assert (run.grid.lines[1].flow, run.grid.lines[1].toll) == approx((-160, -60), abs=1e-3)
    assert run.grid.prices == approx({"North": 10, "East": 30, "South": 50}, abs=1e-3)


def test_a_grid_that_is_not_enforced_changes_no_power_and_its_overload_is_named():
    free, bare = simulate(triangle(enforce=False)), simulate(TRIANGLE.replace(grid=None))
    assert (free.power, free.steps, free.step_rate) == (bare.power, bare.steps, bare.step_rate)
    assert (free.grid.overload, bare.grid) == (approx(40, abs=1e-3), None)
    assert '"North-South" is overloaded, at 200 MW against a limit of 160' in free.explanation
    assert "within every limit" not in free.explanation
    assert free.bounds.safe > simulate(TRIANGLE).bounds.safe


def test_a_small_line_is_overloaded_by_less_than_a_large_ones_tolerance():
    limits = {line.id: {"limit": line.limit and line.limit / 1e4} for line in TRIANGLE.grid.lines}
    run = simulate(triangle(limits, enforce=False, demand=0.03))
    assert run.grid.overload == approx(0.004, abs=1e-5) and run.grid.lines[1].overloaded
    assert "if the lines are ignored" in run.explanation and "is overloaded" in run.explanation


def test_a_rating_of_0_is_no_limit():
    run = simulate(triangle({"North-South": {"limit": 0}}))
    assert (run.grid.lines[1].limit, run.cost) == (None, approx(3000))


def test_parallel_lines_share_a_flow_and_the_weaker_one_binds():
    twin = {"id": "Twin", "source": "South", "target": "North", "reactance": 0.2, "limit": 70}
    run = simulate(scenario := triangle(more=[twin]))
    assert_optimal(run, scenario)
    assert (flows(run)[1], flows(run)[3]) == approx((140, -70), abs=1e-3)


def test_equal_parallel_lines_bind_together():
    half = {"source": "North", "target": "South", "reactance": 0.2, "limit": 80}
    run = simulate(triangle({"North-South": half}, [{"id": "Twin", **half}]))
    assert run.grid.prices == approx({"North": 10, "East": 30, "South": 50}, abs=1e-3)


def test_a_phase_shifter_drives_a_flow_round_the_loop():
    run = simulate(triangle({"North-South": {"shift": 9}}))
    loop = np.radians(9) / 0.3 * 100
    assert flows(run) == approx([100 + loop, 200 - loop, 100 + loop], abs=1e-3)


def test_a_series_capacitor_has_a_negative_reactance():
    scenario = triangle({"North-East": {"reactance": -0.02}})
    assert_optimal(simulate(scenario), scenario)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"North-East": {"reactance": 0}}, "North-East.*has no reactance"),
        ({"North-East": {"reactance": -0.2}}, "reactances"),
        ({"North-East": {"target": "North"}}, "joins a bus to itself"),
        ({"North-East": {"target": "Eats"}}, 'no bus.*"East"'),
        ({"North-East": {"limit": -5}}, "North-East.*limit"),
        ({"North-South": {"target": "East"}, "East-South": {"target": "North"}}, '"South" has no'),
        (
            {"East-South": {"limit": 100}},
            r'No dispatch keeps the line limits.*"(East|North)-South" by [\d.]+ MW',
        ),
    ],
)
def test_a_grid_that_cannot_work_is_refused_before_the_run(changes, words):
    with pytest.raises(InputError, match=words):
        prepare(triangle(changes))


@pytest.mark.parametrize("settings", [{"limits": {"kind": "penalty"}}, {"time": "continuous"}])
def test_lines_are_enforced_only_where_the_tolls_can_do_it(settings):
    settings = {"limits": {"kind": "exact"}} | settings
    assert triangle(enforce=False, **settings).grid
    with pytest.raises(InputError, match="Line limits can be enforced only"):
        triangle(**settings)


def test_a_unit_without_a_bus_injects_as_the_loads_draw():
    scenario = random_grid(3)
    scenario = scenario.replace(units=[*scenario.units, {"id": "New", "min": 0, "max": 9}])
    scenario = scenario.replace(links=[*scenario.links, {"source": "New", "target": "G0"}])
    assert_optimal(simulate(scenario), scenario)


def test_a_line_opens_and_closes():
    given = dermviz.load("pjm5")
    events = [{"step": 3000, "kind": "open", "line": "C-D"}]
    opened = simulate(given.replace(events=events))
    assert_optimal(opened, given, without=["C-D"])
    assert [line.flow for line in opened.grid.lines if line.id == "C-D"] == [0]
    events.append({"step": 6000, "kind": "close", "line": "C-D"})
    assert_optimal(simulate(given.replace(events=events)), given)


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([("open", "North-East"), ("open", "East-South")], 'East-South.*splits the grid.*"East"'),
        ([("close", "North-East")], "not open at that step"),
        ([("open", "North-Est")], 'no such line.*"North-East"'),
        ([("open", "East-South")], 'step 100.*No dispatch keeps.*"North-South" by 140 MW'),
    ],
)
def test_a_line_event_that_cannot_be_is_refused(events, words):
    listed = [{"step": 100 * n, "kind": k, "line": id} for n, (k, id) in enumerate(events, 1)]
    with pytest.raises(InputError, match=words):
        prepare(TRIANGLE.replace(events=listed))


def test_a_run_that_is_cut_short_does_not_claim_the_lines():
    run = simulate(TRIANGLE.replace(steps=3))
    assert run.status == "unfinished" and "cheapest way" not in run.explanation
    assert simulate(run.scenario.replace(**run.remedy.changes)).status == "converged"


def test_tune_keeps_the_optimum_on_a_grid():
    given = dermviz.load("pjm5")
    assert_optimal(simulate(dermviz.tune(given).scenario), given)
