"""Tariffs, schedules, carbon and areas in the studies, tables, charts and exports.

The answers are worked by hand. In two periods of 2 h the site draws 5 and 10 MW. In the first,
the sun gives 6 of its 8 MW, of which 1 is sold. In the second it gives 2, gas 3 and the grid 5.
"""

import csv
import io

import pytest
from pytest import approx

import dermviz
from dermviz.figures.day_charts import day_figures
from dermviz.figures.run_charts import power_figure
from dermviz.figures.style import FUEL_COLOURS
from dermviz.formats.results import dispatch_csv, schedule_csv
from dermviz.report import tables
from dermviz.report.outage_tables import outage_tables
from dermviz.studies import planning
from dermviz.studies.differences import differences
from dermviz.studies.events import assumptions
from dermviz.studies.outages import screen
from dermviz.studies.snapshot import snapshot
from tests.figures.test_day_charts import numbers


def site(size=1, **connection):
    """`size` multiplies every power, and so every cost."""
    grid = {"id": "Grid", "min": -size, "max": 10 * size, "price": [50, 200], "export_price": 10}
    gas = {"id": "G2", "name": "Old mill", "fuel": "CCGT", "beta": 100, "alpha": 7 * size}
    gas |= {"min": 0, "max": 3 * size, "co2": 0.4, "on": [False, True], "start_cost": 30 * size}
    sun = {"id": "Roof", "fuel": "PV", "min": 0, "max": 8 * size, "available": [1, 0.25]}
    units = [grid | {"co2": 0.5} | connection, gas, sun]
    return dermviz.load(
        {
            "demand": 10 * size,
            "carbon_price": 20,
            "limits": {"kind": "hard"},
            "day": {"hours": 2, "profile": [0.5, 1]},
            "units": units,
            "links": [{"source": units[n - 1]["id"], "target": units[n]["id"]} for n in range(3)],
        }
    )


def with_areas():
    """All units are in the west. The east has a half, then three quarters, of the load."""
    buses = [{"id": "W", "load": 1, "area": "West"}, {"id": "E", "load": 1, "area": "East"}]
    lines = [{"id": "WE", "source": "W", "target": "E", "reactance": 0.1}]
    return site().replace(
        units=[dict(unit) | {"bus": "W"} for unit in site().units],
        grid={"buses": buses, "lines": lines},
        day={"hours": 2, "profile": [0.5, 1], "areas": {"East": [1, 3]}},
    )


def columns(content):
    rows = [*csv.DictReader(io.StringIO(content.decode("utf-8-sig")))]
    return {name: [row[name] for row in rows] for name in rows[0]}


def test_the_peak_is_screened_at_its_own_prices_and_without_the_start():
    found = screen(site())
    # Gas costs 7 + 3 · 108 $/h, and the grid's 3 MW more would cost 210 $/MWh.
    assert found.units[1].extra_cost == approx(3 * 210 - 331)
    assert found.units[1].cost == approx(8 * 210)
    assert "Start-up costs are left out" in found.note
    assert "Old mill" in [row[0] for row in outage_tables(found)[0].rows]


def test_a_unit_that_is_off_at_the_peak_costs_nothing_and_cannot_help():
    off = site().replace(day={"hours": 2, "profile": [1, 0.5]})
    peak, note = snapshot(off)
    assert dermviz.optimum(peak).cost == approx(2 * 60)
    assert screen(off).units[0].shortfall == approx(2)
    assert "stay off" in note


def test_a_site_that_sells_above_its_buying_price_may_buy_after_an_outage():
    selling = site(export_price=80).replace(day={"hours": 2, "profile": [0.5, 0.2]})
    without_sun = screen(selling).units[2]
    assert (without_sun.cost, without_sun.extra_cost) == approx((5 * 60, 5 * 60 + 80))


def test_the_peak_has_the_loads_of_its_areas():
    assert screen(with_areas()).lines[0].flow == approx(7.5)


def test_other_periods_carry_areas_prices_and_schedules():
    finer = planning.with_periods(with_areas(), 1, 4)
    assert finer.day.areas == {"East": (1, 1, 3, 3)}
    assert finer.units[0].price == (50, 50, 200, 200)
    assert finer.units[1].on == (False, False, True, True)


def test_a_day_that_is_planned_again_keeps_the_periods_of_its_prices():
    prices = tuple(range(48))
    alone = site().replace(day=None, links=[], units=[{"id": "Grid", "max": 10, "price": prices}])
    assert planning.as_a_day(alone).units[0].price == prices


def test_a_new_grid_connection_buys_at_night_and_sells_for_less():
    run = dermviz.simulate(planning.with_new_unit(dermviz.load("microgrid"), "grid", (0, 0)))
    grid = run.scenario.units[-1]
    assert run.status == "converged" and run.day.power["Grid"][2] > 1
    assert grid.min < 0 and grid.export_price < grid.price[2] < grid.price[18]


