from itertools import product

import numpy as np
import pytest

import dermviz
from tests import oracles
from tests.builders import (
    MAPS,
    PENALTY,
    generators,
    path,
    pick,
    random_events,
    random_options,
    random_scenario,
    ring,
    scenario,
)

LIMITS = (
    {"kind": "exact", "epsilon": 0.2},
    PENALTY,
    {"kind": "penalty", "epsilon": 0.01, "sigma": 3},
    {"kind": "softplus", "epsilon": 3, "sigma": 0.5},
)
BATTERY = {
    "id": "G4",
    "role": "battery",
    "gamma": 0.02,
    "beta": -9,
    "min": 0,
    "max": 12,
    "start": 10,
}


def mixed(**settings):
    units = [*generators(4, start=77.5), BATTERY]
    weighted = [link | {"weight": 1 + n / 7} for n, link in enumerate(ring(5))]
    common = {"demand": 300, "units": units, "links": weighted, "step_rate": 0.07, "steps": 60}
    return scenario(**common | settings)


@pytest.mark.parametrize(("node", "link", "limits"), list(product(MAPS, MAPS, LIMITS)))
def test_every_step_matches_the_update_written_out(node, link, limits):
    rng = np.random.default_rng([MAPS.index(node), MAPS.index(link), LIMITS.index(limits)])
    tau = pick(rng, 0, 2)
    given = mixed(
        node_map=node,
        link_map=link,
        limits=limits,
        delay={"kind": "constant", "max": tau},
        momentum=pick(rng, 0, 0.3),
        switching=pick(rng, 1, 3),
        steps=25,
    )
    rho = 0.05 / given.switching / (2 * tau + 1) if limits["kind"] == "exact" else 0
    expected = oracles.reference_powers(given, rho)
    np.testing.assert_allclose(dermviz.simulate(given).last.power, expected, atol=1e-7)


def test_lost_exchanges_are_those_shown_as_down():
    given = mixed(loss=0.3, limits=PENALTY, steps=400)
    stretch = dermviz.simulate(given).last
    down = np.isnan([stretch.flows(frame) for frame in range(400)])
    expected = oracles.reference_powers(given, delay_of=lambda e, k: None if down[k, e] else 0)
    np.testing.assert_allclose(stretch.power, expected, atol=1e-9)
    assert down.mean() == pytest.approx(0.3, abs=0.04)


def landings(kind, seed, steps):
    """Flows landed by each step on one link between flat costs, where every flow is 1 MW."""
    units = [{"id": "G0", "beta": 1, "start": 0}, {"id": "G1", "beta": 2, "start": 0}]
    units = [unit | {"min": -1e6, "max": 1e6} for unit in units]
    settings = {"delay": {"kind": kind, "max": 3}, "seed": seed, "steps": steps, "step_rate": 1}
    run = dermviz.simulate(scenario(demand=0, units=units, links=path(2), **settings))
    return np.diff(run.last.power[:, 0])


def test_a_fixed_delay_is_drawn_once_from_zero_to_the_bound():
    found = {tuple(landings("fixed", seed, 8)) for seed in range(40)}
    assert found == {(0,) * delay + (1,) * (8 - delay) for delay in range(4)}


def test_varying_delays_are_uniform_and_lose_nothing():
    landed = landings("varying", 0, 590)
    in_flight = np.cumsum(1 - landed)
    assert set(in_flight) == {0, 1, 2, 3}
    assert in_flight.mean() == pytest.approx(1.5, abs=0.15)
    assert np.mean(landed == 0) == pytest.approx(0.75**4, abs=0.05)


def test_a_seed_gives_the_same_run_and_another_seed_another():
    def powers(seed):
        return dermviz.simulate(mixed(seed=seed, loss=0.2, delay={"max": 3})).power

    assert powers(7) == powers(7) != powers(8)


@pytest.mark.parametrize("seed", range(150))
def test_balance_holds_under_any_options_and_events(seed):
    rng = np.random.default_rng(seed)
    time = pick(rng, "discrete", "discrete", "discrete", "continuous")
    rate = pick(rng, "auto", 0.5, 50 if time == "discrete" else 0.05)
    base = random_scenario(seed, steps=120, time=time, step_rate=rate, **random_options(rng))
    run = dermviz.simulate(random_events(rng, base, pick(rng, 0, 8), 20))
    rounding = 1e-13 * max(np.abs(each.extremes[:, :2]).max() for each in run.stretches)
    for stretch in run.stretches:
        demand = stretch.demand
        assert np.abs(stretch.supply.sum(axis=1) - demand).max() <= 20 * rounding
        assert np.isfinite(stretch.residual).all()
        assert (stretch.residual >= 0).all()
    assert run.balance_error <= 20 * rounding


def test_records_between_frames_miss_no_step():
    given = mixed(limits=PENALTY, step_rate=1.3, steps=3000)
    run, every_step = dermviz.simulate(given), oracles.reference_powers(given)
    outside = np.maximum(every_step - [80, 80, 80, 80, 12], [20, 20, 20, 20, 0] - every_step)
    assert len(run.last.steps) < 700
    assert run.worst_limit_excess == pytest.approx(outside.max())
    assert run.fastest_ramp == pytest.approx(np.abs(np.diff(every_step, axis=0)).max())
    first, last = run.last.steps[-2:]
    window = every_step[first + 1 : last + 1, :4]
    np.testing.assert_allclose(run.last.extremes[-1, :2, :4], [window.min(0), window.max(0)], 1e-6)


def test_a_saturated_node_caps_the_ramp():
    run = dermviz.simulate(scenario(node_map={"kind": "saturation", "level": 0.1}, step_rate=0.5))
    assert run.status == "converged"
    assert run.fastest_ramp == pytest.approx(0.5 * 0.1 * 2)


def test_a_multiplier_that_is_no_longer_needed_dies_away_to_exactly_zero():
    units = generators(6, start=50)
    units[0]["start"], units[1]["start"] = 90, 10
    run = dermviz.simulate(scenario(demand=300, units=units, steps=20_000))
    assert run.worst_limit_excess == 10
    assert not run.solver.stretches[-1].state.multiplier.any()
