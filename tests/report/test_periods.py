"""A schedule is named by its length, and its hours follow the clock, wherever it is shown."""

import csv
import io
import re

import pytest
from pytest import approx

from dermviz import simulate
from dermviz.formats.results import python_snippet, schedule_csv
from dermviz.model.omissions import OF_SOURCE
from dermviz.report import render, tables
from dermviz.studies.outages import screen
from dermviz.web.panels import verdict
from tests import oracles
from tests.kinds import KINDS

WEEK = KINDS["grid and day"].replace(day={"hours": 56, "start": "06:00", "profile": [0.6, 1, 0.8]})


@pytest.fixture(scope="module")
def week():
    return simulate(WEEK)


def prose(html):
    return re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", html)


def test_a_week_is_never_called_a_day(week):
    text = prose(render(week, screen(WEEK)))
    assert f"{week.day.cost:,.2f} $ for the week" in text
    assert re.findall(r".{0,40}\bday\b.{0,40}", text, re.IGNORECASE) == []
    assert verdict.slots(week)["cost_title"] == "Cost of the week"


def test_the_script_prints_the_cost_of_all_periods(capsys):
    exec(python_snippet(WEEK), {})
    (cost,) = re.findall(r"(\S+) \$ for the week", capsys.readouterr().out)
    assert float(cost) == approx(oracles.solve_day(WEEK).cost, rel=1e-5)


def test_the_hours_of_a_schedule_begin_at_its_start(week):
    rows = csv.DictReader(io.StringIO(schedule_csv(week).decode()))
    assert [float(row["from hour"]) for row in rows] == [6, 62, 118]
    schedule = next(each for each in tables.day_tables(week) if each.title == "Schedule")
    assert [row[1] for row in schedule.rows] == ["6", "62", "118"]


def test_a_saving_is_a_bare_number_with_its_unit_in_the_header():
    scenario = KINDS["day"]
    without = scenario.model_copy(update={"units": scenario.units[:3]})
    saved = oracles.solve_day(without).cost - oracles.solve_day(scenario).cost
    table = next(e for e in tables.day_tables(simulate(scenario)) if e.title == "Batteries")
    assert table.header[1] == "Saves\n($)"
    assert float(table.rows[0][1]) == approx(saved, abs=0.01)


def test_the_report_lists_what_an_import_left_out_once():
    imported = KINDS["plain"].replace(
        description=f"Mine.\n{OF_SOURCE}2 <b>DC lines</b> are unused."
    )
    html = render(simulate(imported), None)
    assert "<li>2 &lt;b&gt;DC lines&lt;/b&gt; are unused.</li>" in html
    assert html.count("DC lines") == 1 and "Mine." in html
