import numpy as np
import pytest
from pytest import approx

from dermviz import load, simulate
from dermviz.report.event_table import events_table
from tests import builders, oracles


def only_row(scenario):
    table = events_table(simulate(scenario))
    (row,) = table.rows
    return {title.replace("\n", " "): cell for title, cell in zip(table.header, row, strict=True)}


def moved(scenario):
    lines = only_row(scenario)["Moved most (MW supplied)"].split("\n")
    return {name: float(move) for name, move in (line.rsplit(" ", 1) for line in lines)}


@pytest.mark.parametrize("enforce", [True, False])
def test_a_line_that_an_event_overloads_is_in_the_row(enforce):
    calm = load("pjm5", lines=enforce).replace(demand=550)
    opened = calm.replace(events=[{"step": 20_000, "kind": "open", "line": "A-E"}])
    flows = oracles.dc_flows(calm, oracles.solve(calm.units, 550).power, without=["A-E"])
    limits = [line.limit or np.inf for line in calm.grid.lines if line.id != "A-E"]
    over = (np.abs(flows) - limits).max()
    assert over > 300
    assert float(only_row(opened)["Line past its limit (MW)"]) == approx(over, abs=0.02)


def test_moves_are_those_of_supply_so_that_they_add_up_to_the_change_of_demand():
    battery = {"id": "G5", "role": "battery", "gamma": 0.05, "beta": -10, "min": 0, "max": 60}
    units = [*builders.generators(5), battery]
    rise = {"step": 20_000, "kind": "demand", "value": 290}
    scenario = builders.scenario(units=units, demand=250, events=[rise])
    was, now = (oracles.solve(scenario.units, demand).power for demand in (250, 290))
    moves = moved(scenario)
    assert now["G5"] < was["G5"] and moves["G5"] == approx(was["G5"] - now["G5"], abs=0.02)
    assert len(moves) == 6 and sum(moves.values()) == approx(40, abs=0.05)


def test_the_small_moves_of_a_large_fleet_share_a_line():
    rise = {"step": 20_000, "kind": "demand", "value": 560}
    moves = moved(builders.scenario(10, demand=500, events=[rise]))
    assert "4 other units" in moves and sum(moves.values()) == approx(60, abs=0.05)
