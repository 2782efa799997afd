"""Python's half of the rules that the browser has too. `both_languages.test.js` is the other."""

import json
import math
from pathlib import Path

import pytest

from dermviz import Scenario, optimum, simulate
from dermviz.formats.tables.delimited import write_delimited
from dermviz.model.day import Day
from dermviz.model.grid import Line
from dermviz.model.scale import scale_of

CASES = json.loads(Path(__file__).with_name("both_languages.json").read_text(encoding="utf-8"))
LEAST = {"demand": 1, "units": [{"id": "A", "gamma": 1}], "links": []}


def on_a_star(loads, **line):
    buses = [{"id": str(at), "load": load} for at, load in enumerate(loads)]
    spoke = {"source": "0", "reactance": 0.1} | line
    lines = [spoke | {"id": bus["id"], "target": bus["id"]} for bus in buses[1:]]
    return {"units": [{"gamma": 1, "bus": "0"}], "grid": {"buses": buses, "lines": lines}}


@pytest.mark.parametrize("case", CASES["bus_loads"])
def test_each_spoke_carries_the_load_of_its_bus(case):
    star = Scenario.from_data(LEAST | on_a_star(case["given"]) | {"demand": case["demand"]})
    assert [line.flow for line in simulate(star).grid.lines] == pytest.approx(case["drawn"][1:])


@pytest.mark.parametrize("case", CASES["line_limits"])
def test_a_lines_limit_each_way(case):
    line = Line(**{"id": "a", "source": "0", "target": "1", "reactance": 0.1} | case["line"])
    limits = -(case["back"] or math.inf), case["forth"] or math.inf
    assert line.flow_limits == pytest.approx(limits, abs=1e-3)


@pytest.mark.parametrize("case", CASES["versions"])
def test_the_oldest_version_is_written(case):
    changes = on_a_star([1, 0], **case["line"]) if "line" in case else case["changes"]
    assert Scenario.from_data(LEAST | changes).to_data()["version"] == case["version"]


@pytest.mark.parametrize("case", CASES["scales"])
def test_which_sites_read_in_kw(case):
    parts = {key: value for key, value in case.items() if key != "factor"}
    assert scale_of(Scenario.from_data(LEAST | parts)).factor == case["factor"]


@pytest.mark.parametrize("case", CASES["period_names"])
def test_the_names_of_periods(case):
    assert Day(profile=[1], **case["day"]).name_of(case["period"]).endswith(f"({case['name']})")


@pytest.mark.parametrize("case", CASES["costs"])
def test_the_cost_of_a_unit(case):
    alone = {"demand": case["power"], "units": [case["unit"] | {"min": 0, "max": 100}]}
    assert optimum(Scenario.from_data(LEAST | alone)).cost == pytest.approx(case["cost"])


@pytest.mark.parametrize("case", CASES["csv_cells"])
def test_text_stays_text_in_csv(case):
    assert write_delimited([[case["text"]]]).decode().rstrip() == case["written"]
