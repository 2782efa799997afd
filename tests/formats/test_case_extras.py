"""A case's names, fuels, areas and start-up data, and the profiles that use them."""

import io

import numpy as np
import pytest
from pytest import approx
from scipy.io import savemat

import dermviz
from dermviz.formats.matpower import case_from_text
from dermviz.model.caps import LOCAL
from dermviz.sources import read_source
from tests.formats.samples import CASE, read_one, said

NAMED = f"""{CASE}
mpc.gen = [mpc.gen; 2 0 0 0 0 1 100 0 40 0; 2 0 0 0 0 1 100 0 30 0];
mpc.gencost = [mpc.gencost; 2 0 0 3 0 0 0; 2 0 0 3 0 0 0];
mpc.gencost(1, 2) = 1500;
mpc.bus(3, 7) = 2;
mpc.bus_name = {{'Rivière'; "Mill" ; 'St John''s'}};
mpc.gen_name = {{
  'Old_1'  'ST' 'Coal'; % a remark
  'New_1', 'CC', 'NG'
  'Farm_1' 'PV' 'Solar';
  'Farm_2' 'PV' 'Solar';
}};
mpc.min_up = [8 2 0 0]';
"""


def as_mat_file(text):
    savemat(out := io.BytesIO(), {"mpc": case_from_text(text, LOCAL) | {"version": "2"}})
    return out.getvalue()


@pytest.mark.parametrize("content", [NAMED, NAMED.encode("cp1252"), as_mat_file(NAMED)], ids="abc")
def test_names_fuels_areas_and_starts_come_through(content):
    scenario = read_one(content, "case").scenario
    assert [(u.id, u.name, u.fuel, u.start_cost, u.min_up) for u in scenario.units] == [
        ("G1", "Old_1", "Coal", 1500, 8),
        ("G5", "New_1", "NG", 0, 2),
    ]
    buses = [(bus.name, bus.area) for bus in scenario.grid.buses]
    assert buses[1:] == [("Mill", "1"), ("St John's", "2")] and scenario.left_out == ()


def test_genfuel_comes_first_and_what_does_not_fit_is_named():
    more = "mpc.genfuel = {'coal', 'ng', 'solar', 'solar'}'; mpc.gen_name(1, :) = [];"
    imported = read_one(f"{NAMED}{more} mpc.gencost(:, 2) = unknown(1);", "case.m")
    found = [(unit.name, unit.fuel, unit.start_cost) for unit in imported.scenario.units]
    assert found == [(None, "coal", 0), (None, "ng", 0)] and "gen_name is left" in said(imported)
    assert "start-up costs are left out" in imported.scenario.left_out[0]


@pytest.fixture
def read(tmp_path):
    def read(profile):
        (tmp_path / "case.m").write_text(NAMED, "utf-8")
        (tmp_path / "day.csv").write_text(profile)
        return read_source(tmp_path / "case.m", profile=tmp_path / "day.csv")

    return read


@pytest.mark.parametrize("areas", ["1,2", "Area 1 (MW),Area 2 (MW)", "zone1 load,zone2 load"])
def test_a_profile_gives_each_area_its_load_and_brings_in_what_it_names(read, areas):
    imported = read(f"hour,{areas},Farm_2\n1,60,120,0\n2,240,40,15\n")
    scenario = imported.scenario
    assert scenario.day.areas == {"1": (0.5, 2), "2": (1.5, 0.5)}
    assert [unit.id for unit in scenario.units] == ["G1", "G5", "Farm_2"]
    assert scenario.units[2].available == (0, 0.5) and "bring them in" in said(imported)
    run = dermviz.simulate(scenario)
    # Worked by hand: the two share 180 and then 265 MW at one price.
    first = np.array([(180 + 20) / 3, (265 + 20) / 3])
    second = [180, 265] - first
    cost = 0.1 * first**2 + 10 * first + 0.05 * second**2 + 12 * second + 12
    assert run.status == "converged" and run.day.cost == approx(cost.sum(), rel=1e-6)


def test_columns_that_are_not_the_areas_are_only_added_up(read):
    scenario = read("hour,1,2,3\n1,60,100,20\n2,140,40,15\n").scenario
    assert scenario.day.areas == {} and "Loads by area are left out" in scenario.left_out[0]
