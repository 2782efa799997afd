import pytest

from dermviz import simulate
from dermviz.presets import load_preset
from dermviz.report import tables
from dermviz.report.outage_tables import outage_tables
from dermviz.studies.outages import screen
from tests import builders, oracles

TRIP = {"step": 3000, "kind": "trip", "unit": "G1"}


def test_a_length_of_step_gives_times_latency_and_ramps_per_minute():
    cap = {"kind": "saturation", "level": 0.5}
    scenario = builders.scenario(step_seconds=2, step_rate=1, node_map=cap, steps=90)
    result = dict(tables.result_table(simulate(scenario)).rows)
    assert result["Length of the run"] == "90 steps (3 min)"
    assert result["Fastest ramp"] == "1 MW per step (30 MW/min)"
    delayed = simulate(scenario.replace(delay={"max": 4}))
    assert dict(tables.scenario_table(delayed).rows)["Latency"] == "up to 8 s"


def test_an_event_has_its_row_and_a_tripped_unit_is_marked():
    scenario = builders.scenario(demand=350, step_seconds=0.1, events=[TRIP])
    was, now = (oracles.solve(each.units.values(), 350) for each in scenario.stretches())
    run = simulate(scenario)
    (row,) = tables.events_table(run).rows
    changes = f"{now.cost - was.cost:+.2f}", f"{now.price - was.price:+.2f}"
    assert row[:5] == ("1", "3,000\n(5 min)", "G1 trips", *changes)
    assert row[5].startswith(f"G1 -{was.power['G1']:.2f}\n")
    tripped = tables.dispatch_table(run).rows[1]
    assert tripped == ("G1", "generator", "0.00", "0.00", "–", "–", "–", "tripped")


def test_names_stay_as_typed():
    names = ["=1+1", "007", 'a,"b"', "-5"]
    units = [{"id": name, "gamma": 1} for name in names]
    run = simulate(builders.scenario(4, units=units, links=[], steps=0))
    assert [row[0] for row in tables.dispatch_table(run).rows] == names


@pytest.mark.parametrize("name", ["starter", "ieee14"])
def test_every_row_fills_its_columns(name):
    run = simulate(load_preset(name).replace(events=[{"step": 5, "kind": "demand", "value": 300}]))
    for table in tables.run_tables(run) + outage_tables(screen(run.scenario)):
        assert {len(row) for row in filter(None, [table.header, *table.rows])} == {len(table.align)}


def test_outages_list_the_worst_and_count_the_rest():
    units, links = outage_tables(screen(builders.scenario(links=builders.path(6))), most=2)
    assert [row[1] for row in units.rows] == ["20.00 MW short"] * 2
    assert "In 6 cases the demand cannot be met. In 4 cases the communication" in units.notes[0]
    assert links.rows[0] == ("G2 – G3", "2", "3") and "lists all 5" in links.notes[1]


def test_a_partial_screening_says_so():
    (units,) = outage_tables(screen(builders.scenario(), seconds=0))
    assert "partial: it covers 1 of 12 cases" in units.notes[0]


def test_a_network_that_starts_in_islands_is_told_their_cost():
    scenario = builders.scenario(links=builders.path(3))
    run = simulate(scenario)
    notes = outage_tables(screen(scenario))[1].notes
    assert f"starts in cost {run.cost - run.optimum.cost:.2f} $/h" in notes[-1]


def test_the_jump_at_an_event_and_the_step_of_the_average_are_stated():
    cap = {"kind": "saturation", "level": 0.5}
    calm = builders.scenario(2, links=builders.path(2), demand=100, step_rate=3, node_map=cap)
    run = simulate(calm.replace(events=[{"step": 3000, "kind": "demand", "value": 150}]))
    jump = abs(run.stretches[1].power[0] - run.stretches[0].power[-1]).max()
    assert run.fastest_ramp == jump > 20
    assert tables.ramp_words(run) == f"a jump of {jump:.3g} MW at an event, else 1.5 MW per step"
    assert tables.average_words(run).startswith("steps when")
    assert tables.average_words(simulate(calm)) == "stays put"
