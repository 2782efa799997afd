import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz.engine import prepare
from dermviz.search.trials import Paused, Trials
from dermviz.search.tune import BUDGET, _changed, search_tuning
from dermviz.search.weights import curvature_weights
from tests import oracles
from tests.builders import (
    PENALTY,
    complete,
    links,
    path,
    pick,
    random_events,
    random_network_faults,
    random_scenario,
    scenario,
)

LARGE = [{"gamma": 0.001 * n, "beta": 18 + 3 * n, "min": 50, "max": 1500} for n in (1, 2, 3)]
SMALL = [{"gamma": 9000 * n, "beta": 14 * n, "min": 0, "max": 0.002} for n in (1, 2)]


@pytest.mark.parametrize("seed", range(24))
def test_it_is_never_slower_and_its_figures_are_those_of_real_runs(seed):
    rng = np.random.default_rng(seed)
    limits = pick(rng, {"kind": "hard"}, {"kind": "exact"})
    given = random_scenario(seed, limits=limits, **random_network_faults(rng))
    given = random_events(rng, given, pick(rng, 0, 0, 1), 3000)
    tuning = dermviz.tune(given)
    before, after = dermviz.simulate(given), dermviz.simulate(tuning.scenario)
    assert tuning.changes.keys() <= {"links", "momentum", "step_rate"}
    assert tuning.scenario == given.replace(**tuning.changes)
    if before.status == "converged":
        assert after.steps_to_settle <= before.steps_to_settle
    if not given.events:
        assert tuning.steps_before == before.steps_to_settle
        assert tuning.steps_after == after.steps_to_settle
        assert f"{after.steps_to_settle:,} step" in tuning.summary


@pytest.mark.parametrize(
    ("kind", "wiring"), [("exact", complete), ("hard", complete), ("hard", path)]
)
def test_it_rescues_a_fleet_of_kilowatts_and_gigawatts(kind, wiring):
    mixed = [LARGE[0], SMALL[0], LARGE[1], SMALL[1], LARGE[2]]
    units = [{"id": f"G{n}"} | unit for n, unit in enumerate(mixed)]
    given = scenario(demand=2400, units=units, links=wiring(5), limits={"kind": kind})
    assert dermviz.Run(given).advance(until=100_000).status == "unfinished"
    tuning = dermviz.tune(given)
    run = dermviz.simulate(tuning.scenario)
    assert run.steps_to_settle < 2000 and tuning.steps_before is None
    assert run.cost == approx(oracles.solve(given.units, 2400).cost, rel=1e-6)


def test_it_rescues_the_public_example(cases):
    given = dermviz.load(cases / "verdicts/slow-kw-unit-complete-graph.json", tune=True)
    assert dermviz.simulate(given).steps_to_settle < 2000


def test_a_grid_takes_a_quarter_of_the_steps_of_untuned_exact_limits():
    exact = dermviz.simulate(dermviz.load("ieee118", limits="exact"))
    tuned = dermviz.simulate(dermviz.load("ieee118", tune=True))
    assert tuned.steps_to_settle < exact.steps_to_settle / 4
    assert (round(tuned.cost, 2), tuned.worst_limit_excess) == (125_947.88, approx(0, abs=1e-9))


def test_its_choice_holds_for_other_draws_and_a_longer_run():
    tuned = dermviz.tune(dermviz.load("ieee39").replace(delay={"max": 3}, loss=0.2)).scenario
    assert tuned.step_rate != "auto"
    for seed in range(4, 14):
        assert dermviz.simulate(tuned.replace(seed=seed, steps=50_000)).status == "converged"


def test_weights_fall_with_the_links_and_curvature_at_both_ends():
    units = [{"id": f"G{n}", "gamma": gamma} for n, gamma in enumerate((0.5, 1, 1, 9))]
    given = scenario(units=units, links=links([(0, 1), (1, 2), (1, 3)]), limits=PENALTY)
    found = curvature_weights(given, dermviz.Run(given).plan)
    assert [link.weight for link in found] == approx([1, 7 / 8, 7 / 24], abs=0.006)


def test_pausing_after_every_trial_gives_the_same_answer():
    given, trials = dermviz.load("ieee14"), Trials(BUDGET, seconds=0)
    for calls in range(1, 1000):  # noqa: B007
        try:
            tuning = search_tuning(given, trials)
            break
        except Paused:
            trials = Trials(BUDGET, trials.known, seconds=0)
    assert calls > 10 and tuning == dermviz.tune(given)


@pytest.mark.parametrize(
    ("changes", "words"), [({"time": "continuous"}, "continuous"), ({"links": []}, "converge")]
)
def test_what_it_cannot_help_is_left_alone_with_the_reason(changes, words):
    given = scenario(**changes)
    tuning = dermviz.tune(given)
    assert (tuning.scenario, tuning.changes) == (given, {})
    assert tuning.summary.startswith("Nothing was changed") and words in tuning.summary


def test_an_automatic_rate_that_is_only_held_is_not_called_a_change():
    scenario = dermviz.load("pjm5")
    rate = dermviz.simulate(scenario).step_rate
    words = _changed(scenario, prepare(scenario), {"momentum": 0.8, "step_rate": round(rate, 2)})
    assert words == f"Tune set momentum from 0 to 0.8 and the step rate to stay at {rate:.2f}."


def test_a_set_number_of_steps_is_heeded():
    scenario = dermviz.load("ieee24")
    late = {"step": 5_000, "kind": "demand", "value": 0.5 * scenario.demand}
    tuning = dermviz.tune(scenario.replace(steps=100, events=[late]))
    assert tuning.steps_after == dermviz.tune(scenario).steps_after
    assert (
        f"end after 100 steps, so it stops short of that. Give it at least {tuning.steps_after}"
        in tuning.summary
    )
    assert tuning.scenario.steps == 100 and len(tuning.scenario.events) == 1
    enough = tuning.scenario.replace(steps=tuning.steps_after, events=[])
    assert dermviz.simulate(enough).status == "converged"
    assert "stops short" not in dermviz.tune(scenario.replace(steps=5_000)).summary
