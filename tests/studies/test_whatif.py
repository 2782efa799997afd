from ast import literal_eval

import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz.studies.whatif.comparison import Comparing
from dermviz.studies.whatif.paths import setting_at
from dermviz.studies.whatif.placement import Placing, with_battery
from dermviz.studies.whatif.variation import Varying
from tests import oracles
from tests.kinds import KINDS, least_cost

# Hydro at 10 $/MWh gives 180 of the 300 MW, and Gas at 30 the rest: 5,400 $/h. Each further MW of
# the line from North to South lets 3 MW move from Gas to Hydro, until it can carry 200.
TRIANGLE, LIMIT = dermviz.load("three-bus"), "lines.North-South.limit"
BOTH = KINDS["grid and day"]


def edited(scenario, path, value):
    return setting_at(scenario, path).set_to(value)


@pytest.mark.parametrize("central", [False, True])
def test_uprating_a_line_worked_by_hand(central):
    before = edited(TRIANGLE, "units.Gas.co2", 0.5)
    found = dermviz.compare(before, edited(before, LIMIT, 250), central=central)
    assert (found.central, found.per_hour) == (central, True)
    assert (found.before.cost, found.saving, found.emissions_saving) == approx(
        (5400, 2400, 60), 1e-4
    )
    assert {e.id: e.change for e in found.units} == approx({"Hydro": 120, "Gas": -120}, abs=0.01)
    assert [e.id for e in found.buses] == ["South", "East", "North"]
    assert [e.change for e in found.buses] == approx([-40, -20, 0], abs=0.02)
    assert [(e.id, e.change) for e in found.lines] == [("North-South", "clears")]
    assert [e.text for e in found.edits] == ['Line "North-South": limit from 160 MW to 250 MW']


@pytest.mark.parametrize("kind", KINDS)
def test_it_matches_two_separate_runs_and_cvxpy(kind):
    sides = KINDS[kind], edited(KINDS[kind], "units.Base.max", 60)
    found, runs = dermviz.compare(*sides), [*map(dermviz.simulate, sides)]
    hours = sides[0].periods
    assert found == dermviz.compare(*runs)
    assert found.saving == approx(hours * (runs[0].cost - runs[1].cost), rel=1e-9)
    assert found.saving == approx(hours * (least_cost(sides[0]) - least_cost(sides[1])), abs=0.1)
    base = next(unit for unit in found.units if unit.id == "Base")
    assert base.change == approx(hours * (runs[1].power["Base"] - runs[0].power["Base"]))


def test_a_run_that_does_not_converge_gives_way_to_the_optimum():
    found = dermviz.compare(TRIANGLE, edited(TRIANGLE, LIMIT, 170).replace(steps=2))
    assert found.central and found.after.status == "unfinished"
    assert found.saving == approx(600)
    assert "central optima, as the run after did not converge" in found.notes[0]
    (row,) = dermviz.vary(TRIANGLE, "steps", [2]).rows
    assert (row.status, row.central, row.steps_to_settle) == ("unfinished", True, None)
    assert (row.cost, row.saving) == approx((5400, 0))


def test_unlike_scenarios_are_compared_per_hour_and_the_rest_is_named():
    found = dermviz.compare(KINDS["plain"], BOTH, central=True)
    assert found.per_hour and not found.buses and not found.lines
    assert found.saving == approx(least_cost(KINDS["plain"]) - least_cost(BOTH), rel=1e-5)
    for words in ("Before has no day and after covers 3 h", "Only after has a grid", '"Store"'):
        assert words in " ".join(found.notes)
    added = {edit.path for edit in found.edits if edit.kind == "added"}
    assert added >= {"grid", "day", "units.Store"}


def test_days_of_one_length_are_compared_in_all_whatever_their_periods():
    days = ({"hours": 2, "profile": [1]}, {"hours": 1, "profile": [1, 0.5]})
    found = dermviz.compare(*(TRIANGLE.replace(day=day) for day in days), central=True)
    assert not found.per_hour
    assert found.saving == approx(5400 - 1500)


