"""Sheets of buses and lines in a workbook of the user's own."""

import math

import pytest
from pytest import approx

from dermviz.formats.asking.choices import choices_of
from dermviz.formats.reading import read
from tests.formats.samples import first_answer, read_one, said, upload, workbook

UNITS = [["name", "bus", "beta", "max"], ["Hydro", 1, 10, 400], ["Gas", 2, 30, 400]]
BUSES = [["bus", "load"], [1, 0], [2, 300]]


def opened(titles, cells, *columns, buses=BUSES, above=()):
    lines = [*above, ["from", "to", *titles], [1, 2, *cells]]
    content = workbook(Units=UNITS, Buses=buses, Lines=lines)
    return read_one(content, "grid.xlsx", choices=choices_of(columns))


AMPS = 120_000 / (math.sqrt(3) * 110)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        (["X (%)", "Rating (kVA)"], [20, 120_000]),
        (["x", "b", "Limit (p.u.)"], [0.2, 0.03, 1.2]),
        (["Susceptance", "Normal rating"], [5, 120]),
        (["x", "tap", "rateA", "status"], [0.25, 0.8, 120, "closed"]),
        (["X (Ω)", "Rating (A)", "kV"], [24.2, AMPS, 110]),
        (["X (ohm)", "Imax (kA)", "Voltage (V)"], [24.2, AMPS / 1000, 110_000]),
    ],
)
def test_a_line_in_any_units(titles, cells):
    (line,) = opened(titles, cells).scenario.grid.lines
    assert (line.reactance, line.limit) == approx((0.2, 120))


def test_a_stated_base_a_buses_voltage_and_radians():
    buses = [["bus", "load (p.u.)", "base kV"], [1, 0, 110], [2, 3, 110]]
    titles, cells = ["x (pu)", "rating (A)", "shift (rad)"], [0.1, AMPS, math.pi / 60]
    scenario = opened(titles, cells, buses=buses, above=[["Base: 50 MVA"]]).scenario
    (line,) = scenario.grid.lines
    # The base of the lines' sheet is the workbook's.
    assert (line.reactance, line.limit, line.shift, scenario.demand) == approx((0.2, 120, 3, 150))


@pytest.mark.parametrize(
    ("title", "cause"), [("Rating (bananas)", "is not known"), ("Summer MVA", "could be")]
)
def test_a_rating_in_doubt_leaves_the_grid_out_until_it_is_settled(title, cause):
    found = opened(["x", title], [0.2, 120])
    assert found.scenario.grid is None and cause in found.scenario.left_out[0]
    settled = opened(["x", title], [0.2, 120], *first_answer(found.no_grid))
    assert settled.scenario.grid.lines[0].limit == 120


def test_amps_without_a_voltage_take_a_factor():
    assert "needs a voltage" in opened(["x", "Rating (A)"], [0.2, 600]).no_grid
    found = opened(["x", "Rating (A)"], [0.2, 600], "Lines:limit(MW)=#4*0.2")
    assert found.scenario.grid.lines[0].limit == 120


def test_any_other_column_is_named_and_a_spare_bus_does_not_lose_the_grid():
    found = opened(["x", "rating", "Circuits"], [0.2, 120, 2], buses=[*BUSES, [3, 0]])
    assert found.scenario.left_out == ('Columns of lines not used: "Circuits".',)
    assert len(found.scenario.grid.buses) == 2 and 'no load are left out: "3"' in said(found)


def test_the_three_tables_may_be_files_of_their_own():
    tables = {"gen": UNITS, "bus": BUSES, "branch": [["from", "to", "x"], [1, 2, 0.1]]}
    files = [
        upload("\n".join(",".join(map(str, row)) for row in rows), f"{name}.csv")
        for name, rows in tables.items()
    ]
    scenario = read(files).scenario
    assert (scenario.demand, scenario.grid.lines[0].reactance) == (300, 0.1)
