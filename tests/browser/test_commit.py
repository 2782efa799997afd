"""The chart of who is on, and Commit."""

from playwright.sync_api import expect
from pytest import approx

import dermviz


def cell(app, id, period):
    strip = app.page.locator(f'.strip[data-id="{id}"]')
    strip.scroll_into_view_if_needed()
    box = strip.bounding_box()
    return box["x"] + box["width"] * (period + 0.5) / 24, box["y"] + box["height"] / 2


def periods_off(app, id):
    on = next(unit.on for unit in app.scenario.units if unit.id == id)
    return [] if on is True else [period for period, state in enumerate(on) if not state]


def test_the_verdict_offers_commit_which_ends_the_waste_and_can_be_undone(app):
    island = dermviz.load("island")
    app.open(dermviz.load("microgrid")).tab("Day")
    expect(app.page.locator("#on-off")).to_be_hidden()
    app.open(island).tab("Run")
    before = app.number("cost")
    app.press("Commit")
    assert app.number("cost") == approx(dermviz.commit(island).cost, rel=1e-5)
    assert "solved centrally" in app.text("#commit-account") and not app.slot("notices")
    assert app.press("Undo Commit").number("cost") == before


def test_a_click_a_drag_and_the_keyboard_switch_a_unit(app):
    app.open(dermviz.load("island")).tab("Day")
    app.drag(cell(app, "Diesel", 5), cell(app, "Diesel", 2)).click(cell(app, "Diesel", 3))
    assert periods_off(app, "Diesel") == [2, 4, 5]
    app.page.mouse.move(*cell(app, "Diesel", 3))
    app.keys("ArrowUp", "ArrowRight", "Space")
    assert periods_off(app, "Gas turbine") == [4]
    assert "minimum down time of 2 h" in app.slot("notices")
    expect(app.page.locator("#on-off .short")).to_have_count(1)
    app.click(cell(app, "Coal", 19))
    assert "period 20 (hour 19 to 20) the demand" in app.text("#stale-reason")
    assert not periods_off(app.press("All on"), "Coal") and app.status == "converged"


def test_after_cancel_the_best_so_far_can_be_used(app):
    def unfinished(route):
        if route.request.post_data_json["round"]:
            return held.append(route)
        return route.fulfill(json=route.fetch().json() | {"finished": False})

    held = []
    app.open(dermviz.load("island")).tab("Day").page.route("**/calls/commit", unfinished)
    app.page.click('[data-action="commit"]')
    expect(app.page.locator("#commit-so-far")).to_contain_text("gap below 0.01%")
    app.page.click('[data-action="cancel-commit"]')
    assert not periods_off(app, "Diesel")
    (second,) = held
    assert False in second.request.post_data_json["best"]["units"][3]["on"]
    second.continue_()
    assert periods_off(app.press("Use this"), "Diesel")