def test_every_kind_of_edit_is_listed_and_no_drawing():
    after = edited(BOTH, "units.Mid.price", (1, 2, 3)).replace(
        name="Other",
        delay={"max": 2},
        link_map={"kind": "saturation"},
        day={"profile": [0.6, 1, 0.9]},
        events=[{"step": 9, "kind": "trip", "unit": "Store"}],
        links=[{"source": e.target, "target": e.source} for e in BOTH.links[1:]],
    )
    texts = [edit.text for edit in dermviz.compare(BOTH, after, central=True).edits]
    assert texts[0].startswith("link_map from linear link map to saturation")
    assert texts[1:4] == [
        "delay.max from 0 to 2",
        "day.profile changed in 1 of 3 values",
        'Unit "Mid": price from none to a list of 3',
    ]
    assert texts[4].startswith("Event added") and texts[5:] == ['Link "Base-Store" removed']


def test_a_side_that_cannot_be_met_is_named():
    with pytest.raises(dermviz.InputError, match=r"^After: No dispatch keeps"):
        dermviz.compare(TRIANGLE, edited(TRIANGLE, LIMIT, 50))


def test_a_curve_worked_by_hand():
    rows = dermviz.vary(TRIANGLE, LIMIT, [50, "160", "+20%", np.float64(250)]).rows
    assert [row.value for row in rows] == [50, 160, 192, 250]
    assert [row.status for row in rows] == ["infeasible", *["converged"] * 3]
    assert [row.saving for row in rows] == approx([None, 0, 1920, 2400], abs=0.1)
    assert rows[0].cost is None and '"North-South" by 50 MW' in rows[0].reason
    assert rows[3].steps_to_settle == dermviz.simulate(edited(TRIANGLE, LIMIT, 250)).steps_to_settle


def test_a_batterys_size_against_cvxpy():
    store = BOTH.units[-1].model_copy(update={"stored": 8})
    given = BOTH.replace(units=[*BOTH.units[:-1], store])
    for path, value, fields in (
        ("capacity", 4, {"capacity": 4, "stored": 4}),
        ("size", 5, {"min": -5, "max": 5, "capacity": 5, "stored": 2}),
    ):
        same = BOTH.replace(units=[*BOTH.units[:-1], dict(store) | fields])
        (row,) = dermviz.vary(given, f"units.Store.{path}", [value], central=True).rows
        assert (row.status, row.cost) == ("optimal", approx(oracles.solve_day(same).cost, rel=1e-6))


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [("demand", 900, "a shortfall of 100 MW"), ("units.Gas.max", -5, "is above max")],
)
def test_what_the_units_limits_rule_out_is_infeasible(path, value, reason):
    (row,) = dermviz.vary(TRIANGLE, path, [value], central=True).rows
    assert row.status == "infeasible" and reason in row.reason


def test_ids_may_hold_dots_and_buses_may_look_like_numbers():
    data = str(TRIANGLE.to_data()).replace("Gas", "St. Mary.max").replace("'South'", "'1.10'")
    scenario = dermviz.load(literal_eval(data))
    (row,) = dermviz.vary(scenario, "units.St. Mary.max.bus", ["1.10"], central=True).rows
    assert (row.value, row.cost) == ("1.10", approx(240 * 10 + 60 * 30))


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("demnd", 1, 'Did you mean "demand"?'),
        ("delay", 1, '"delay.kind", "delay.max"'),
        ("unit.Gas.max", 1, 'Did you mean "units.Gas.max"?'),
        ("Gas.max", 1, 'Did you mean "units.Gas.max"?'),
        ("units.gas.max", 1, 'no unit "gas". Did you mean "Gas"?'),
        ("units.Gas.maks", 1, 'Did you mean "max"?'),
        ("units.Gas", 1, "Say which field"),
        ("day.hours", 1, "has no day"),
        ("units.Gas.bus", "Sout", 'Did you mean "South"?'),
        (LIMIT, -1, f'{LIMIT} cannot be "-1"'),
        ("demand", "lots", 'demand cannot be "lots"'),
        ("demand", "nan", 'demand cannot be "nan"'),
        pytest.param("units.Gas.size", "9" * 400, "must be from 0", id="huge"),
        ("carbon_price", "120%", "is 0"),
    ],
)
def test_a_wrong_path_or_value_is_refused_before_any_run(path, value, words):
    with pytest.raises(dermviz.InputError) as refusal:
        Varying(TRIANGLE, path, [value])
    assert words in str(refusal.value)


