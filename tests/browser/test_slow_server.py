"""A server that answers late, or not at all."""

import time

from playwright.sync_api import expect

from dermviz.web.readiness import COMPILING
from tests.browser.checks import assert_shows_the_optimum

CALLS = "**/calls/*"


def hold(app, marker):
    """Keep back the next call that holds this text. Gives a function that lets it through."""
    held = []

    def route(call):
        if marker in call.request.url + call.request.post_data and not held:
            held.append(call)
        else:
            call.fallback()

    def release():
        # On a busy machine the page may not have sent the call yet.
        deadline = time.monotonic() + 20
        while not held and time.monotonic() < deadline:
            app.page.wait_for_timeout(20)
        with app.page.expect_response(CALLS):
            held[0].continue_()
        app.settle()

    app.page.route(CALLS, route)
    return release


def set_demand(app, demand):
    app.page.fill('[data-field="demand"]', str(demand))
    app.page.keyboard.press("Enter")


def test_a_slow_answer_never_overwrites_newer_work(app):
    release = hold(app, '"demand":200')
    set_demand(app, 200)
    expect(app.page.locator("#verdict .status")).to_have_text("running")
    app.set("demand", 450)
    release()
    assert app.scenario.demand == 450
    assert_shows_the_optimum(app)

    release, links = hold(app, "/calls/reshape"), app.scenario.links
    app.page.click("#shapes summary")
    app.page.get_by_role("button", name="Re-wire").click()
    set_demand(app, 300)
    release()
    assert (app.scenario.demand, app.scenario.links) == (300, links)
    assert "not applied" in app.text("#toast")

    release = hold(app, "/calls/lesson")
    app.page.get_by_role("button", name="Lessons").click()
    app.page.select_option("#preset", "textbook")
    expect(app.page.locator('[data-field="demand"]')).to_have_value("850")
    release()
    assert app.scenario.demand == 850


def test_an_answer_does_not_wipe_what_is_being_typed(app):
    app.click(app.unit("Gas"))
    release = hold(app, '"demand":200')
    set_demand(app, 200)
    app.page.fill('[data-unit="id"]', "Half a na")
    expect(app.page.locator("#verdict .status")).to_have_text("running")
    release()
    assert app.page.input_value('[data-unit="id"]') == "Half a na"


def test_a_lost_connection_is_shown_and_recovers(app):
    app.page.context.set_offline(True)
    set_demand(app, 450)
    expect(app.page.locator("#offline")).to_be_visible()
    app.page.context.set_offline(False)
    expect(app.page.locator("#offline")).to_be_hidden()
    assert app.settle().scenario.demand == 450
    assert_shows_the_optimum(app)

    app.page.route(CALLS, lambda call: call.fulfill(status=503, json={"error": "Too busy."}))
    app.set("demand", 300)
    assert app.status == "stale" and "Too busy." in app.text("#toast")
    app.page.unroute(CALLS)
    app.press("Try again")
    assert_shows_the_optimum(app)
    app.faults[:] = [fault for fault in app.faults if "Failed to load resource" not in fault]


def test_the_page_says_that_the_server_is_compiling_and_then_goes_on(app):
    waiting = {"finished": False, "progress": 0, "waiting": COMPILING}
    app.page.route("**/calls/run", lambda call: call.fulfill(json=waiting))
    set_demand(app, 210)
    expect(app.page.locator("#verdict .status")).to_have_text("starting")
    expect(app.page.locator("#stale-reason")).to_have_text(COMPILING)
    expect(app.page.locator("#run-progress")).to_be_hidden()
    app.page.unroute_all()
    assert_shows_the_optimum(app.settle())
    expect(app.page.locator("#stale-reason")).to_be_empty()
