"""Each verdict, and each finding that an explanation can state."""

import numpy as np
import pytest

import dermviz
from tests.builders import PENALTY, generators, path, random_scenario, scenario

FREE = generators(6, min=None, max=None)
SOFT = {"limits": PENALTY}
CORNER = {"id": "G5", "curve": [[0, 0], [70, 70], [100, 1000]]}
FLAT = [{"id": f"G{i}", "beta": beta, "min": 0, "max": 100} for i, beta in enumerate((10, 1000))]
PAIR = {"units": FLAT, "links": path(2), "demand": 99.9}
SIGN, COARSE = {"kind": "sign"}, {"kind": "uniform_quantizer", "resolution": 1}
TRIP = {"step": 9, "kind": "trip", "unit": "G0"}

VERDICTS = {
    "converged": [
        ({}, "within every limit"),
        ({"size": 1, "links": []}, "single unit"),
        ({"demand": 300, "events": [TRIP]}, "after the last event"),
        (SOFT | {"demand": 300}, "cheapest way to meet the demand."),
        (SOFT, "settles 0.343 MW outside a limit"),
        ({"limits": {"kind": "softplus"}}, "away from their limits"),
        (SOFT | {"link_map": SIGN}, "All prices agree"),
        ({"step_rate": 1e-3}, "All prices agree"),
        ({"loss": 0.99}, "All prices agree"),
        ({"switching": 500}, "All prices agree"),
        ({"momentum": 0.999}, "All prices agree"),
    ],
    "stalled": [
        ({"links": path(5)}, '2 islands, which cannot trade power ("G5" is cut off)'),
        ({"links": []}, "6 islands"),
        ({"loss": 1}, "every message is lost"),
        ({"link_map": {"kind": "saturation"}}, "above the saturation level of 1 $/MWh"),
        ({"link_map": {"kind": "log_quantizer", "resolution": 0.5}}, "one bin"),
        (SOFT | {"link_map": COARSE}, "1 $/MWh bin"),
        ({"node_map": COARSE}, "rounds every gap in price to 0"),
    ],
    "unfinished": [
        ({"steps": 5}, "Not settled after 5 steps"),
        ({"steps": 500, "step_rate": 1e-6}, "prices differ by up to 1.7 $/MWh"),
        ({"steps": 3, "links": path(5)}, "is split into 2 islands"),
        ({"steps": 3, "step_rate": 20}, "4.92 × the safe bound"),
        (PAIR | {"demand": 100.001, "steps": 5000}, "prices differ by up to 0 "),
    ],
    "oscillating": [
        (SOFT | {"step_rate": 4}, "3.78 × the safe bound"),
        (SOFT | {"node_map": SIGN, "step_rate": 0.5}, "keep swinging, by up to 0.4"),
        ({"link_map": {"kind": "uniform_quantizer"}}, "keep swinging"),
        (SOFT | {"units": [*generators(5), CORNER]}, "keep swinging"),
    ],
    "diverged": [
        ({"step_rate": 100}, "24.6 × the safe bound"),
        ({"step_rate": 5, "delay": {"max": 9}}, "23.4 × the safe bound"),
        ({"step_rate": 7.6, "units": FREE, "steps": 110}, "1.12 × the safe bound"),
        ({"step_rate": 1e12}, "ran away"),
        (SOFT | {"momentum": 0.95, "delay": {"max": 1}, "step_rate": 0.3}, "ran away"),
        ({"step_rate": 20, "node_map": SIGN}, "ran away"),
        (PAIR | {"limits": {"kind": "softplus", "epsilon": 1}}, "drift without end"),
    ],
}


@pytest.mark.parametrize(
    ("status", "settings", "words"),
    [(status, *case) for status, cases in VERDICTS.items() for case in cases],
)
def test_verdict_and_cause(status, settings, words):
    run = dermviz.simulate(scenario(**settings))
    assert run.status == status, run.explanation
    assert words in run.explanation


def test_the_swing_that_is_stated_is_that_of_the_run():
    run = dermviz.simulate(scenario(step_rate=4, steps=500, **SOFT))
    swing = np.ptp(run.last.power[251:], axis=0).max()
    assert f"by up to {swing:.3g} MW" in run.explanation


def test_a_swing_that_hides_a_slow_approach_is_not_final():
    given = random_scenario(1402, 6)
    run = dermviz.simulate(given.replace(step_rate=1.2 * dermviz.bounds(given).safe))
    assert run.status == "converged"


def test_bursts_of_chatter_are_recognised_long_before_the_cap():
    run = dermviz.simulate(random_scenario(16, 4, False, link_map={"kind": "log_quantizer"}))
    assert run.status == "oscillating"
    assert run.steps < run.step_cap / 20


def test_a_saturated_link_has_not_stalled_while_a_multiplier_brings_a_price_back():
    units = [FLAT[0] | {"beta": 500, "start": 50.1}, FLAT[1] | {"start": -0.1}]
    given = scenario(demand=50, units=units, links=path(2), link_map={"kind": "saturation"})
    assert dermviz.simulate(given).limit_violation < 0.01


def test_a_sign_node_map_is_faster_at_first_and_its_floor_shrinks_with_the_rate():
    def residual(rate, **settings):
        return dermviz.simulate(
            scenario(units=FREE, step_rate=rate, steps=500, **settings)
        ).last.residual

    signed = residual(1, node_map=SIGN)
    assert (signed > 0.01).sum() < (residual(1) > 0.01).sum() / 2
    assert 0 < residual(0.25, node_map=SIGN)[-1] < signed[-1] / 10


@pytest.mark.parametrize(("start", "claim"), [(0, "happens to be optimal"), (5, "stopped short")])
def test_an_island_that_costs_nothing_is_told_from_one_that_does(start, claim):
    dear = {"id": "dear", "beta": 99, "min": 0, "max": 5, "start": start}
    run = dermviz.simulate(
        scenario(2, units=[*generators(2), dear], links=path(2), demand=140 + start)
    )
    assert run.status == "stalled"
    assert claim in run.explanation
