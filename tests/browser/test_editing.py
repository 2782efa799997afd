"""Every gesture on the canvas and in the inspector."""

import math

import pytest
from playwright.sync_api import expect

from dermviz import load
from tests import builders
from tests.browser.checks import assert_shows_the_optimum, pairs

VIEWPORT = "[cy.zoom(), cy.pan(), cy.nodes().map((node) => node.renderedPosition())]"


def unit_of(scenario, id):
    return next(unit for unit in scenario.units if unit.id == id)


def test_a_student_draws_five_units_with_a_battery_on_a_blank_canvas(app):
    app.choose("#preset", "blank")
    assert "no units yet" in app.text("#stale-reason")
    expect(app.page.locator('[data-slot="cost"]')).to_be_hidden()
    places = [app.on_canvas(*at) for at in [(0.2, 0.3), (0.5, 0.2), (0.8, 0.3), (0.8, 0.8)]]
    for place in places:
        app.page.mouse.dblclick(*place)
        app.settle()
    assert app.page.input_value('[data-unit="id"]') == "G4"
    assert [app.unit(f"G{n}") for n in (1, 2, 3, 4)] == [pytest.approx(p, abs=2) for p in places]
    app.press("+ Battery")
    assert "what it absorbs" in app.text("#unit-note")
    assert app.status == "stalled"
    assert "λ₂ = 0" in app.text("#network-facts") and "5 islands" in app.text("#network-facts")

    drawn = app.graph(VIEWPORT)
    for source, target in [("G1", "G2"), ("G2", "G3"), ("G3", "G4"), ("G4", "B1")]:
        app.draw_link(source, target)
    assert "7 single points of failure" in app.text("#network-facts")
    app.draw_link("B1", "G1")
    assert app.text("#network-facts") == f"connectivity λ₂ = {2 - 2 * math.cos(0.4 * math.pi):.3}"
    assert app.graph(VIEWPORT) == drawn
    assert_shows_the_optimum(app)
    app.tab("Dispatch")
    for row in range(5):
        expect(app.cell("dispatch", row, "state")).to_have_text("free")
        assert abs(float(app.cell("dispatch", row, "power").inner_text())) > 1


def test_a_link_in_the_making_has_a_preview_and_can_be_dropped(app):
    picture = "document.getElementById('network-overlay').toDataURL()"
    before, links = app.page.evaluate(picture), pairs(app.scenario)
    app.page.mouse.move(*app.handle_of("Diesel"))
    app.page.mouse.down()
    app.page.mouse.move(*app.on_canvas(0.05, 0.9), steps=3)
    assert app.settle().page.evaluate(picture) != before
    app.page.mouse.up()
    assert app.settle().page.evaluate(picture) == before
    app.draw_link("Diesel", "Hydro")
    assert "already linked" in app.text("#toast")
    assert pairs(app.scenario) == links


def test_moving_deleting_undoing_and_redoing(visit):
    app = visit()
    original, home = app.scenario, app.unit("Coal")
    calls = app.record_calls()
    app.drag(home, (home[0] + 25, home[1] - 40))
    assert app.unit("Coal") == pytest.approx((home[0] + 25, home[1] - 40), abs=2)
    moved = app.scenario
    assert unit_of(moved, "Coal").position != unit_of(original, "Coal").position
    assert calls == []

    app.click(app.unit("Diesel")).keys("Delete")
    assert pairs(original) - pairs(app.scenario) == {"Biomass-Diesel", "Diesel-Hydro"}
    assert_shows_the_optimum(app)
    app.click(app.between("Hydro", "Battery")).press("Delete")
    assert "Battery-Hydro" not in pairs(app.scenario)
    edited = app.scenario

    app.choose("#preset", "ieee14").press("Undo")
    assert app.scenario == edited
    app.keys("Control+z", "Control+z")
    assert app.scenario == moved
    app.press("Undo")
    assert app.scenario == original
    expect(app.page.get_by_role("button", name="Undo")).to_be_disabled()
    app.keys("Control+Shift+z").press("Redo").press("Redo")
    assert app.scenario == edited
    assert_shows_the_optimum(app)


def test_the_inspector_edits_a_unit(app):
    app.click(app.unit("Gas"))
    assert app.plot("power", "plot.data.at(-1).meta") == {"highlight": "Gas"}
    expect(app.page.locator("#unit-plot polyline")).to_be_visible()
    app.type('[data-unit="beta"]', "2,5").type('[data-unit="max"]', 75)
    app.type('[data-unit="start"]', 30).type('[data-unit="id"]', "Gas 2")
    gas = unit_of(app.scenario, "Gas 2")
    assert (gas.beta, gas.max, gas.start) == (2.5, 75, 30)
    assert "Coal-Gas 2" in pairs(app.scenario)
    assert_shows_the_optimum(app)

    app.type('[data-unit="id"]', "Coal")
    assert 'already called "Coal"' in app.text("#inspector .reason")
    app.type('[data-unit="min"]', 99)
    assert "above max" in app.text("#inspector .reason")
    app.type('[data-unit="min"]', 20).choose("#unit-cost", "curve")
    assert unit_of(app.choose("#unit-cost", "quadratic").scenario, "Gas 2") == gas
    app.choose("#unit-cost", "curve")
    app.type('[data-unit="curve"]', "20 100; 50,5 250; 75 550")
    app.type('[data-unit="curve"]', "")
    assert "Gas 2 keeps its cost" in app.text("#inspector .reason")
    curved = unit_of(app.scenario, "Gas 2")
    assert curved.curve == ((20, 100), (50.5, 250), (75, 550))
    assert_shows_the_optimum(app)

    app.choose("#unit-role", "battery")
    battery = unit_of(app.scenario, "Gas 2")
    assert battery.role == "battery" and battery.beta < 0
    assert_shows_the_optimum(app)
    app.type('[data-unit="max"]', 33).choose("#unit-role", "generator")
    assert unit_of(app.scenario, "Gas 2") == curved


