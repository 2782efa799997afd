import csv
from pathlib import Path

import pytest
from pytest import approx

from tests.kinds import KINDS, least_cost


def test_compare_leads_with_the_answer(dermviz):
    dermviz("convert", "three-bus", "low.json", "--demand", 150)
    out = dermviz("compare", "three-bus", "low.json").out
    assert out.startswith("The change saves 3,900.00 $/h (72.2%).")
    assert "demand from 300 MW to 150 MW" in out and "North-South  clears" in out
    back = dermviz("compare", "low.json", "three-bus", "--central").out
    assert "costs 3,900.00 $/h more" in back and "fills" in back and "Solved centrally" in back


def test_options_apply_to_both_sides(dermviz, saved):
    ignoring = saved(KINDS["grid and day"].with_lines(False))
    found = dermviz("compare", ignoring, ignoring, "--lines", "--json").json()
    assert found["before"]["cost"] == approx(3 * least_cost(KINDS["grid and day"]), rel=1e-5)
    assert found["saving"] == found["after"]["emissions"] == 0
    assert [unit["change"] for unit in found["units"]] == [0] * 4


def test_vary_takes_negative_values_among_options(dermviz):
    arguments = ("units.Hydro.beta", "-5", "--central", "-1e1", "-50%", "--json")
    rows = dermviz("vary", "three-bus", *arguments).json()["rows"]
    assert [row["value"] for row in rows] == [-5, -10, 5]
    assert [row["cost"] for row in rows] == approx([2700, 1800, 4500])


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_scenario_has_its_tables(dermviz, saved, kind):
    path, cost = saved(KINDS[kind]), least_cost(KINDS[kind]) * KINDS[kind].periods
    for command in (("compare", path), ("vary", "demand", 180, 999), ("totals",)):
        told = dermviz(command[0], path, *command[1:], "--central")
        assert told.code == 0 and f"{cost:,.2f}" in told.out and "Solved centrally" in told.out


def test_place_names_the_best_bus_and_what_it_assumed(dermviz, saved):
    told = dermviz("place", saved(KINDS["grid and day"]), "--battery", 10)
    assert told.out.startswith("Battery saves most at bus Town: ")
    assert "10 MW and 40 MWh" in told.err


def test_totals_are_written_with_what_they_rest_on(dermviz):
    options = [word for by in ("unit", "bus", "line") for word in (f"--by-{by}", f"{by}.csv")]
    assert dermviz("totals", "three-bus", "--central", *options).code == 0
    for by, column, due in (
        ("unit", "revenue ($)", [1800, 3600]),
        ("bus", "highest price ($/MWh)", [10, 30, 50]),
        ("line", "congestion rent ($)", [0, 9600, 0]),
    ):
        rows = list(csv.DictReader(Path(f"{by}.csv").read_text().splitlines()))
        assert [float(row[column]) for row in rows] == approx(due, abs=1e-3)
        assert rows[0]["figures of"] == "central optimum"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("compare starter startr", "After: There is no file or preset"),
        ("vary starter demand 100 --jsn", 'no option "--jsn"'),
        ("place three-bus", "Either name a unit"),
        ("place three-bus --battery 5", "only over a day"),
        ("place three-bus Gas --bus Sout", 'Did you mean "South"?'),
        ("place microgrid Battery", "no grid"),
        ("totals starter --by-unit a.csv --by-line b.csv", "no grid"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(dermviz, arguments, words):
    told = dermviz(*arguments.split())
    assert (told.code, told.out) == (2, "") and words in told.err
    assert not list(Path().iterdir())
