import numpy as np
import pytest
from pytest import approx

from dermviz import Run
from dermviz.studies.merit import merit_order
from tests import builders, oracles


def order_of(scenario):
    return merit_order(Run(scenario).last)


def test_flat_costs_make_a_staircase():
    offers = [(30, 50), (10, 100), (20, 80)]
    units = [{"beta": price, "min": 0, "max": most} for price, most in offers]
    order = order_of(builders.scenario(units=units, links=[], demand=120))
    assert order.supply.tolist() == [0, 100, 100, 180, 180, 230]
    assert order.price.tolist() == [10, 10, 20, 20, 30, 30]
    assert (order.demand, order.clearing_price) == (120, 20)


@pytest.mark.parametrize("seed", range(15))
def test_the_curve_gives_cvxpys_price_at_any_demand(seed):
    scenario = builders.random_scenario(seed)
    order = order_of(scenario)
    assert (np.diff(order.supply) >= -1e-9).all() and (np.diff(order.price) >= 0).all()
    assert order.supply[0] - 1e-9 <= scenario.demand <= order.supply[-1] + 1e-9
    for demand in np.random.default_rng(seed).uniform(order.supply[0], order.supply[-1], 4):
        price = oracles.solve(scenario.units, demand).price
        assert np.interp(demand, order.supply, order.price) == approx(price, abs=1e-4)


@pytest.mark.parametrize(
    "unit", [{"beta": 5}, {"gamma": 0.1}, {"beta": 5, "min": 0}, {"beta": 5, "min": 70, "max": 70}]
)
def test_a_unit_without_limits_or_without_room_has_a_finite_curve_through_the_demand(unit):
    order = order_of(builders.scenario(1, units=[unit], links=[]))
    assert np.isfinite([order.supply, order.price]).all()
    assert order.supply[0] <= 70 <= order.supply[-1]
    assert np.interp(70, order.supply, order.price) == approx(order.clearing_price)
