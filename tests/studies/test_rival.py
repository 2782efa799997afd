import numpy as np
import pytest
from pytest import approx

from dermviz import Run
from dermviz.presets import load_preset
from dermviz.studies.rival import race
from dermviz.studies.tracking_admm import mixing_network
from dermviz.studies.tracks import Judge, RivalRun
from tests import builders, oracles


@pytest.mark.parametrize("name", ["starter", "paper-batteries", "textbook", "ieee39", "ieee118"])
def test_both_reach_the_optimal_dispatch_and_only_one_keeps_the_balance(name):
    scenario = load_preset(name)
    result, best = race(scenario), oracles.solve(scenario.units, scenario.demand)
    supply = oracles.signs(scenario.units) * list(best.power.values())
    for track in (result.ours, result.rival):
        assert track.steps_to_tolerance is not None
        assert track.final_supply == approx(supply, rel=1e-3, abs=0.05)
    assert np.abs(result.ours.imbalance).max() <= result.ours.worst_imbalance + 1e-9 < 1e-6
    assert result.rival.worst_imbalance + 1e-9 >= np.abs(result.rival.imbalance).max() > 0.1
    assert result.rival.worst_limit_excess == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_rival_reaches_the_optimal_cost_of_awkward_fleets(seed):
    scenario = builders.random_scenario(seed)
    rival = race(scenario).rival
    powers = (oracles.signs(scenario.units) * rival.final_supply).tolist()
    held = [
        unit.model_copy(update={"min": power, "max": power})
        for unit, power in zip(scenario.units, powers, strict=True)
    ]
    best = oracles.solve(scenario.units, scenario.demand)
    assert rival.final_supply.sum() == approx(scenario.demand, abs=0.01)
    reached = oracles.solve(held, rival.final_supply.sum()).cost
    assert reached == approx(best.cost, rel=1e-6, abs=0.01 * abs(best.price))


@pytest.mark.parametrize("name", ["starter", "ieee39", "ieee300"])
def test_a_wide_scan_finds_no_much_better_penalty(name):
    scenario = load_preset(name)
    result, judge = race(scenario), Judge(Run(scenario).last)
    network, tuned = mixing_network(judge.problem), result.rival.steps_to_tolerance
    scan = [
        RivalRun(judge, network, penalty, 2 * tuned, beat=tuned).settled
        for penalty in np.geomspace(1e-6, 10, 40)
    ]
    assert tuned <= 1.15 * min(scan)
    assert not any("full search" in note for note in result.notes)


@pytest.mark.parametrize(
    ("name", "winner"), [("ieee24", "Tracking-ADMM"), ("textbook", "The paper's method")]
)
def test_the_faster_method_gets_the_credit(name, winner):
    result = race(load_preset(name))
    ours, rival = result.ours.steps_to_tolerance, result.rival.steps_to_tolerance
    assert (rival < ours) == (winner == "Tracking-ADMM")
    assert result.summary.startswith(f"{winner} is faster here")
    assert f"in {ours:,} steps, and Tracking-ADMM settles in {rival:,} steps" in result.summary


def test_only_the_papers_method_keeps_both_limits_and_balance():
    result = race(load_preset("paper-batteries"))
    assert max(result.ours.worst_limit_excess, result.ours.worst_imbalance) < 1e-9
    assert result.rival.worst_limit_excess == 0 and result.rival.worst_imbalance > 1
    assert "Only the paper's method, with hard limits, keeps both" in result.summary


def test_what_the_rival_is_not_made_for_is_left_out_and_named():
    plain = builders.scenario()
    rough = plain.replace(
        delay={"max": 3},
        loss=0.2,
        link_map={"kind": "saturation", "level": 1},
        limits=builders.PENALTY,
        events=[{"step": 5, "kind": "demand", "value": 400}],
    )
    result = race(rough)
    assert result.summary == race(plain).summary
    for dropped in ("τ = 3", "20% loss", "saturation link map", "penalty limits", "1 event"):
        assert dropped in result.notes[-1]


def test_nobody_wins_on_islands_and_the_rival_gets_at_least_as_many_steps():
    result = race(builders.scenario(links=builders.path(3)))
    assert result.summary.startswith("Neither") and "islands" in result.notes[-1]
    assert result.rival.steps[-1] >= result.ours.steps[-1]


def test_a_start_at_the_optimum_is_a_draw():
    result = race(builders.scenario(1, links=[]))
    assert "equally fast" in result.summary and "both keep the limits" in result.summary


@pytest.mark.parametrize("budget", ["_RATE_TRIALS_SECONDS", "_PENALTY_TRIAL_SECONDS"])
def test_a_search_that_is_cut_short_says_so(monkeypatch, budget):
    monkeypatch.setattr(f"dermviz.studies.rival.{budget}", 1e-6)
    assert "full search" in race(load_preset("starter")).notes[-1]


def test_the_summary_says_when_the_papers_method_has_momentum():
    assert "keeps its momentum, 0.4;" in race(builders.scenario(momentum=0.4)).summary
    assert "momentum" not in race(builders.scenario()).summary
