"""A saving takes a solve of the whole day, so it is made once, and only when it is asked for."""

import base64
import json

import pytest
from pytest import approx

from dermviz import report, simulate
from dermviz.report import preparation
from dermviz.studies.outages import screen
from dermviz.studies.savings import Savings
from dermviz.web import runs
from tests import oracles
from tests.kinds import KINDS

DAY = KINDS["day"]
BATTERY = DAY.units[-1]
TWO = DAY.replace(
    units=[*DAY.units, dict(BATTERY) | {"id": "Second", "capacity": BATTERY.capacity / 2}],
    links=[*DAY.links, {"source": DAY.units[0].id, "target": "Second"}],
)


@pytest.fixture
def solves(monkeypatch):
    """The batteries whose savings have been solved for, one in each slice."""
    solved, solve = [], Savings._saved_by
    monkeypatch.setattr(Savings, "_saved_by", lambda *its: solved.append(its[1]) or solve(*its))
    monkeypatch.setattr(runs, "SLICE_SECONDS", 0)
    return solved


def table(answer):
    return json.dumps(answer["children"]["batteries"])


def test_the_day_view_solves_no_savings_until_they_are_asked_for(ask, solves):
    before = table(ask("run", scenario=TWO, view="day"))
    assert solves == [] and "Work out" in before and "Saves" not in before
    assert "Only 1 of the 2 savings" in table(ask("savings", scenario=TWO))
    assert ask("savings", scenario=TWO)["finished"]
    after = table(ask("run", scenario=TWO, view="day", period=0))
    assert len(solves) == 2 and "Work out" not in after
    saved = oracles.solve_day(DAY).cost - oracles.solve_day(TWO).cost
    assert runs.savings_so_far(TWO).found[1] == ("Second", approx(saved, abs=0.01))
    assert f'"{saved:,.2f}"' in after


def report_of(ask, scenario):
    """Its text, and the number of slices that it took."""
    for slices in range(1, 100):
        if (answer := ask("export", scenario=scenario, kind="report"))["finished"]:
            return base64.b64decode(answer["content"]).decode(), slices
    raise TimeoutError


def test_a_report_says_which_studies_it_had_no_time_for(ask, solves, monkeypatch):
    monkeypatch.setattr(preparation, "STUDY_SECONDS", 0)
    html, _ = report_of(ask, TWO)
    assert len(solves) == 1 and "Only 1 of the 2 savings have been worked out" in html
    assert "This screening is partial: it covers 1 of" in html


def test_a_report_made_in_slices_is_the_one_made_at_once(ask, solves):
    swinging = TWO.replace(
        step_rate=500, steps=3000, events=[{"kind": "trip", "unit": "Second", "step": 50}]
    )
    html, slices = report_of(ask, swinging)
    assert slices > 5 and "Remedy: " in html
    is_the_same = html == report.render(simulate(swinging), screen(swinging))
    assert is_the_same
