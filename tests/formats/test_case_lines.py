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

PG, GS, BR_X, TAP, SHIFT, BR_STATUS, PF = 1, 4, 3, 8, 9, 10, 13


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
    case["bus"][:, GS] = 0
    run = dermviz.simulate(import_case(copy.deepcopy(case), name).scenario.replace(steps=40))
    case["gen"] = case["gen"].astype(float)
    case["gen"][:, PG] = list(run.power.values())
    solved, success = pypower.rundcpf(case, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    expected = solved["branch"][solved["branch"][:, BR_STATUS] > 0, PF]
    assert success and [line.flow for line in run.grid.lines] == approx(expected, abs=1e-6)


def test_parallel_lines_get_names_of_their_own():
    lines = dermviz.load("ieee118").grid.lines
    assert [line.id for line in lines if "42-49" in line.id] == ["42-49 (1)", "42-49 (2)"]


def test_the_shunts_that_are_left_out_are_added_up():
    shunted = CASE.replace("50 10 0", "50 10 1.25").replace("70 20 0", "70 20 2")
    assert "Shunts draw 3.25 MW more" in said(read_one(shunted, "case.m"))
    assert "Shunts" not in said(read_one(CASE, "case.m"))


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
