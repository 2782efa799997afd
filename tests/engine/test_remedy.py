"""Remedies, and verdicts that the first release got wrong."""

import json

import pytest
from pytest import approx

import dermviz
from benchmarks.audit import audit, rates
from dermviz.search import remedy
from tests.builders import PENALTY, complete, generators, path, scenario

COARSE = {"kind": "uniform_quantizer", "resolution": 1}
CORNER = {"id": "G5", "curve": [[0, 0], [70, 70], [100, 1000]]}
CUT = {"step": 5, "kind": "cut", "source": "G0", "target": "G1"}


@pytest.mark.parametrize(
    ("settings", "changed"),
    [
        ({"steps": 5}, {"steps"}),
        ({"step_rate": 50, "delay": {"max": 4}}, {"step_rate"}),
        ({"step_rate": 1e-9}, {"step_rate"}),
        ({"links": []}, {"links"}),
        ({"size": 2, "links": path(2), "events": [CUT | {"step": 1}]}, {"events"}),
        ({"links": path(6), "events": [CUT]}, {"links"}),
        ({"loss": 1}, {"loss"}),
        ({"link_map": {"kind": "saturation"}}, {"link_map"}),
        ({"node_map": COARSE}, {"node_map"}),
        ({"limits": PENALTY, "units": [*generators(5), CORNER]}, {"limits"}),
        ({"links": path(3), "step_rate": 99, "momentum": 0.2}, {"links", "step_rate"}),
        ({"steps": 9, "link_map": COARSE, "loss": 0.2, "switching": 2}, {"steps", "link_map"}),
    ],
)
def test_the_remedy_converges_and_changes_only_what_it_must(settings, changed):
    given = scenario(**settings)
    found = dermviz.simulate(given).to_data()["remedy"]
    assert found["changes"].keys() == changed
    mended = dermviz.simulate(given.replace(**json.loads(json.dumps(found["changes"]))))
    assert mended.status == "converged"
    assert f"{mended.steps_to_settle:,} steps" in found["text"]


def test_it_joins_all_islands_with_as_few_links_as_can():
    found = dermviz.simulate(scenario(9, links=path(3))).remedy
    assert len(found.changes["links"]) == 2 + 6 and "joins all 7 islands" in found.text


def test_neither_a_verdict_nor_a_converged_run_waits_for_a_search(monkeypatch):
    monkeypatch.setattr(remedy, "search_remedy", pytest.fail)
    assert dermviz.simulate(scenario()).to_data()["remedy"] is None
    assert "ran away" in dermviz.simulate(scenario(step_rate=99)).explanation


def test_where_none_is_found_there_is_none(monkeypatch):
    monkeypatch.setattr(remedy, "BUDGET", 1e-6)
    assert dermviz.simulate(scenario(steps=5)).remedy is None


def test_a_slice_of_the_audit():
    found = rates([audit(seed) for seed in range(24)])
    assert {claim: failed for claim, (failed, *_) in found.items() if failed} == {}
    assert min(total for _, total, _ in found.values()) >= 5


def unit(number, beta, least, most, **more):
    return {"id": f"G{number}", "beta": beta, "min": least, "max": most} | more


def test_a_run_has_not_stalled_while_multipliers_build_up():
    units = [unit(0, 30, 10, 90), unit(1, 80, 5, 25), unit(2, 28, 10, 100), unit(3, 70, 75, 380)]
    trip = {"step": 1600, "kind": "trip", "unit": "G1"}
    run = dermviz.simulate(scenario(demand=270, units=units, links=path(4), events=[trip]))
    assert run.status == "stalled" and run.limit_violation < 0.01
    assert dermviz.simulate(run.scenario.replace(steps=20 * run.steps)).power == approx(run.power)


def test_a_tiny_unit_is_held_to_its_own_size():
    units = [unit(0, 77, 0, 0.006, gamma=4000), unit(1, 36, 0, 1300, gamma=0.006)]
    run = dermviz.simulate(scenario(demand=1200, units=units, links=path(2)))
    assert run.status == "converged" and run.power["G0"] == approx(0, abs=6e-6)


def test_a_multiplier_that_is_left_over_does_not_set_the_price():
    trip = {"step": 500, "kind": "trip", "unit": "G0"}
    units = [unit(0, 48, 0, 36), unit(1, 68, 9, 47)]
    run = dermviz.simulate(
        scenario(demand=22, units=units, links=path(2), momentum=0.9, events=[trip])
    )
    assert (run.status, run.price) == ("converged", approx(68, rel=1e-4))


def test_no_links_are_advised_on_a_complete_network():
    units = [unit(0, 20, 100, 1000, gamma=0.002), unit(1, 30, 50, 800, gamma=0.004)]
    units.append(unit(2, 40, 0, 0.001, gamma=30_000))
    run = dermviz.simulate(scenario(demand=1000, units=units, links=complete(3)))
    assert run.status == "unfinished" and run.remedy.text.startswith("Weight the links")


@pytest.mark.parametrize(
    ("name", "status", "changed"),
    [
        ("stalled-too-early", "stalled", {"links"}),
        ("limit-cycle-called-unfinished", "oscillating", {"limits"}),
        ("default-oscillates-switching", "converged", None),
        ("slow-kw-unit-complete-graph", "unfinished", {"links"}),
        ("near-an-end-at-mid-range", "unfinished", {"steps"}),
        ("cut-the-delay-does-not-help", "oscillating", {"step_rate"}),
        ("converged-outside-limit", "converged", None),
        ("converged-wrong-price-last-unit", "converged", None),
        ("fastest-diverges-on-other-seed", "converged", None),
    ],
)
def test_the_public_examples(cases, name, status, changed):
    run = dermviz.simulate(dermviz.load(cases / f"verdicts/{name}.json"))
    assert (run.status, run.remedy and set(run.remedy.changes)) == (status, changed)
    assert not any(guess in run.explanation for guess in ("dd links", "near an end", "cut the"))
    if status == "converged":
        low, high = run.last.reference.price_ranges[0]
        assert run.limit_violation < 6e-6 and 0.9999 * low <= run.price <= 1.0001 * high
    if status == "stalled":
        assert (round(run.cost, 2), run.limit_violation) == (11_571.59, approx(0, abs=0.01))
    if name.startswith("limit-cycle"):
        for steps in (5_000, 11_000, 100_000, 810_400):
            assert dermviz.simulate(run.scenario.replace(steps=steps)).status == "oscillating"