def test_runs_that_differ_only_in_an_area_or_the_carbon_price_are_told_apart():
    first = with_areas()
    other = first.replace(day=dict(first.day) | {"areas": {"East": [1, 2]}}, carbon_price=0)
    assert differences([first, other]) == [
        "carbon at 20 $/t, profile 1",
        "no carbon price, profile 2",
    ]


def test_a_fossil_unit_without_a_rate_is_named_as_left_out_until_it_gets_one():
    grid, gas, sun = site().units
    unrated = site().replace(units=[grid, dict(gas) | {"co2": 0}, sun])
    told = dict(tables.result_table(dermviz.simulate(unrated)).rows)["Emissions"]
    assert told.startswith("5 t") and "not counting 1 fossil unit" in told
    assert [unit.co2 for unit in planning.with_typical_co2(unrated).units] == [0.5, 0.45, 0]
    told = dict(tables.result_table(dermviz.simulate(site(co2=0))).rows)["Emissions"]
    assert told.startswith("2.4 t") and "not counting 1 grid connection" in told


def test_the_example_home_buys_at_night_and_draws_on_its_battery_in_the_evening():
    run = dermviz.simulate(dermviz.load("home"))
    assert run.status == "converged" and run.price == approx(run.optimum.price, rel=1e-3)
    battery, grid = run.day.power["Battery"], run.day.power["Grid"]
    assert battery[2] > 0 > battery[18] and grid[12] == approx(-0.003, abs=1e-5)


def test_the_assumptions_do_not_deny_the_starts():
    assert "each start is paid for" in assumptions(site())[0]
    assert "no start-up costs" in assumptions(dermviz.load("microgrid"))[0]


@pytest.mark.parametrize(("size", "prefix", "mass"), [(1, "M", "t"), (0.001, "k", "kg")])
def test_the_tables_and_charts_of_a_site_read_in_its_own_units(size, prefix, mass):
    run = dermviz.simulate(site(size))
    found = {table.title: table for table in tables.run_tables(run)}
    assert dict(found["Scenario"].rows)["Demand"] == f"5.00 to 10.00 {prefix}W"
    assert dict(found["Result"].rows)["Emissions"].startswith(f"7.4 {mass} of CO₂, which at 20")
    assert found["By fuel"].rows == [
        ("solar", "16.0", "0.0", "4.0", "0.0"),
        ("grid", "10.0", "2.0", "0.0", "5.0"),
        ("gas", "6.0", "0.0", "0.0", "2.4"),
    ]
    schedule = found["Schedule"]
    assert schedule.notes[0] == f"4 {prefix}Wh of the varying supply are curtailed, 20% of it."
    mill = schedule.header.index(f"Old mill\n({prefix}W)")
    assert [row[mill] for row in schedule.rows] == ["off", "3.00"]
    figures = day_figures(run).figures
    for figure, name, last in (
        (power_figure(run), "Old mill", 3),
        (figures["schedule"], "Roof", 2),
    ):
        trace = next(each for each in figure["data"] if each["name"] == name)
        assert numbers(trace["y"])[-2] == approx(last, abs=0.01)
        assert figure["layout"]["yaxis"]["title"]["text"].endswith(f"({prefix}W)")
    prices = {each["name"]: numbers(each["y"])[1:-1] for each in figures["day-price"]["data"]}
    assert [*prices["buying"], *prices["selling"]] == [50, 200, 10, 10]


def test_a_large_fleet_is_stacked_by_fuel():
    fuels = ["Solar", "ng", "coal", "OCGT", "onwind", "peat"] * 4
    units = [
        {"id": f"U{n}", "fuel": fuel, "gamma": 1, "min": 0, "max": 5}
        for n, fuel in enumerate(fuels)
    ]
    links = [{"source": f"U{n}", "target": f"U{n + 1}"} for n in range(23)]
    run = dermviz.simulate(site().replace(demand=24, units=units, links=links))
    traces = day_figures(run).figures["schedule"]["data"]
    bands = {each["name"]: each for each in traces if "stackgroup" in each}
    assert [*bands] == ["peat", "coal", "gas", "wind", "solar"]
    assert bands["solar"]["fillcolor"] == FUEL_COLOURS["solar"]
    assert numbers(bands["gas"]["y"])[1:-1] == approx([4, 8], abs=0.01)


def test_the_exports_have_the_new_columns():
    run = dermviz.simulate(with_areas())
    schedule = columns(schedule_csv(run))
    expected = {
        "G2 on": [0, 1],
        "Grid buying price ($/MWh)": [50, 200],
        "area East load (MW)": [2.5, 7.5],
        "curtailed (MW)": [2, 0],
        "CO2 (t/h)": [0, 3.7],
    }
    for name, values in expected.items():
        assert [*map(float, schedule[name])] == approx(values, abs=0.01), name
    dispatch = columns(dispatch_csv(run))
    assert (dispatch["name"][1], dispatch["state"][1]) == ("Old mill", "off")
    assert [*map(float, dispatch["CO2 (t/h)"])] == approx([0, 0, 0, 2.5, 1.2, 0], abs=0.01)
