"""The Grid view: respecting the lines, editing them, and building a grid from nothing."""

import math

from playwright.sync_api import expect
from pytest import approx

import dermviz
from tests import oracles


def type_in(app, table, name, column, text):
    row = app.page.locator(f'#{table} .ag-row:has([col-id="id"]:text-is("{name}"))')
    app.cell(table, row.first.get_attribute("row-index"), column).dblclick()
    app.page.keyboard.press("Control+A")
    app.page.keyboard.type(text)
    app.keys("Enter")


def test_an_overload_is_named_and_one_click_respects_the_lines(app):
    app.open("preset=pjm5").tab("Grid")
    app.page.uncheck("#enforce")
    assert '"D-E" is overloaded' in app.settle().slot("explanation")
    expect(app.cell("lines", 0, "state")).to_have_text("overloaded")
    app.press("Respect the lines")
    assert (app.status, app.slot("cost")) == ("converged", "17,479.90 $/h")
    expect(app.cell("lines", 0, "state")).to_have_text("at limit")
    expect(app.cell("buses", 0, "price")).to_have_text("39.94")
    assert "Congestion costs 2,669.90 $/h" in app.slot("grid_words")


def test_a_rating_and_a_load_can_be_changed_and_unmet_limits_are_named(app):
    app.open("preset=three-bus").tab("Grid")
    type_in(app, "lines", "North-South", "limit", "180")
    assert app.number("cost") == approx(240 * 10 + 60 * 30, abs=0.02)
    type_in(app, "buses", "East", "load", "50")
    assert app.scenario.demand == 350
    assert app.number("cost") == approx(oracles.solve_on_grid(app.scenario)[0], abs=0.02)
    type_in(app, "lines", "East-South", "limit", "100")
    assert "No dispatch keeps the line limits" in app.text("#verdict")
    assert app.press("Undo").status == "converged"


def test_a_grid_is_built_from_nothing(app):
    app.choose("#preset", "textbook").press("Add a grid").press("+ Bus").press("+ Line")
    app.choose("#placed-bus", "4")
    type_in(app, "lines", "3-4", "limit", "100")
    app.page.check("#enforce")
    built = app.settle().scenario
    assert (len(built.grid.buses), len(built.grid.lines), built.units[0].bus) == (4, 5, "4")
    assert app.number("cost") == approx(oracles.solve_on_grid(built)[0], abs=0.02)
    assert app.number("cost") > dermviz.optimum(dermviz.load("textbook")).cost + 1
    assert app.press("Remove the grid").scenario.grid is None


def test_a_line_outage_is_played_from_its_row_and_the_picture_follows_playback(app):
    app.choose("#preset", "ieee39").tab("Outages")
    app.cell("line-outages", 0, "lost").click()
    (event,) = app.settle().scenario.events
    assert (event.kind, event.line) == ("open", "21-22")
    assert '"23-24" is overloaded' in app.slot("explanation")
    picture = "document.querySelector('#grid-canvas').toDataURL()"
    at_the_end = app.tab("Grid").page.evaluate(picture)
    app.page.locator('#player input[type="range"]').press("Home")
    expect(app.page.locator("#grid-step")).to_have_text("at step 0")
    assert app.page.evaluate(picture) != at_the_end


def test_rows_stay_while_they_are_edited_and_every_field_of_a_line_can_be_entered(app):
    def order():
        return [app.cell("lines", row, "id").inner_text() for row in range(3)]

    before = app.open("preset=three-bus").tab("Grid") and order()
    type_in(app, "lines", before[0], "limit", "900")
    app.keys("Tab", "Tab", "Tab", "Tab", "1", "Tab", "Tab", "4", "0", "Enter")
    assert order() == before
    line = next(line for line in app.scenario.grid.lines if line.id == before[0])
    assert (line.limit, line.shift, line.max_angle) == (900, 1, 40)
    app.page.click("#buses [col-id=id]:text-is('South')")
    assert app.settle() and order()[0] != before[0], "once it is left, the worst is first again"
    assert "300 MW of load" in app.press("Remove").text("#toast")
    assert app.press("Undo").text("#toast") == ""


def test_an_angle_limit_that_binds_is_shown_as_one(app):
    given = dermviz.load("three-bus").to_data()
    next(line for line in given["grid"]["lines"] if line["id"] == "North-South")["max_angle"] = 7
    app.open(dermviz.Scenario.from_data(given | {"version": 3})).tab("Grid")
    shown = [app.cell("lines", 0, column).inner_text() for column in ("flow", "loading", "state")]
    assert shown == [f"{math.radians(7) * 100 / 0.1:.2f}", "100.0", "at angle limit"]
