import json

import numpy as np
import pytest
from pytest import approx

import dermviz
from tests import oracles
from tests.builders import (
    MAPS,
    generators,
    path,
    pick,
    random_events,
    random_network_faults,
    random_options,
    random_scenario,
    scenario,
)

HARD = {"kind": "hard"}


def assert_cheapest(run):
    stretch = run.scenario.stretches()[-1]
    best = oracles.solve(stretch.units.values(), stretch.demand)
    assert run.status == "converged"
    assert run.cost == approx(best.cost, rel=2e-6, abs=1e-4)
    assert run.worst_limit_excess <= 1e-9


@pytest.mark.parametrize("seed", range(300))
def test_limits_and_balance_hold_at_every_step_at_any_rate(seed):
    rng = np.random.default_rng(seed)
    options = random_options(rng) | {"limits": HARD}
    rate = pick(rng, "auto", 0.5, 50, 1e4, 1e12)
    base = random_scenario(seed, steps=140, step_rate=rate, **options)
    given = random_events(rng, base, pick(rng, 0, 4), 25)
    run = dermviz.simulate(given)
    # Only units without a limit can run away, and rounding grows with them.
    rounding = 1e-13 * max(np.abs(each.power).max() for each in run.stretches)
    for stretch, system in zip(run.stretches, given.stretches(), strict=False):
        units = list(system.units.values())
        assert (np.diff(stretch.steps) == 1).all()
        assert stretch.power @ oracles.signs(units) == approx(system.demand, abs=20 * rounding)
        for unit, power in zip(units, stretch.power.T, strict=True):
            assert unit.min is None or power.min() >= unit.min - rounding
            assert unit.max is None or power.max() <= unit.max + rounding
        assert np.isfinite(stretch.prices).all()
    assert run.worst_limit_excess <= rounding


@pytest.mark.parametrize("seed", range(60))
def test_every_step_matches_the_update_written_out(seed):
    rng = np.random.default_rng(seed)
    units = generators(5, start=60)
    units[1] |= {"min": None}
    units[2] = {"id": "G2", "curve": [[0, 0], [62, 400], [80, 580]], "min": 0, "max": 80}
    units[4] |= {"role": "battery", "beta": -9, "min": 0, "max": 12, "start": 10}
    pairs = (0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)
    given = scenario(
        demand=230,
        units=[{"start": 60} | unit for unit in units],
        links=[{"source": f"G{i}", "target": f"G{j}", "weight": 1 + i / 3} for i, j in pairs],
        limits=HARD | {"epsilon": 0.05},
        step_rate=pick(rng, 0.1, 0.4),
        node_map=pick(rng, MAPS[0], *MAPS),
        link_map=pick(rng, MAPS[0], *MAPS),
        delay={"kind": "constant", "max": pick(rng, 0, 0, 3)},
        momentum=pick(rng, 0, 0.6),
        switching=pick(rng, 1, 1, 2),
        loss=pick(rng, 0, 0, 0.3),
        steps=40,
    )
    stretch = dermviz.simulate(given).last
    down = np.isnan([stretch.flows(frame) for frame in range(40)])
    powers, prices = oracles.reference_hard(
        given, lambda link, step: not down[step, link], stretch.rules.most_pressure
    )
    np.testing.assert_allclose(stretch.power, powers, atol=1e-7)
    np.testing.assert_allclose(stretch.prices, prices, atol=1e-7)


@pytest.mark.parametrize("seed", range(80))
def test_default_settings_reach_the_optimum(seed):
    rng = np.random.default_rng(seed)
    faults = random_network_faults(rng) | {"momentum": pick(rng, 0, 0, 0.5, 0.9)}
    assert_cheapest(dermviz.simulate(random_scenario(seed, limits=HARD, **faults)))