def test_what_was_typed_goes_to_the_unit_that_was_on_show(app):
    app.click(app.unit("Gas"))
    app.page.fill('[data-unit="beta"]', "2")
    app.click(app.unit("Coal"))
    assert [unit_of(app.scenario, id).beta for id in ("Gas", "Coal")] == [2, 3.5]
    assert app.page.input_value('[data-unit="beta"]') == "3.5"


def test_a_weight_scales_the_connectivity(app):
    app.open(builders.scenario(2, links=builders.path(2)))
    first, second = (unit.id for unit in app.scenario.units)
    app.click(app.between(first, second)).type("#link-weight", "1,5")
    assert app.text("#network-facts").startswith("connectivity λ₂ = 3")
    assert app.scenario.links[0].weight == 1.5


def test_everything_works_by_keyboard(app):
    app.page.focus("#stage")
    app.keys("ArrowRight", "ArrowRight", "Shift+ArrowDown", "Enter")
    expect(app.page.locator('[data-unit="id"]')).to_be_focused()
    assert unit_of(app.scenario, "Coal").position == (248, 65)
    before = app.scenario
    app.page.focus("#unit-role")
    app.keys("Backspace", "Delete").page.focus("#unit-link-to")
    assert app.keys("ArrowDown", "ArrowDown", "Tab", "ArrowDown", "Shift+Tab").scenario == before
    assert pairs(app.keys("d", "Enter").scenario) - pairs(before) == {"Coal-Diesel"}
    app.page.select_option("#unit-links", label="Coal – Gas")
    expect(app.page.locator("#link-weight")).to_be_focused()
    app.page.get_by_role("button", name="Delete").press("Enter")
    assert "Coal-Gas" not in pairs(app.settle().scenario)
    expect(app.page.locator("#stage")).to_be_focused()
    app.page.get_by_role("button", name="Link", exact=True).press("Enter")
    app.keys("ArrowRight", "Enter", "ArrowRight", "ArrowRight", "Enter")
    assert "Gas-Hydro" in pairs(app.scenario)
    app.page.focus("#tab-run")
    app.keys("Backspace", "ArrowLeft")
    expect(app.page.locator("#view-outages")).to_be_visible()
    assert len(app.scenario.units) == 6, "away from the canvas, Backspace deletes nothing"
    assert_shows_the_optimum(app)


def test_a_touch_screen_links_by_tapping(visit):
    app = visit(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    app.page.get_by_role("button", name="+ Generator").first.tap()
    app.settle().page.get_by_role("button", name="Link", exact=True).tap()
    for id in ("Diesel", "Gas", "Coal", "G1"):
        app.page.touchscreen.tap(*app.settle().unit(id))
    assert pairs(app.settle().scenario) - pairs(load("starter")) == {"Coal-G1", "Diesel-Gas"}
    assert_shows_the_optimum(app)


def test_a_topology_keeps_the_units(app):
    def reshape(button, **choices):
        app.page.click("#shapes summary")
        for name, value in choices.items():
            field = app.page.locator(f"#shape-{name}")
            field.fill(value) if value.isdigit() else field.select_option(value)
        return app.press(button).scenario

    before = app.scenario
    complete = reshape("Re-wire", kind="complete", size="8")
    costs = [[(u.id, u.beta) for u in each.units[:6]] for each in (before, complete)]
    assert costs[0] == costs[1]
    assert app.text("#network-facts") == "connectivity λ₂ = 8"
    assert {link.weight for link in reshape("Re-weight", weights="metropolis").links} == {1 / 8}
    assert reshape("Random costs", seed="3").units[0].beta != before.units[0].beta
    assert_shows_the_optimum(app)
    reshape("Re-wire", size="99999")
    assert "limit on the page" in app.text("#shapes .reason")


def test_the_canvas_stays_usable_at_500_units(app):
    app.page.click("#shapes summary")
    app.page.select_option("#shape-kind", "grid")
    app.page.select_option("#shape-weights", "unit")
    app.page.fill("#shape-size", "500")
    app.press("Re-wire")
    assert app.graph("cy.nodes().length") == 500
    assert app.plot("power", "plot.data.length") < 20
    app.click(app.unit("G250"))
    assert app.page.input_value('[data-unit="id"]') == "G250"
    app.draw_link("G100", "G300")
    assert "G100-G300" in pairs(app.scenario)
    app.click(app.unit("G400")).keys("Delete")
    assert len(app.scenario.units) == 499
    assert_shows_the_optimum(app)
