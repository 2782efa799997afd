"""The monitor and its tolls: their rule, and runs that depend on them."""

import copy

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import nnls

import dermviz
from dermviz import simulate
from dermviz.engine import single_steps
from tests import builders, oracles
from tests.engine.test_lines import assert_optimal, triangle

IMPAIRMENTS = [
    {"delay": {"max": 3}},
    {"loss": 0.3},
    {"delay": {"kind": "constant", "max": 2}, "loss": 0.2, "switching": 2},
]


def crowded(**settings):
    """IEEE 39 with cost curves, and limits just above the flows of an even dispatch."""
    given = dermviz.load("ieee39", lines=True)
    data, flows = given.to_data(), np.abs(oracles.dc_flows(given, even_shares(given)))
    for line, flow in zip(data["grid"]["lines"], flows, strict=True):
        line["limit"] = 1.05 * flow + 1
    for number, unit in enumerate(data["units"]):
        top, slope = unit["max"], 10 + 3 * number
        unit |= {"gamma": 0, "beta": 0, "alpha": 0, "min": 0}
        unit["curve"] = [[0, 0], [top / 2, slope * top / 2], [top, 1.2 * slope * top]]
    return dermviz.Scenario.from_data(data | settings)


def even_shares(scenario):
    share = scenario.demand / sum(unit.max for unit in scenario.units)
    return {unit.id: share * unit.max for unit in scenario.units}


