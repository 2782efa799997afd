import numpy as np
import pytest
from pytest import approx

import dermviz
from tests import builders, oracles
from tests.kinds import KINDS, least_cost

# Hydro at 10 $/MWh and Gas at 30 serve South, and two thirds of Hydro's MW take the line of 160 MW.
# At 150 MW nothing binds. At 300 MW they give 180 and 120, South pays 50 and the toll is 60.
TWO_PERIODS = dermviz.load("three-bus").replace(day={"hours": 2, "profile": [0.5, 1]})


@pytest.mark.parametrize("central", [False, True])
def test_a_day_worked_by_hand(central):
    found = dermviz.totals(TWO_PERIODS, central=central)
    assert (found.central, found.hours) == (central, 4)
    hydro, gas = ([e.energy, e.revenue, e.cost] for e in found.units)
    assert hydro + gas == approx([660, 6600, 6600, 240, 7200, 7200], rel=1e-3)
    south, full = found.buses[2], found.lines[1]
    assert [*south.price.values(), south.load] == approx([10, 30, 50, 900], rel=1e-3)
    assert [line.hours_at_limit for line in found.lines] == [0, 2, 0]
    assert [line.peak_loading for line in found.lines] == approx([1 / 6, 1, 7 / 15], rel=1e-3)
    assert full.rent == approx(2 * 60 * 160, rel=1e-3)
    assert (found.loads_pay, found.units_earn) == approx((33_000, 13_800), rel=1e-3)


def test_ignored_lines_are_overloaded_and_earn_no_rent():
    found = dermviz.totals(TWO_PERIODS.with_lines(False), central=True)
    assert list(found.lines[1].values())[1:] == approx([2, 2, 200, 1.25, 0])
    assert found.loads_pay == approx(found.units_earn)


def test_a_units_cost_has_its_starts_and_carbon():
    peaker = {"id": "Peaker", "beta": 50, "alpha": 7, "min": 10, "max": 10, "co2": 0.5}
    peaker |= {"on": [True, False, True, False, True], "start_cost": 100}
    data = {"units": [{"id": "Base", "beta": 20, "min": 0, "max": 99}, peaker], "links": []}
    day = {"hours": 0.5, "profile": [1] * 5}
    scenario = dermviz.load(data | {"demand": 40, "carbon_price": 8, "day": day})
    found = dermviz.totals(scenario, central=True).units[1]
    assert (found.starts, found.energy, found.emissions, found.revenue) == (2, 15, 7.5, 300)
    assert found.cost == approx(15 * 50 + 1.5 * 7 + 2 * 100 + 7.5 * 8)


@pytest.mark.parametrize("seed", range(4))
def test_the_money_adds_up_with_phase_shifters_stores_and_units_at_no_bus(seed):
    scenario = builders.random_day(seed, on_grid=True)
    units = [e.model_copy(update={"bus": None}) if e.id == "Sun" else e for e in scenario.units]
    found = dermviz.totals(scenario.replace(units=units), central=True)
    assert found.loads_pay - found.units_earn == approx(found.congestion_rent, abs=1e-4)
    assert sum(unit.cost for unit in found.units) == approx(found.cost)


def test_rent_and_prices_are_those_of_cvxpy():
    shifter_rents = []
    for scenario in map(builders.random_grid, range(4)):
        found, (cost, prices) = (
            dermviz.totals(scenario, central=True),
            oracles.solve_on_grid(scenario),
        )
        assert found.cost == approx(cost, rel=1e-6)
        assert [bus.price.mean for bus in found.buses] == approx(prices, abs=1e-3)
        taken = {bus.id: bus.load for bus in found.buses}
        for unit, own in zip(scenario.units, found.units, strict=True):
            taken[unit.bus] -= own.energy
        assert found.congestion_rent == approx(np.dot(prices, [*taken.values()]), abs=0.05)
        shifter_rents.append(abs(found.shifter_rent))
    assert max(shifter_rents) > 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_of_each_kind_adds_up(kind):
    found = dermviz.totals(KINDS[kind])
    assert not found.central
    assert found.cost / found.hours == approx(least_cost(KINDS[kind]), rel=1e-5)
    assert found.loads_pay - found.units_earn == approx(found.congestion_rent, abs=1e-6)


def test_a_tripped_unit_and_an_open_line_have_zeros():
    events = [{"step": 5, "kind": "trip", "unit": "Hydro"}]
    events.append({"step": 5, "kind": "open", "line": "North-East"})
    found = dermviz.totals(TWO_PERIODS.replace(events=events), central=True)
    assert [unit.energy for unit in found.units] == approx([0, 900])
    assert [line.peak_flow for line in found.lines] == approx([0, 0, 300], abs=1e-6)
