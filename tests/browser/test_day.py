"""The Day view: making a day, shaping it, and looking into one of its periods."""

from playwright.sync_api import expect
from pytest import approx

import dermviz
from tests import oracles

LOADS = ("load_shown", "base_load")
GAS = "plot._fullData.find((trace) => trace.name === 'Gas').y[13]"


def assert_optimal(app):
    assert app.status == "converged"
    assert app.number("cost") == approx(oracles.solve_day(app.scenario).cost, rel=1e-5)


def test_one_click_makes_a_day_and_new_units_take_part(app):
    app.open().press("Plan a whole day")
    expect(app.page.locator("#view-day")).to_be_visible()
    assert "starts were removed" in app.text("#toast")
    assert_optimal(app)
    app.press("+ Solar").press("+ Wind")
    without = app.number("cost")
    app.press("+ Storage")
    assert_optimal(app)
    assert "Saves" not in app.text("#batteries")
    app.press("Work out what each battery saves")
    saved = float(app.text("#batteries td:nth-child(2)"))
    assert saved == approx(without - app.number("cost"), abs=0.05)
    app.type("#day-start", "6").choose("#day-length", "0.25 96")
    assert (app.scenario.periods, app.scenario.day.start) == (96, "06:00")
    app.press("Remove the day")
    assert "count only in a day" in app.slot("notices")


def test_a_battery_that_is_given_a_capacity_needs_no_beta(app):
    app.open().press("Plan a whole day")
    app.click(app.unit("Battery")).type('[data-unit="capacity"]', 100)
    battery = next(unit for unit in app.scenario.units if unit.id == "Battery")
    assert (battery.beta, battery.capacity) == (0, 100)
    assert_optimal(app)
    app.click(app.unit("Coal")).type('[data-unit="ramp"]', 2)
    assert_optimal(app)


def test_a_period_is_chosen_and_shown_everywhere(app):
    best = oracles.solve_day(dermviz.load("duck-curve"))
    app.open("preset=duck-curve").tab("Day")
    assert app.text("#period-name") == "19, hour 18 to 19"
    app.click(app.on_plot("schedule", 10.4, 2000))
    assert app.text("#period-name") == "11, hour 10 to 11"
    app.tab("Dispatch")
    assert float(app.cell("dispatch", 0, "power").inner_text()) == approx(
        best.power["G30"][10], abs=0.1
    )
    app.tab("Grid")
    assert app.text("#grid-picture h2") == "Power lines in period 11"
    assert float(app.cell("buses", 0, "energy").inner_text()) == approx(best.prices[10], abs=0.02)
    shown, base = (app.cell("buses", 0, name).inner_text() for name in LOADS)
    share = dermviz.load("duck-curve").day.profile[10]
    assert float(shown.replace(",", "")) == approx(share * float(base), abs=0.01) != 0
    app.tab("Run").page.locator("#period").fill("3")
    average = app.settle().plot("power", "plot._fullData.find((t) => t.name === 'average').y[0]")
    assert average == approx(0.6 * 6254.23 / 12, rel=1e-5)
    app.press("One step back")
    assert app.faults == []


def test_playback_shows_the_schedule_taking_shape(app):
    app.open("preset=microgrid").tab("Day")
    assert app.plot("schedule", GAS) == approx(2.654, abs=0.01)
    app.page.locator("#scrubber").fill("0")
    # At the start, the demand of 8.1 MW is shared in proportion to 8, 9 and 6 MW of room.
    assert app.settle().plot("schedule", GAS) == approx(8.1 * 8 / 23, abs=0.01)


def test_a_profile_is_dragged_and_an_unmet_day_is_explained(app):
    grid = dermviz.load("microgrid")
    units = [*grid.units]
    units[1] = units[1].model_copy(update={"available": (0.5,) * 24})
    app.open(grid.replace(units=units)).tab("Day")
    area = app.page.locator("#profile")
    area.scroll_into_view_if_needed()
    x, y, width, height = area.bounding_box().values()
    app.drag((x + 0.02 * width, y + 0.6 * height), (x + 0.15 * width, y + 0.6 * height))
    assert app.scenario.day.profile[:5] == approx([0.5] * 4 + [0.62], abs=0.02)
    assert_optimal(app)
    app.set("demand", 22)
    assert app.status == "stale" and "stored energy" in app.text("#stale-reason")


def test_a_week_survives_other_periods(app):
    profile = [round(0.6 + 0.002 * hour, 3) for hour in range(168)]
    week = app.open(dermviz.load("starter").replace(day={"profile": profile})).tab("Day").scenario
    assert "first 24 of the 168 hours" in app.choose("#day-length", "1 24").text("#toast")
    assert app.choose("#day-length", "1 168").scenario == week