@pytest.mark.parametrize("steps", [0, 3, 60, 400])
def test_the_tolls_solve_their_non_negative_programme(steps):
    scenario = crowded(steps=steps)
    starts = [u.model_copy(update={"start": u.max * (n < 7)}) for n, u in enumerate(scenario.units)]
    run = simulate(scenario.replace(units=starts))
    tolls = run.solver.stretches[0].monitor.tolls
    watched = tolls.watched[0, : tolls.used[0]]
    rows, multiplier = tolls.matrix[watched["entries"]], tolls.multiplier[0, : watched.size]
    overlap = rows @ oracles.laplacian(scenario) @ rows.T
    compliance = (overlap + 0.001 * np.diag(overlap.diagonal())) / (run.bounds.mu / 2)
    line, flows = watched["limit"] % 46, oracles.dc_flows(scenario, run.power)
    limits = np.array([each.limit for each in scenario.grid.lines])
    excess = np.where(watched["limit"] < 46, 1, -1) * flows[line] - limits[line]
    root = np.linalg.cholesky(compliance)
    best, _ = nnls(root.T, np.linalg.solve(root, compliance @ multiplier + excess))
    assert np.count_nonzero(best) > 1
    assert tolls.toll[0, : watched.size] == approx(best, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("settings", [{}, {"limits": {"kind": "exact"}}, *IMPAIRMENTS])
def test_many_full_lines_settle_with_curves_delay_and_loss(settings):
    run = simulate(scenario := crowded(**settings))
    assert_optimal(run, scenario)
    assert sum(bool(line.toll) for line in run.grid.lines) >= 5


def test_a_review_keeps_each_toll_with_its_line():
    run, changes = dermviz.Run(crowded()), 0
    solver = run.solver.stretches[0]
    for step in range(20, 900, 40):
        run.advance(until=step)
        monitor = copy.deepcopy(solver.monitor)
        before, watched = monitor.toll_by_row(), monitor.tolls.watched["limit"].tolist()
        monitor.review(solver.state.supply, solver.step)
        changes += monitor.tolls.watched["limit"].tolist() != watched
        assert monitor.toll_by_row().tolist() == before.tolist()
    assert changes


def test_pauses_frames_and_single_steps_leave_the_run_as_it_is():
    scenario = crowded(loss=0.1)
    whole, sliced = simulate(scenario), dermviz.Run(scenario)
    while not sliced.finished:
        sliced.advance(until=sliced.steps + 37)
    assert sliced.last.power.tolist() == whole.last.power.tolist()
    step = int(whole.last.steps[whole.last.steps > 160][0])
    then = whole.last.supply[whole.last.steps == step][0]
    assert simulate(scenario.replace(steps=step)).last.supply[-1].tolist() == then.tolist()
    earlier = simulate(scenario.replace(steps=100)).solver.stretches[0]
    assert single_steps(earlier, step).supply[-1] == approx(then, abs=1e-9)


@pytest.mark.parametrize("way", [1, -1])
def test_an_angle_limit_binds_like_the_flow_that_it_allows(way):
    direct = dermviz.load("three-bus").grid.lines[1]
    angle = np.degrees(150 * direct.reactance / 100)
    turned = {"source": direct.target, "target": direct.source, "min_angle": -angle}
    run = simulate(triangle({direct.id: {"max_angle": angle} if way > 0 else turned}))
    # 2h/3 + (300 - h)/3 = 150.
    assert run.status == "converged" and run.power == approx({"Hydro": 150, "Gas": 150}, abs=1e-3)
    assert (run.grid.lines[1].flow, run.grid.lines[1].limit) == approx((150 * way, 150), abs=1e-3)


def test_an_angle_limit_can_force_a_flow():
    line = dermviz.load("three-bus").grid.lines[2]
    changes = {line.id: {"min_angle": np.degrees(170 * line.reactance / 100)}}
    # East-South carries h/3 + 2(300 - h)/3, which is 100 without tolls.
    assert simulate(triangle(changes)).power == approx({"Hydro": 90, "Gas": 210}, abs=1e-3)
    ignored = simulate(triangle(changes, enforce=False))
    assert ignored.grid.lines[2].excess == approx(70, abs=1e-3)


def test_a_congested_import_starts_with_weights_and_momentum_and_says_so(cases, caplog):
    case = cases / "lines" / "pglib_opf_case118_ieee__api.m"
    plain, ready = dermviz.load(case), dermviz.load(case, lines=True)
    assert plain.momentum == 0 and "weighted by the units' curvature" in caplog.text
    as_saved = dermviz.load(plain.to_data(), lines=True)
    assert as_saved.links == plain.links and as_saved.momentum == 0
    assert 2 * simulate(ready).steps_to_settle < simulate(as_saved).steps_to_settle


@pytest.mark.parametrize("kind", ["hard", "exact"])
@pytest.mark.parametrize("day", [None, {"profile": [0.9, 1, 0.95]}])
def test_islands_that_cannot_keep_a_line_soon_stall(kind, day):
    # Hydro and its twin can trade, but their share overloads the line from North however they do.
    hydro, gas = dermviz.load("three-bus").to_data()["units"]
    units = [hydro | {"max": 900}, hydro | {"id": "Twin", "bus": "East", "max": 5}, gas]
    settings = {"units": units, "links": [{"source": "Hydro", "target": "Twin"}], "day": day}
    run = simulate(triangle(limits={"kind": kind}, **settings))
    assert run.status == "stalled" and run.steps < 50_000
    assert "split into 2 islands" in run.explanation and "is overloaded" in run.explanation


@pytest.mark.parametrize("name", ["islands-day-grid.json", "islands-enforced-line.json"])
def test_the_known_islands_soon_stall(cases, name):
    run = simulate(dermviz.load(cases / "stress" / name))
    assert run.status == "stalled" and run.steps < 50_000 and "islands" in run.explanation


@pytest.mark.parametrize("seed", range(6))
def test_islands_that_can_keep_their_lines_are_not_stopped_early(seed):
    given = builders.random_grid(seed)
    idle = {"id": "Idle", "min": 0, "max": 0, "bus": given.units[0].bus}
    run = simulate(given.replace(units=[*given.units, idle]))
    assert run.cost == approx(oracles.solve_on_grid(given)[0], rel=1e-5, abs=0.01)
