"""The central programme where numbers differ widely, as people write "never" and "no limit"."""

import pytest
from pytest import approx

import dermviz
from tests import builders, oracles
from tests.engine.test_lines import TRIANGLE, triangle

EXTREMES = [(1e9, 1e3), (1e4, 1e8), (1e9, 1e8), (1e12, 1e12)]


def with_shedding(scenario, price, most, bus):
    shed = {"id": "Shed", "beta": price, "min": 0, "max": most, "bus": bus}
    link = {"source": "Shed", "target": scenario.units[0].id}
    return scenario.replace(units=[*scenario.units, shed], links=[*scenario.links, link])


@pytest.mark.parametrize(("price", "most"), EXTREMES)
@pytest.mark.parametrize("seed", range(5))
def test_shedding_that_is_not_needed_changes_no_optimum(seed, price, most):
    grid, day = builders.random_grid(seed), builders.random_day(seed)
    best = dermviz.optimum(with_shedding(grid, price, most, "B0"))
    assert best.power["Shed"] == 0
    assert best.cost == approx(oracles.solve_on_grid(grid)[0], rel=1e-7, abs=1e-4)
    if known := oracles.solve_day(day):
        cost = dermviz.optimum(with_shedding(day, price, most, None)).cost * day.day.length
        assert cost == approx(known.cost, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize(("price", "most"), EXTREMES[:3])
def test_shedding_that_is_needed_is_as_little_as_can_be(price, most):
    # Gas is held to 100 MW, so the line from North allows Hydro 190: 2h/3 + 100/3 = 160.
    hydro, gas = TRIANGLE.to_data()["units"]
    scenario = with_shedding(triangle(units=[hydro, gas | {"max": 100}]), price, most, "South")
    best = dermviz.optimum(scenario)
    assert best.power == approx({"Hydro": 190, "Gas": 100, "Shed": 10}, abs=1e-5)
    assert best.cost == approx(190 * 10 + 100 * 30 + 10 * price, rel=1e-9)


@pytest.mark.parametrize("size", [1e-6, 1e7])
def test_the_triangle_has_the_same_optimum_in_any_unit_of_power(size):
    data = TRIANGLE.to_data()
    for part in (*data["units"], *data["grid"]["lines"], data):
        part |= {key: part[key] * size for key in ("max", "limit", "demand") if key in part}
    best = dermviz.optimum(dermviz.Scenario.from_data(data))
    assert best.power == approx({"Hydro": 180 * size, "Gas": 120 * size}, rel=1e-7)
