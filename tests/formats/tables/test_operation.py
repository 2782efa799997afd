"""The columns of a table that say how its units are operated."""

import pytest
from pytest import approx

from dermviz.formats.asking.choices import Choices
from dermviz.formats.writing import write_scenario
from tests.formats.samples import read_one, said


def unit_of(headers, cells, *choices):
    table = f"id,beta,min,max,{headers}\nG1,20,10,200,{cells}\n"
    imported = read_one(table, demand=50, choices=Choices(choices))
    return imported.scenario.units[0], imported


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Name", "Mill Lane", "name", "Mill Lane"),
        ("Plant name", '"Mill\nLane"', "name", "Mill Lane"),
        ("Fuel type", "Lignite", "fuel", "Lignite"),
        ("CO₂", 0.9, "co2", 0.9),
        ("CO2 (kg/MWh)", 900, "co2", 0.9),
        ("Carbon intensity [gCO2eq/kWh]", 900, "co2", 0.9),
        ("Emission rate (lbs/MWh)", 2204.62262, "co2", 1),
        ("Start-up cost (k€)", 1.5, "start_cost", 1500),
        ("start_cost ($/MW)", 40, "start_cost", 8000),
        ("Start cost ($/start)", 40, "start_cost", 40),
        ("Min Up Time Hr", 8, "min_up", 8),
        ("Minimum down time (minutes)", 90, "min_down", 1.5),
        ("min_down (hours)", 3, "min_down", 3),
        ("Ramp down (MW/min)", 2, "ramp_down", 120),
        ("ramp_limit_down", 0.1, "ramp_down", 20),
        ("Import price (ct/kWh)", -3, "price", -30),
    ],
)
def test_a_column_is_read_in_its_unit(header, cell, field, value):
    unit, imported = unit_of(header, cell)
    assert getattr(unit, field) == approx(value) and "not used" not in said(imported)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("CO2", 900), ("CO2 (lb/MMBtu)", 118), ("Start cost (MMBtu)", 9), ("Fuel", 2), ("Min up", -1)],
)
def test_a_column_in_doubt_is_named_and_not_guessed(header, cell):
    unit, imported = unit_of(header, cell)
    assert unit == unit_of("note", "")[0] and header in imported.scenario.left_out[0]


def test_odd_headers_can_be_told():
    unit, _ = unit_of("Ausstoß,Anfahren", "900,7", "co2(g/kWh)=Ausstoß", "start_cost=Anfahren*100")
    assert (unit.co2, unit.start_cost) == (approx(0.9), 700)


@pytest.mark.parametrize(
    "table",
    [
        "id,min,max,price ($/kWh),export price\nGrid,-5,9,0.3,0.05\n",
        "id,min,max,beta,price,export_price\nGrid,-5,9,0,300,50\n",
        "id,min,max,buy price,sell price\nGrid,-5,9,300,50\n",
    ],
)
def test_a_connection_buys_at_one_price_and_sells_at_the_other(table):
    (unit,) = read_one(table, demand=1).scenario.units
    assert (unit.beta, unit.price, unit.export_price) == (0, 300, 50)


def test_a_written_table_reads_back():
    headers = "name,fuel,co2,buy price,sell price,start cost,min up,min down"
    unit, imported = unit_of(headers, "=Mill,gas,0.4,0,-2,900,3,2")
    assert read_one(write_scenario(imported.scenario, ".csv"), demand=50).scenario.units == (unit,)
