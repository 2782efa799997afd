import numpy as np
import pytest

import dermviz
from dermviz.wording.bounds import bounds_of
from tests import oracles
from tests.builders import generators, random_events, random_scenario, scenario

TRIP = {"step": 40, "kind": "trip", "unit": "G1"}
CUT = {"step": 40, "kind": "cut", "source": "G1", "target": "G0"}
CHANGE = {"step": 40, "kind": "change", "unit": "G1"}
CURVE = [[20, 100], [50, 220], [80, 520]]


def fleet(**changes):
    """The six generators with G1 changed."""
    return [unit | changes if unit["id"] == "G1" else unit for unit in generators(6)]


# Each with the fleet and demand that it leaves.
OUTCOMES = {
    "trip": ([TRIP], [unit for unit in fleet() if unit["id"] != "G1"], 360),
    "return": ([TRIP, TRIP | {"step": 90, "kind": "return"}], fleet(), 360),
    "demand": ([{"step": 40, "kind": "demand", "value": 455}], fleet(), 455),
    "cut": ([CUT], fleet(), 360),
    "restore": ([CUT, CUT | {"step": 90, "kind": "restore"}], fleet(), 360),
    "fuel price": ([CHANGE | {"beta": 9}], fleet(beta=9), 360),
    "cloud": ([CHANGE | {"max": 30}], fleet(max=30), 360),
    "curve": ([CHANGE | {"curve": CURVE}], fleet(curve=CURVE, gamma=0, beta=0), 360),
    "late": ([CHANGE | {"step": 50_000, "min": 75}], fleet(min=75), 360),
}


@pytest.mark.parametrize(
    "settings", [{}, {"delay": {"max": 4}, "momentum": 0.3}, {"time": "continuous"}]
)
@pytest.mark.parametrize("name", OUTCOMES)
def test_a_run_ends_at_the_optimum_of_the_changed_fleet(name, settings):
    events, units, demand = OUTCOMES[name]
    given = scenario(demand=360, events=events, **settings)
    run = dermviz.simulate(given)
    best = oracles.solve(scenario(units=units, links=[], demand=demand).units, demand)
    assert (run.status, run.demand) == ("converged", demand)
    assert run.steps > events[-1]["step"]
    assert run.power == pytest.approx({"G1": 0} | best.power, abs=0.01)
    assert (run.cost, dermviz.optimum(given).cost) == pytest.approx((best.cost,) * 2)
    assert run.balance_error < 1e-9


@pytest.mark.parametrize("seed", range(25))
def test_random_events_end_at_the_optimum_unless_they_leave_islands(seed):
    base = random_scenario(seed, delay={"max": seed % 3})
    given = random_events(np.random.default_rng(seed), base, 5, 200)
    run, last = dermviz.simulate(given), given.stretches()[-1]
    if run.status == "converged":
        assert run.cost == pytest.approx(oracles.solve(last.units.values(), last.demand).cost)
    else:
        assert (run.status, run.bounds.lambda_2) == ("stalled", 0)
        assert "islands" in run.explanation


def test_lost_power_is_taken_up_at_once_in_proportion_to_headroom():
    before, after = dermviz.simulate(scenario(demand=360, events=[TRIP | {"step": 3}])).stretches
    lost, others = before.power[-1, 1], np.delete(before.power[-1], 1)
    assert before.steps[-1] == after.steps[0] == 3
    np.testing.assert_allclose(after.power[0], others + lost * (80 - others) / (80 - others).sum())


def test_flows_in_flight_on_a_cut_link_are_dropped_and_the_others_land():
    def powers(links, **settings):
        delay = {"kind": "constant", "max": 5}
        given = scenario(3, links=links, delay=delay, step_rate=0.1, steps=9, **settings)
        return dermviz.simulate(given).power

    kept, cut = {"source": "G1", "target": "G2"}, {"source": "G0", "target": "G1"}
    assert powers([kept, cut], events=[CUT | {"step": 4}]) == pytest.approx(powers([kept]))
    assert powers([kept])["G2"] != 70


def test_the_automatic_rate_is_safe_in_every_stretch():
    events = [CHANGE | {"gamma": 2}, CHANGE | {"step": 80, "gamma": 0.03}]
    run = dermviz.simulate(scenario(events=events))
    safe = [bounds_of(run.scenario, stretch.setup).safe for stretch in run.stretches]
    assert run.step_rate == pytest.approx(0.8 * safe[1])
    assert safe[1] < safe[0] == safe[2]


def test_events_past_a_set_length_are_left_out_with_a_notice():
    run = dermviz.simulate(scenario(demand=420 - 60, events=[TRIP], steps=10))
    assert (run.steps, run.power["G1"] > 0) == (10, True)
    assert "before 1 of its 1 events" in run.notices[-1]
