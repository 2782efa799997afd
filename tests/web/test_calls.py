"""The server's answers, asked for as the browser asks."""

import base64

import numpy as np
import pytest

import dermviz
from dermviz.presets.lessons import lessons
from dermviz.web.page import CALLS
from tests import builders


def frames(answer, name):
    packed = answer["playback"][name]
    values = np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])
    return values.reshape(len(answer["playback"]["steps"]), -1)


def test_the_page_has_the_promised_ids(client):
    layout = client.get("/_dash-layout").text
    names = "preset network units step-rate verdict bounds chart-power chart-residual upload"
    assert [name for name in names.split() if f'"id":"{name}"' not in layout] == []


@pytest.mark.parametrize("view", ["run", "prices", "dispatch", "events"])
def test_any_valid_scenario_can_be_shown(ask, view):
    for seed in range(12):
        options = builders.random_options(np.random.default_rng(seed))
        # Every third run diverges, and the first has no steps at all.
        rate = {"step_rate": 1e6} if seed % 3 == 2 else {}
        scenario = builders.random_scenario(seed, **options | rate | {"steps": 40 * seed})
        answer = ask("run", scenario=scenario, view=view, log_steps=bool(seed % 2))
        assert answer.get("status") == dermviz.simulate(scenario).status, answer


def test_only_the_open_view_is_computed(ask):
    scenario = dermviz.load("starter")
    assert set(ask("run", scenario=scenario, view="run")["figures"]) == {"power", "residual"}
    assert "figures" not in ask("run", scenario=scenario, view="units")


def test_playback_shows_levels_flows_and_the_links_that_are_up(ask):
    units = [
        {"id": "dear", "gamma": 0.1, "beta": 9, "min": 0, "max": 100, "start": 75},
        {"id": "cheap", "gamma": 0.1, "beta": 1, "min": 0, "max": 100, "start": 25},
        {"id": "store", "role": "battery", "gamma": 0.1, "beta": -9, "min": -10, "max": 30},
    ]
    units[2]["start"] = 0
    links = [{"source": "dear", "target": "cheap"}, {"source": "cheap", "target": "store"}]
    trip = {"step": 4, "kind": "trip", "unit": "store"}
    scenario = {"demand": 100, "units": units, "links": links, "switching": 2, "steps": 6}
    answer = ask("run", scenario=scenario | {"events": [trip]})
    absent, level, flow = -128, frames(answer, "level"), frames(answer, "flow")
    assert frames(answer, "power")[0].tolist() == [75, 25, 0]
    assert level[0].tolist() == [75, 25, 25] and level[-1, 2] == absent
    assert flow[0].tolist() == [-100, absent], "the dear source hands power over"
    assert flow[1, 0] == absent != flow[1, 1]
    assert len(answer["bounds"]) == 2
    assert [each["weak_links"] for each in answer["structures"]] == [[0, 1], [0]]


def test_an_invalid_scenario_still_has_its_structure(ask):
    draft = {"demand": "?", "units": builders.generators(4), "links": builders.path(3)}
    answer = ask("run", scenario=draft)
    assert "demand must be a number" in answer["error"]
    assert answer["structure"] == {
        "lambda_2": "0",
        "islands": 2,
        "cut_off": [3],
        "weak_units": [1],
        "weak_links": [0, 1],
    }


def test_the_dispatch_says_which_units_sit_at_a_limit(ask):
    limits = [(0, 10), (30, 90), (5, 5), (0, 90), (0, 90)]
    units = [
        {"id": f"G{n}", "gamma": 0.1, "beta": 1, "min": low, "max": high}
        for n, (low, high) in enumerate(limits)
    ]
    events = [{"step": 1, "kind": "trip", "unit": "G4"}]
    scenario = {"demand": 65, "units": units, "links": builders.ring(5), "events": events}
    rows = ask("run", scenario=scenario, view="dispatch")["dispatch"]
    assert [row["state"] for row in rows] == ["at max", "at min", "fixed", "free", "tripped"]
    assert [row["optimal"] for row in rows] == pytest.approx([10, 30, 5, 20, 0])


def test_growing_a_fleet_keeps_its_demand_feasible(ask):
    request = {"change": "wiring", "units": builders.generators(2), "links": [], "demand": 100}
    answer = ask("reshape", **request, kind="ring", size=40)
    assert "to suit 40 units" in answer["notice"]
    assert dermviz.simulate(dermviz.Scenario.from_data(answer["parts"])).status == "converged"


def test_every_lesson_opens(ask):
    for slug, lesson in lessons().items():
        answer = ask("lesson", slug=slug)
        assert answer["title"] == lesson.title
        assert all("position" in unit for unit in answer["scenario"]["units"])


@pytest.mark.parametrize("name", CALLS)
def test_nonsense_gets_a_reason_and_not_a_crash(ask, name, caplog):
    for request in ({}, {"scenario": 5}, {"scenario": {"units": [[]], "links": None}, "kind": 1}):
        assert ask(name, **request)["error"]
    assert caplog.records == []


@pytest.mark.parametrize("seed", range(20))
def test_the_exchanges_of_a_close_up_add_up_to_each_steps_change_of_power(ask, seed):
    rng = np.random.default_rng(seed)
    options = builders.random_options(rng) | {"momentum": 0}
    if seed % 2:
        options |= {"limits": {"kind": "hard"}, "momentum": 0.5}
    scenario = builders.random_scenario(seed, steps=900, **options)
    answer = ask("closeup", scenario=scenario, step=12, stretch=0)

    def rows(packed):
        values = np.frombuffer(base64.b64decode(packed["bdata"]), "<f4")
        return values.reshape(answer["last"] - answer["first"] + 1, -1).astype(float)

    supply = rows(answer["power"]) * [unit.sign for unit in scenario.units]
    flows, delays = map(rows, answer["exchanges"][-2:])
    landed = np.zeros((len(supply) + scenario.delay.max, supply.shape[1]))
    for step, link in np.argwhere(delays >= 0):
        np.add.at(
            landed[step + int(delays[step, link])],
            answer["ends"][link],
            flows[step, link] * np.array([1, -1]),
        )
    shown = answer["shown"] - answer["first"]
    assert np.diff(supply, axis=0)[shown:] == pytest.approx(
        landed[shown : len(supply) - 1], abs=2e-4
    )
    exact = dermviz.simulate(scenario.replace(steps=12)).last.supply[-1]
    assert supply[12 - answer["first"]] == pytest.approx(exact, abs=1e-4)
