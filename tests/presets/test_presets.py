import networkx as nx
import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz import InputError, simulate
from dermviz.model.layout import placed
from dermviz.presets import DEFAULT_PRESET, PRESETS, load_preset
from tests import builders, oracles


@pytest.mark.parametrize("name", ["microgrid", "duck-curve"])
def test_a_day_converges_to_what_cvxpy_gives(name):
    run, best = simulate(load_preset(name)), oracles.solve_day(load_preset(name))
    assert (run.status, run.notices) == ("converged", [])
    assert run.day.cost == approx(best.cost, rel=1e-6)
    assert run.day.prices == approx(best.prices, abs=0.01)


@pytest.mark.parametrize("name", [name for name in PRESETS if not load_preset(name).day])
def test_a_preset_converges_to_what_cvxpy_gives(name):
    scenario = load_preset(name)
    run, best = simulate(scenario), oracles.solve(scenario.units, scenario.demand, scenario.limits)
    assert (run.status, run.notices) == ("converged", [])
    if scenario.enforces_lines:
        cost, prices = oracles.solve_on_grid(scenario)
        loads = [bus.load for bus in scenario.grid.buses]
        best = best._replace(cost=cost, price=prices @ loads / sum(loads))
    assert run.cost == approx(best.cost, rel=1e-6 if scenario.limits.kind == "exact" else 1e-5)
    assert run.price == approx(best.price, rel=1e-4)
    assert run.balance_error < 1e-9 * scenario.demand
    if scenario.limits.kind == "exact":
        assert run.limit_violation <= 0.01


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_named_described_connected_and_drawn(name):
    scenario = load_preset(name)
    assert scenario.name == PRESETS[name] and scenario.description
    graph = nx.Graph((link.source, link.target) for link in scenario.links)
    assert nx.is_connected(graph) and len(graph) == len(scenario.units)
    assert len({unit.position for unit in placed(scenario).units} - {None}) == len(scenario.units)


def test_ieee_118_reaches_matpowers_answer():
    run = simulate(load_preset("ieee118"))
    assert (len(run.power), run.demand) == (54, 4242)
    assert run.cost == approx(125_947.88, abs=0.005)
    assert run.price == approx(39.3814, abs=5e-5)
    assert run.limit_violation <= 0.01


def test_the_textbook_case_has_the_books_answer():
    run = simulate(load_preset("textbook"))
    assert list(run.power.values()) == approx([393.2, 334.6, 122.2], abs=0.05)
    assert run.price == approx(9.148, abs=5e-4)


def test_the_first_preset_does_what_its_description_says():
    scenario = load_preset(DEFAULT_PRESET)
    run, units = simulate(scenario), {unit.id: unit for unit in scenario.units}
    assert run.power["Hydro"] == approx(units["Hydro"].max, abs=0.01)
    assert run.power["Battery"] > 0 and -units["Battery"].beta > run.price


@pytest.mark.parametrize(
    ("name", "batteries", "hops", "limits"),
    [
        ("paper-ring", 0, [1], (20, 90)),
        ("paper-batteries", 3, [1, 2], (20, 200)),
        ("paper-delay", 3, [1, 2], (20, 200)),
    ],
)
def test_the_papers_set_ups_follow_it_and_say_what_is_ours(name, batteries, hops, limits):
    scenario = load_preset(name)
    generators = [unit for unit in scenario.units if unit.role == "generator"]
    assert (scenario.demand, len(scenario.units), len(generators)) == (700, 10, 10 - batteries)
    assert {(unit.min, unit.max) for unit in generators} == {limits}
    assert tuple(unit.gamma for unit in generators[:5]) == builders.GAMMAS
    ring = nx.laplacian_matrix(nx.circulant_graph(10, hops)).toarray()
    assert (oracles.laplacian(scenario) == ring).all()
    assert "our choice" in scenario.description


@pytest.mark.parametrize(
    ("name", "hint"), [("ieee18", '"ieee118"'), ("zzz", "starter, paper-ring")]
)
def test_an_unknown_preset_gets_a_hint(name, hint):
    with pytest.raises(InputError, match=f'no preset "{name}".*{hint}'):
        load_preset(name)


def test_all_but_the_papers_presets_have_hard_limits():
    for name in PRESETS:
        assert load_preset(name).limits.kind == ("penalty" if "paper" in name else "hard")


def test_the_first_example_shows_that_the_step_rate_matters():
    starter = load_preset("starter")
    limits = dermviz.bounds(starter)
    automatic, cautious, hasty = (
        dermviz.simulate(starter.replace(step_rate=rate))
        for rate in ("auto", limits.paper, 1.2 * limits.safe)
    )
    assert 3 * automatic.steps_to_settle <= cautious.steps_to_settle
    assert hasty.status == "oscillating" and np.ptp(hasty.last.extremes[-1, :2], axis=0).max() > 30


def test_on_the_island_commit_frees_most_of_the_sun():
    island = load_preset("island")
    before, after = simulate(island), simulate(dermviz.commit(island).scenario)
    assert before.notices[0].startswith("Minimums force waste")
    assert (after.status, after.notices) == ("converged", [])
    assert after.day.cost < 0.75 * before.day.cost
    free = [run.power["Solar"] + run.power["Wind"] for run in (before, after)]
    assert free[1] > 1.4 * free[0]