def test_a_curve_that_must_be_flat_says_why():
    found = dermviz.vary(TRIANGLE.with_lines(False), LIMIT, [1], central=True)
    assert found.rows[0].saving == 0 and "No line limits are enforced" in found.notes[1]


def test_commit_chooses_anew_for_each_value():
    units = [{"id": "Big", "beta": 10, "min": 50, "max": 100}]
    units.append({"id": "Small", "beta": 30, "min": 0, "max": 40})
    scenario = dermviz.load({"demand": 80, "units": units, "links": []})
    assert dermviz.vary(scenario, "demand", [20], central=True).rows[0].status == "infeasible"
    rows = dermviz.vary(scenario, "demand", [20, 45, 120], central=True, commit=True).rows
    assert [row.cost for row in rows] == approx([600, None, 1600])


def test_the_best_bus_worked_by_hand():
    # It fills at 10 $/MWh, and gives its 10 MWh back at 50 in the South, 30 in the East or 10.
    store = {"id": "Store", "role": "battery", "min": -10, "max": 10, "capacity": 10, "stored": 0}
    scenario = TRIANGLE.replace(units=[*TRIANGLE.units, store], day={"profile": [0.5, 1]})
    found = dermviz.place(scenario, "Store")
    assert found.cost_without == approx(6900)
    assert [site.id for site in found.buses] == ["South", "East", "North"]
    assert [site.saving for site in found.buses] == approx([400, 200, 0], abs=1e-3)


def test_a_new_battery_at_each_bus_against_cvxpy():
    found = dermviz.place(with_battery(BOTH, 15), "Battery")
    assert found.cost_without == approx(oracles.solve_day(BOTH).cost, rel=1e-6)
    for site in found.buses:
        there = with_battery(BOTH, 15, 60, site.id)
        assert site.cost == approx(oracles.solve_day(there).cost, rel=1e-6)


def test_a_unit_that_is_needed_is_ranked_by_cost():
    found = dermviz.place(TRIANGLE, "Gas")
    assert found.cost_without is None
    assert [site.cost for site in found.buses] == approx([4200, 5400, None])
    assert "No dispatch keeps" in found.buses[2].reason


@pytest.mark.parametrize(
    "start",
    [
        lambda: Comparing(BOTH, BOTH.replace(demand=170)),
        lambda: Varying(BOTH, "demand", [170, 999, 180]),
        lambda: Placing(BOTH, "Store"),
    ],
)
def test_slices_show_progress_and_change_nothing(start):
    job, seen = start(), []
    while not job.finished:
        assert job.result.to_data()
        seen.append(job.advance(0).progress)
    assert seen == sorted(seen) and seen[-1] == 1
    assert job.result == start().advance().result


def test_the_released_compare_is_still_a_module():
    from dermviz.studies import compare

    assert callable(dermviz.compare) and callable(compare.summarise)


def test_soft_limits_never_set_a_run_against_an_optimum():
    soft = dermviz.load("paper-delay")
    found = dermviz.vary(soft, "step_rate", [soft.step_rate, 100])
    settled, diverged = found.rows
    assert settled.cost < diverged.cost == approx(least_cost(soft))
    assert (diverged.status, diverged.saving) == ("diverged", 0)
    assert "These limits are soft" in found.notes[1]


def test_a_link_is_named_by_its_ends_in_either_order():
    for ends in ("Hydro-Gas", "Gas-Hydro"):
        assert edited(TRIANGLE, f"links.{ends}.weight", 2).links[0].weight == 2