def test_public_cases_reach_their_answers_inside_the_limits(cases):
    for name, expected in json.loads((cases / "matpower/expected.json").read_text()).items():
        if expected["cost"] is not None:
            run = dermviz.simulate(dermviz.load(cases / "matpower" / name))
            assert (name, run.scenario.limits.kind, run.status) == (name, "hard", "converged")
            assert run.cost == approx(expected["cost"], rel=1e-6)
            assert run.price == approx(expected["price"], rel=1e-4)
            assert run.worst_limit_excess <= 1e-6


def chain(*middle):
    """A cheap and a dear unit that can reach each other only through the ones given."""
    cheap, dear = ({"gamma": 0.002, "beta": beta, "min": 0, "max": 1000} for beta in (20, 21))
    units = [{"id": f"G{n}"} | unit for n, unit in enumerate([cheap, *middle, dear])]
    return scenario(demand=900, units=units, links=path(len(units)), limits=HARD)


@pytest.mark.parametrize("size", [0, 0.001])
def test_units_that_cannot_carry_power_pass_messages_on(size):
    between = {"beta": 50, "min": 5, "max": 5 + size}
    run = dermviz.simulate(chain(between, between, between))
    assert_cheapest(run)
    assert run.steps < 2000
    assert run.bounds.lambda_2 == approx(2 - 2 * np.cos(np.pi / 5))
    assert np.ptp(run.last.prices[-1]) < 0.01


def test_mu_is_that_of_the_network_with_fixed_units_merged():
    fixed = {"min": 5, "max": 5}
    limits = HARD | {"epsilon": 0.01}
    assert dermviz.bounds(chain(fixed, fixed).replace(limits=limits)).mu == approx(2 * 0.024)


def test_a_fleet_that_cannot_move_at_all_stays_put():
    units = generators(3, min=70, max=70)
    run = dermviz.simulate(scenario(3, units=units, limits=HARD))
    assert (run.status, run.fastest_ramp) == ("converged", 0)


def test_a_start_outside_a_limit_is_brought_inside_with_a_notice():
    units = generators(3)
    units[0]["start"], units[1]["start"] = 130, 10
    run = dermviz.simulate(scenario(3, units=units, limits=HARD))
    assert '"G0" would start 50 MW outside' in run.notices[0] and "1 other unit" in run.notices[0]
    assert run.last.power[0].sum() == approx(210)
    assert_cheapest(run)


def test_continuous_time_uses_exact_limits_and_says_so():
    hard, exact = (
        dermviz.simulate(scenario(time="continuous", limits={"kind": kind}))
        for kind in ("hard", "exact")
    )
    assert hard.power == exact.power
    assert "exact limits were used" in hard.notices[0]
    assert "On the way" in hard.explanation
    discrete = dermviz.Run(hard.scenario.replace(time="discrete"), hard.plan).advance()
    assert discrete.worst_limit_excess < 1e-9


def test_too_high_a_rate_oscillates_with_finite_prices():
    run = dermviz.simulate(scenario(limits=HARD, step_rate=500))
    assert run.status == "oscillating"
    assert np.abs(run.last.prices).max() < 200
    assert dermviz.bounds(run.scenario).standing == "guidance"


def test_an_event_that_moves_no_power_keeps_the_exchanges_in_flight():
    calm = scenario(limits=HARD, delay={"max": 4}, momentum=0.5, steps=60)
    same_cost = {"step": 20, "kind": "change", "unit": "G0", "alpha": 5}
    assert dermviz.simulate(calm.replace(events=[same_cost])).power == dermviz.simulate(calm).power


@pytest.mark.parametrize("kind", ["exact", "penalty", "softplus"])
def test_the_verdict_says_when_a_limit_was_passed_on_the_way(kind):
    run = dermviz.simulate(dermviz.load("starter", limits=kind).replace(steps=500))
    beyond = run.last.power[:, 0].max() - 130
    if beyond > 0.01:
        assert run.explanation.endswith(f'"Hydro" passed a limit by {beyond:.3g} MW.')
    assert (beyond > 0.01) == ("On the way" in run.explanation) == (kind != "softplus")
