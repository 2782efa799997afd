import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz.engine import prepare
from dermviz.presets import PRESETS
from dermviz.studies import planning
from dermviz.studies.savings import savings
from tests.builders import scenario


@pytest.mark.parametrize("name", [name for name in PRESETS if not dermviz.load(name).day])
def test_any_preset_becomes_a_day_whose_peak_is_its_demand(name):
    profile = planning.as_a_day(dermviz.load(name)).day.profile
    assert (len(profile), max(profile), min(profile)) == (24, 1, 0.6)


def test_the_profile_is_flattened_for_a_fleet_that_cannot_go_low():
    stiff = scenario(demand=150)
    assert 120 <= 150 * min(planning.as_a_day(stiff).day.profile) < 150


@pytest.mark.parametrize("name", ["starter", "paper-ring", "pjm5", "ieee14"])
def test_new_sun_wind_and_storage_take_part(name):
    day = planning.as_a_day(dermviz.load(name))
    for kind in ("solar", "wind", "storage"):
        day = planning.with_new_unit(day, kind, (0, 0))
    run = dermviz.simulate(day)
    assert (run.status, run.notices) == ("converged", [])
    assert min(max(run.day.power[id]) for id in ("Solar", "Wind")) > 0.1 * day.demand
    assert np.ptp(run.day.stored["Storage"]) > 0.3 * day.units[-1].capacity
    assert savings(run.last.reference)[0].amount > 0


def test_shorter_periods_keep_the_day():
    hours = dermviz.load("microgrid")
    quarters = planning.with_periods(hours, 0.25, 96)
    assert quarters.day.profile[::4] == hours.day.profile
    costs = [prepare(each).setups[0].reference.cost for each in (hours, quarters)]
    assert costs[0] == approx(costs[1])
