import numpy as np
import pytest
from pytest import approx

from dermviz import Scenario, simulate
from dermviz.presets import load_preset
from dermviz.presets.lessons import lessons
from dermviz.studies.compare import delay_variants, method_variants, rate_words, summarise
from tests import builders, oracles


def summaries(variants):
    return {each.label: summarise(simulate(each.scenario)) for each in variants}


@pytest.mark.parametrize("name", ["paper-ring", "paper-batteries", "textbook", "ieee118"])
def test_sign_beats_linear_and_saturation_trails_it(name):
    variants = method_variants(load_preset(name))
    assert len({each.scenario.step_rate for each in variants} - {"auto"}) == 1
    steps = {each.label: oracles.to_a_thousandth(simulate(each.scenario)) for each in variants}
    assert max(steps["Sign-based"], steps["Accelerated"]) < steps["Linear"] < steps["Saturated"]


def test_methods_keep_the_users_parameters_and_differ_in_nothing_else():
    own = {"kind": "saturation", "level": 0.7}
    scenario = builders.scenario(step_rate=0.3, momentum=0.8, node_map=own, seed=4)
    linear, accelerated, saturated, _ = (each.scenario for each in method_variants(scenario))
    assert linear == builders.scenario(step_rate=0.3, seed=4)
    assert (accelerated, saturated) == (linear.replace(momentum=0.8), linear.replace(node_map=own))


@pytest.mark.parametrize("name", ["starter", "paper-batteries", "textbook", "ieee39"])
def test_at_an_automatic_rate_the_delays_run_from_stable_to_unstable(name):
    found = summaries(delay_variants(load_preset(name)))
    assert list(found) == [f"τ = {delay}" for delay in range(6)]
    assert found["τ = 0"].status == found["τ = 1"].status == "converged"
    assert found["τ = 5"].status in ("oscillating", "diverged")


def test_delays_reach_the_scenarios_own_at_its_own_rate():
    scenario = builders.scenario(step_rate=0.02, delay={"kind": "fixed", "max": 20})
    variants = [each.scenario for each in delay_variants(scenario)]
    assert [each.delay.max for each in variants] == [0, 4, 8, 12, 16, 20]
    assert variants[-1] == scenario


@pytest.mark.parametrize("seed", range(10))
def test_every_variant_is_a_valid_scenario(seed):
    options = builders.random_options(np.random.default_rng(seed))
    scenario = builders.random_scenario(seed, size=1 + seed % 4, **options)
    for each in method_variants(scenario) + delay_variants(scenario):
        assert Scenario.from_data(each.scenario.to_data()) == each.scenario


def test_the_summary_agrees_with_the_update_written_out():
    scenario = builders.scenario(step_rate=0.8, steps=150, limits=builders.PENALTY, momentum=0.3)
    powers, units = oracles.reference_powers(scenario), scenario.units
    gamma, beta = np.array([(unit.gamma, unit.beta) for unit in units]).T

    def outside(z):
        return np.maximum(np.maximum(z - 80, 20 - z), 0)

    def cost(z):
        return (gamma * z**2 + beta * z + 0.2 * outside(z) ** 2).sum(axis=-1)

    best = np.array(list(oracles.solve(units, 420, scenario.limits).power.values()))
    gaps, summary = cost(powers) - cost(best), summarise(simulate(scenario))
    prices = 2 * gamma * powers + beta + 0.4 * (powers - np.clip(powers, 20, 80))
    optimum = oracles.solve(units, 420)
    unsettled = (gaps > 1e-6 * optimum.cost) | (np.ptp(prices, axis=1) > 1e-4 * optimum.price)
    assert summary.steps_to_tolerance == np.flatnonzero(unsettled)[-1] + 1
    assert summary.final_gap == approx(gaps[-1], abs=1e-6)
    assert summary.worst_limit_excess == approx(outside(powers).max())
    assert summary.fastest_ramp == approx(np.abs(np.diff(powers, axis=0)).max())
    assert summary.worst_imbalance < 1e-10


@pytest.mark.parametrize(
    "settings",
    [
        {"step_rate": 100},
        {"steps": 2},
        {"links": builders.path(3)},
        {"steps": 900, "events": [{"step": 1000, "kind": "demand", "value": 400}]},
    ],
)
def test_a_run_that_does_not_get_there_has_no_steps_to_tolerance(settings):
    assert summarise(simulate(builders.scenario(**settings))).steps_to_tolerance is None


def test_settled_means_what_it_does_in_the_verdict():
    for pin in lessons()["figure-3"].pins():
        run = simulate(pin.scenario)
        steps = summarise(run).steps_to_tolerance
        assert f"after {steps} steps" in run.explanation if steps else run.status == "oscillating"
        assert steps == run.steps_to_settle


def test_automatic_rates_that_differ_are_pointed_out_and_typed_ones_are_not():
    def words(*scenarios):
        return rate_words(scenarios, [summarise(simulate(each)) for each in scenarios])

    prompt, late = builders.scenario(), builders.scenario(delay={"max": 9})
    ratio = simulate(prompt).step_rate / simulate(late).step_rate
    assert ratio > 5 and f"by up to {ratio:.3g} times" in words(prompt, late)
    assert words(prompt, prompt.replace(seed=1)) == ""
    assert words(prompt.replace(step_rate=0.1), late.replace(step_rate=0.01)) == ""
