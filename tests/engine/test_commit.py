import json

import pytest

import dermviz
from dermviz import InputError, Scenario, commit, simulate
from dermviz.search.commit import OutOfTime
from tests.builders import random_grid
from tests.commit_oracle import (
    cheapest_by_trying_all,
    cheapest_day,
    day,
    keeps_minimum_times,
    random_fleet,
    random_site,
)

COAL = {"id": "Coal", "beta": 20, "alpha": 300, "min": 50, "max": 120}
GAS = {"id": "Gas", "beta": 60, "min": 0, "max": 150}
SUN = {"id": "Sun", "min": 0, "max": 200}
STORE = {"id": "B", "role": "battery", "min": -20, "max": 20, "capacity": 10, "efficiency": 0.85}


def schedules(commitment):
    return {unit.id: unit.on for unit in commitment.scenario.units if unit.on is not True}


@pytest.mark.parametrize("seed", range(13))
def test_it_finds_the_cheapest_schedule_and_the_run_reaches_it(seed):
    given = random_fleet(seed)
    if (cheapest := cheapest_day(given)) is None:
        with pytest.raises(InputError, match=r"No choice of units meets the demand up to period"):
            commit(given)
        return
    chosen = commit(given)
    run = simulate(chosen.scenario)
    assert run.status == "converged"
    assert [chosen.cost, run.day.cost] == pytest.approx([cheapest] * 2, rel=2e-4)
    for unit in chosen.scenario.units:
        assert keeps_minimum_times(unit, run.day.on.get(unit.id, []), given.day.hours)
    assert not any("at once" in notice for notice in run.notices)


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_it_keeps_lines_and_weighs_quadratic_costs(seed):
    given = random_grid(seed)
    chosen = commit(given)
    assert chosen.cost == pytest.approx(cheapest_by_trying_all(given), rel=2e-4)
    assert chosen.cost <= chosen.cost_before


def test_the_known_case(cases):
    expected = json.loads((cases / "operations/expected.json").read_text())["commit-small.json"]
    run = simulate(dermviz.load(cases / "operations/commit-small.json", commit=True))
    assert run.day.cost == pytest.approx(expected["committed_cost"], rel=1e-4)


def test_a_minimum_time_may_run_past_the_end_and_the_first_period_is_free():
    coal = COAL | {"min_up": 100, "min_down": 100, "start_cost": 500}
    assert schedules(commit(day([coal, GAS], [0, 0.2, 1, 1]))) == {"Coal": (0, 0, 1, 1)}
    assert schedules(commit(day([coal, GAS], [1, 0.2, 0, 0]))) == {"Coal": (1, 0, 0, 0)}
    assert schedules(commit(day([coal, GAS], [0.2, 1, 1, 0.2]))) == {"Coal": (0, 0, 0, 0)}


def test_a_home_is_solved_as_exactly_as_a_country():
    def sized(mw):
        coal = COAL | {"alpha": 300 * mw, "min": 50 * mw, "max": 120 * mw, "gamma": 0.1 / mw}
        return commit(day([coal, GAS | {"max": 1e9}], [0.2, 1, 0.55], demand=100 * mw)).cost / mw

    assert [sized(1e-5), sized(1e3)] == pytest.approx([1200 + 3300 + 1702.5] * 2)


def test_the_schedule_can_be_met_before_and_after_each_event():
    events = [{"step": 50, "kind": "demand", "value": 100}]
    peaker = {"id": "Peaker", "beta": 90, "min": 5, "max": 60}
    chosen = commit(day([COAL, peaker], [1, 0.8], demand=150, events=events))
    assert schedules(chosen) == {"Peaker": (True, False)}


def test_an_optimal_schedule_comes_back_as_it_is():
    once = commit(day([COAL, GAS], [0.2, 1]))
    again = commit(once.scenario)
    assert again.scenario == once.scenario
    assert "nothing cheaper" in again.summary
    assert "nothing to choose" in commit(day([GAS], [1])).summary


def test_a_schedule_that_breaks_a_minimum_time_gets_a_notice_and_is_mended_at_a_cost():
    given = day([COAL | {"on": [False, True, False], "min_up": 2}, GAS], [0.2, 1, 0.2])
    assert simulate(given).notices == [
        '"Coal" is on for only 1 h from period 2 (hour 1 to 2), less than its minimum up time '
        "of 2 h."
    ]
    assert "rises from 4,700.00 to 8,400.00 $: the schedule before broke" in commit(given).summary


def test_load_opens_a_day_below_the_minimums_only_to_commit_it(caplog):
    data = day([COAL, GAS], [0, 1]).to_data()
    with pytest.raises(InputError, match=r"period 1 .* surplus of 50 MW.*--commit"):
        dermviz.load(data)
    assert dermviz.load(data, commit=True).units[0].on == (False, True)
    assert "solved centrally" in caplog.text
    with pytest.raises(InputError, match="surplus"):
        Scenario.from_data(data)


def test_a_refusal_names_the_first_period_that_no_choice_meets():
    with pytest.raises(InputError, match=r"up to period 3 \(hour 2 to 3\)"):
        commit(day([COAL], [1, 0, 0.2, 1]))


def test_no_time_is_not_called_impossible():
    with pytest.raises(OutOfTime):
        commit(day([COAL | {"min_up": 2}, GAS | {"max": 60}], [0.2, 1] * 12), seconds=1e-9)


def test_commit_ends_the_waste_that_minimums_force():
    given = day([COAL, GAS, SUN | {"available": [0, 0.5]}], [1, 1])
    (notice,) = simulate(given).notices
    assert notice.startswith("Minimums force waste: in 1 period, 50% of")
    run = simulate(commit(given).scenario)
    assert run.day.power["Sun"] == pytest.approx([0, 100], abs=0.01)
    assert not run.notices


def test_power_that_is_dearer_is_no_waste():
    assert not simulate(day([COAL, GAS, SUN | {"available": [1], "beta": 99}], [0.5])).notices


def test_commit_ends_waste_in_a_battery_even_where_it_is_free():
    given = day([SUN | {"available": [1, 1, 1, 0]}, GAS, STORE], [1] * 4, demand=50)
    before, after = simulate(given), simulate(commit(given).scenario)
    assert "charges and discharges at once" in before.notices[0]
    assert not after.notices
    assert after.day.cost == pytest.approx(before.day.cost, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_an_export_price_above_the_price_simply_works(seed):
    site = random_site(seed)
    cheapest, run = cheapest_day(site, switching=False), simulate(site)
    assert run.status == "converged"
    costs = [run.day.cost, dermviz.optimum(site).cost * site.day.length]
    assert costs == pytest.approx([cheapest] * 2, rel=1e-5)
    grid = site.units[0]
    above = any(grid.export_price > p + site.carbon_price * grid.co2 for p in grid.price)
    assert any("chosen centrally" in notice for notice in run.notices) == above


def test_such_a_tariff_without_a_day_or_with_a_day_that_cannot_be_met():
    grid = {"id": "Grid", "min": -50, "max": 50, "price": 30, "export_price": 90}
    assert dermviz.optimum(day([grid, GAS], [1], demand=10, day=None)).cost == pytest.approx(-900)
    with pytest.raises(InputError, match=r"in period 2 .* ramp limit"):
        simulate(day([grid, GAS | {"ramp": 10}], [0, 1.9]))


def test_an_interrupt_is_not_passed_off_as_a_result():
    def interrupt(gap):
        raise KeyboardInterrupt

    with pytest.raises((KeyboardInterrupt, RuntimeError)):
        commit(dermviz.load("island"), watch=interrupt)
