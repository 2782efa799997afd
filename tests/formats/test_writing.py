import csv
import io
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import dermviz
from dermviz import InputError, Scenario
from dermviz.formats.writing import left_out, template, write_scenario
from tests.formats.samples import EVERYTHING, read_one

AWKWARD = [
    *("007", "1.0", "1e3", "=1+1", "'=1", "+1", "-", "@x", "#N/A", "# 1", "TRUE", "none", "a,b"),
    *('"', '" a "', " a", "a ", '="x"', "Total", "Demand", "id", "source", "step", "kind", "min"),
    *("<img src=x onerror=alert(1)>", "_x0041_", "_x000D_", "a\u2028b", "a\ufeffb", "---"),
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C"]), min_size=1, max_size=8
).filter(str.strip)
numbers = st.floats(0, 1e6)


def chain(ids, costs):
    return Scenario.from_data(
        {
            "demand": 0,
            "units": [
                {"id": id, "gamma": cost, "beta": -cost, "min": 0, "max": cost}
                for id, cost in zip(ids, costs, strict=False)
            ],
            "links": [{"source": a, "target": b} for a, b in pairwise(ids)],
        }
    )


def reread(scenario, extension, **options):
    return read_one(write_scenario(scenario, extension), f"a{extension}", **options).scenario


@pytest.mark.parametrize("extension", [".json", ".xlsx"])
@pytest.mark.parametrize(
    "scenario",
    [EVERYTHING, EVERYTHING.replace(links=[], events=[]), chain(AWKWARD, range(99))],
    ids=["everything", "no links", "awkward names"],
)
def test_a_scenario_loads_back_whole(scenario, extension):
    assert reread(scenario, extension) == scenario
    assert left_out(extension) is None


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.lists(names, min_size=1, max_size=4, unique=True), st.lists(numbers, min_size=4))
def test_any_names_and_numbers_survive(ids, costs):
    scenario = chain(ids, costs)
    assert reread(scenario, ".json") == reread(scenario, ".xlsx") == scenario
    for extension in (".csv", ".tsv", ".graphml"):
        assert reread(scenario, extension, demand=0).units == scenario.units


@pytest.mark.parametrize("extension", [".csv", ".tsv"])
def test_a_table_keeps_the_units(extension):
    expected = tuple(unit.model_copy(update={"position": None}) for unit in EVERYTHING.units)
    assert reread(EVERYTHING, extension, demand=100).units == expected
    assert "links" in left_out(extension)


def test_graphml_keeps_the_fleet_and_its_links():
    back = reread(EVERYTHING, ".graphml")
    assert (back.units, back.links) == (EVERYTHING.units, EVERYTHING.links)
    assert back.demand == EVERYTHING.demand
    graph = nx.read_graphml(io.BytesIO(write_scenario(EVERYTHING, ".graphml")))
    assert graph.edges["007", "=1+1"]["weight"] == 1 / 7


def test_no_name_becomes_a_formula():
    scenario = chain(AWKWARD, range(99)).replace(name="=1+1")
    book = load_workbook(io.BytesIO(write_scenario(scenario, ".xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["Units"]["A5"].value == "=1+1"
    rows = csv.reader(io.StringIO(write_scenario(scenario, ".csv").decode("utf-8-sig")))
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_the_template_runs(extension):
    run = dermviz.simulate(read_one(template(extension), demand=200).scenario)
    assert run.status == "converged"
    assert min(run.power.values()) > 1


def test_an_unknown_extension_lists_the_known_ones():
    with pytest.raises(InputError, match=r"\.json, \.xlsx"):
        write_scenario(EVERYTHING, ".pdf")


@pytest.mark.parametrize("name", ["x;=4+4", "x;=4+4;", 'x; "@a', " =4+4", "x;'=4"])
def test_no_part_of_a_name_is_a_formula_whatever_a_spreadsheet_splits_on(name):
    fleet = {"demand": 1, "units": [{"id": name, "gamma": 1}], "links": []}
    written = write_scenario(Scenario.from_data(fleet), ".csv")
    for separator in ",;\t":
        rows = csv.reader(written.decode().splitlines(), delimiter=separator)
        assert not any(cell.lstrip(' "').startswith(("=", "@")) for row in rows for cell in row)
    assert read_one(written, demand=1).scenario.units[0].id == name
