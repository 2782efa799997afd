"""The grid of a MATPOWER case, against PYPOWER's DC power flow, and in every format."""

import copy
from dataclasses import replace

import numpy as np
import pytest
from pypower import api as pypower
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.formats.grid import import_case
from dermviz.formats.link import decode_link, encode_link
from dermviz.formats.results import bus_prices_csv, flows_csv
from dermviz.formats.writing import write_scenario
from dermviz.model.caps import LOCAL, PAGE
from tests.builders import random_grid
from tests.formats.samples import CASE, read_one, said

BUS_TYPE, PG = 1, 1
BR_X, TAP, SHIFT, BR_STATUS, ANGMIN, ANGMAX, PF = 3, 8, 9, 10, 11, 12, 13


def awkward(case):
    """With another base, a tap, a shifter, a capacitor, a parallel line and a stopped one."""
    branch = np.vstack([case["branch"], case["branch"][[3, 5]]]).astype(float)
    branch[2, TAP], branch[4, SHIFT], branch[6, BR_X], branch[-1, BR_STATUS] = 0.9, -4, -0.01, 0
    return case | {"baseMVA": 250.0, "branch": branch}


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("change", [dict, awkward])
@pytest.mark.parametrize("name", ["case14", "case24_ieee_rts", "case39", "case118", "case300"])
def test_flows_agree_with_pypower(name, change):
    case = change(getattr(pypower, name)())
    run = dermviz.simulate(import_case(copy.deepcopy(case), name).scenario.replace(steps=40))
    case["gen"] = case["gen"].astype(float)
    case["gen"][:, PG] = list(run.power.values())
    solved, success = pypower.rundcpf(case, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    expected = solved["branch"][solved["branch"][:, BR_STATUS] > 0, PF]
    assert success and [line.flow for line in run.grid.lines] == approx(expected, abs=1e-6)


def test_parallel_lines_get_names_of_their_own():
    lines = dermviz.load("ieee118").grid.lines
    assert [line.id for line in lines if "42-49" in line.id] == ["42-49 (1)", "42-49 (2)"]


def test_shunts_are_load_at_their_buses():
    shunted = CASE.replace("50 10 0", "50 10 1.25").replace("70 20 0", "70 20 2")
    plain, imported = read_one(CASE, "case.m"), read_one(shunted, "case.m")
    assert "includes 3.25 MW drawn by shunts" in said(imported) and "shunts" not in said(plain)
    assert imported.scenario.demand == plain.scenario.demand + 3.25
    assert {51.25, 72} <= {bus.load for bus in imported.scenario.grid.buses}


def dc_opf(case):
    solved = pypower.rundcopf(copy.deepcopy(case), pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    assert solved["success"]
    return solved


def case9():
    case = pypower.case9()
    return case | {key: case[key].astype(float) for key in ("bus", "gen", "branch")}


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    ("row", "columns", "side"),
    [
        (7, {ANGMAX: 4}, 1),
        (8, {ANGMIN: -1, ANGMAX: 30, SHIFT: 1.5}, 0),
        (7, {ANGMIN: -0.5, BR_X: -0.02, TAP: 0.9}, 1),
    ],
)
def test_an_angle_limit_gives_the_flow_at_which_pypower_stops(row, columns, side):
    case = case9()
    case["branch"][row, list(columns)] = list(columns.values())
    scenario = import_case(case, "case9").scenario
    assert scenario.version == 3
    limit = scenario.grid.lines[row].flow_limits[side]
    assert limit == approx(dc_opf(case)["branch"][row, PF], abs=1e-3)
    for suffix in (".json", ".xlsx"):
        assert read_one(write_scenario(scenario, suffix), f"saved{suffix}").scenario == scenario


def test_angle_limits_that_no_rating_lets_bind_are_named_and_need_no_newer_format():
    case = case9()
    case["branch"][:, [ANGMIN, ANGMAX]] = -60, 60
    case["gencost"][:, 1] = 0  # Start-up costs would need format 3.
    imported = import_case(case, "case9")
    assert imported.scenario.version == 2 and "angle limits of 9 lines" in said(imported)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_several_reference_buses_are_named_as_they_raise_pypowers_cost():
    case = case9()
    assert "references" not in said(import_case(case, "case9"))
    case["bus"][2, BUS_TYPE] = 3
    imported = import_case(case, "case9")
    assert 'references: "1" and "3"' in said(imported).replace('", "', '" and "')
    assert dermviz.optimum(imported.scenario).cost < dc_opf(case)["f"] - 1


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("2 5 0.01 0.1", "1 2 0.01 0.1", 'bus "5" has no way to the rest'),
        ("2 5 0.01 0.1", "2 5 0.01 0", "has no reactance"),
        ("2 5 0.01 0.1", "2 5 0.01 NaN", "not a plain number"),
        ("mpc.baseMVA = 100;", "", "no baseMVA"),
    ],
)
def test_a_case_opens_without_a_grid_that_cannot_be_used(tmp_path, old, new, reason):
    (path := tmp_path / "case.m").write_text(CASE.replace(old, new))
    imported = read_one(path.read_bytes(), "case.m")
    assert imported.scenario.grid is None and reason in said(imported)
    assert dermviz.optimum(imported.scenario).price == approx(74 / 3)
    with pytest.raises(InputError, match=f"cannot be enforced.*{reason}"):
        dermviz.load(path, lines=True)


def test_a_grid_past_the_stated_size_is_left_out():
    imported = read_one(CASE, "case.m", caps=replace(LOCAL, buses=2))
    assert imported.scenario.grid is None and "buses is 3, and the limit is 2" in said(imported)
    assert PAGE.buses >= 3000


def test_lines_cannot_be_enforced_where_there_are_none():
    with pytest.raises(InputError, match="no grid"):
        dermviz.load("textbook", lines=True)


@pytest.mark.parametrize("seed", range(4))
def test_a_grid_comes_back_whole_from_a_file_a_workbook_and_a_link(seed):
    scenario = random_grid(seed).with_lines(seed % 2 == 0)
    for suffix in (".json", ".xlsx"):
        assert read_one(write_scenario(scenario, suffix), f"saved{suffix}").scenario == scenario
    assert decode_link(encode_link(scenario), PAGE).scenario == scenario


def test_names_of_buses_and_lines_stay_text():
    text = write_scenario(dermviz.load("three-bus"), ".json").decode()
    scenario = read_one(text.replace("North", "=1+1").replace('"East"', '"007"'), "a.json").scenario
    assert read_one(write_scenario(scenario, ".xlsx"), "a.xlsx").scenario == scenario
    run = dermviz.simulate(scenario)
    for table in (flows_csv(run), bus_prices_csv(run)):
        assert b"\n'=1+1" in table and b"\n=" not in table
