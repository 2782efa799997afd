"""A day on the command line, and in the files that it writes."""

import csv
from pathlib import Path

from openpyxl import load_workbook
from pytest import approx

from dermviz import load
from tests import oracles


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_the_schedule_is_printed_and_written(dermviz):
    files = "--schedule", "day.csv", "--dispatch", "units.csv", "--trajectories", "steps.csv"
    data = dermviz("run", "microgrid", "--json", *files).json()
    best, day = oracles.solve_day(load("microgrid")), data["day"]
    assert list(day) == ["cost", "prices", "power", "stored", "on"]
    assert (day["cost"], data["cost"] * 24) == approx((best.cost, best.cost), rel=1e-6)
    assert day["prices"] == approx(best.prices, abs=0.01)
    schedule = rows_of("day.csv")
    assert [float(row["Gas power (MW)"]) for row in schedule] == approx(best.power["Gas"], abs=0.01)
    assert [float(row["Battery stored (MWh)"]) for row in schedule] == day["stored"]["Battery"]
    solar = [row for row in rows_of("units.csv") if row["id"] == "Solar"]
    assert [(row["period"], row["max (MW)"]) for row in solar[::12]] == [
        ("1", "0.0"),
        ("13", "9.0"),
    ]
    assert "period 19" in next(iter(rows_of("steps.csv")[0]))
    printed = dermviz("run", "microgrid").out
    assert "8,542.64 $ for the day" in printed and " 586.54 " in printed and "Schedule" in printed


def test_a_workbook_holds_the_schedule_and_opens_as_its_scenario(dermviz):
    assert dermviz("run", "duck-curve", "--schedule", "day.xlsx", "--flows", "f.csv").code == 0
    assert load_workbook("day.xlsx")["Schedule"].max_row == 25
    assert load("day.xlsx") == load("duck-curve")
    assert len(rows_of("f.csv")) == 24 * 46


def test_a_profile_makes_any_source_a_day(dermviz):
    Path("load.csv").write_text("hour,load\n1,600\n2,850\n")
    assert dermviz("convert", "textbook", "day.json", "--profile", "load.csv").code == 0
    assert dermviz("run", "day.json", "--json").json()["day"]["prices"][1] == approx(
        9.148, abs=1e-3
    )
    screened = dermviz("outages", "textbook", "--profile", "load.csv")
    assert "only at period 2 (hour 1 to 2)" in " ".join(screened.out.split())
    assert dermviz("report", "day.json", "day.html").code == 0
    assert "Supply against demand" in Path("day.html").read_text()
    refused = dermviz("run", "textbook", "--schedule", "none.csv")
    assert refused.code == 2 and "no day" in refused.err and not Path("none.csv").exists()


def test_commit_says_that_it_is_central_and_gives_its_gap(dermviz):
    outcome = dermviz("run", "island", "--commit", "--json")
    assert "solved centrally, as a MILP; its gap to the cheapest possible is" in outcome.err
    assert set(outcome.json()["day"]["on"]) == {"Combined cycle", "Gas turbine", "Diesel"}
