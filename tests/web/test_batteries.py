"""A saving takes a solve of the whole day, so it is made once, and only when it is asked for."""

import base64
import json

import pytest
from pytest import approx

from dermviz import report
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


def test_a_report_says_how_many_savings_it_had_no_time_for(ask, solves, monkeypatch):
    monkeypatch.setattr(report, "SAVINGS_SECONDS", 0)
    assert not ask("export", scenario=TWO, kind="report")["finished"]
    html = base64.b64decode(ask("export", scenario=TWO, kind="report")["content"]).decode()
    assert len(solves) == 1 and "Only 1 of the 2 savings have been worked out" in html
