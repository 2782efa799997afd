"""Picking a scenario, changing its settings, and reading the result."""

import math

import pytest
from playwright.sync_api import expect

import dermviz
from tests.browser.checks import assert_shows_the_optimum


def test_a_newcomer_picks_ieee_118_and_sees_its_dispatch(visit):
    app = visit()
    assert_shows_the_optimum(app)
    for part in (
        "#network",
        "#step-rate",
        "#verdict",
        "#bounds",
        "#chart-power",
        "#chart-residual",
    ):
        expect(app.page.locator(part)).to_be_in_viewport(ratio=1)
    assert app.plot("price", "plot") is None, "a chart that is not visible is not drawn"

    app.choose("#preset", "ieee118")
    assert (app.status, app.slot("cost"), app.slot("price")) == (
        "converged",
        "125,947.88 $/h",
        "39.3814 $/MWh",
    )
    assert app.graph("cy.nodes().length") == 54
    app.tab("Dispatch")
    expect(app.cell("dispatch", 0, "state")).to_have_text("at min")
    expect(app.cell("dispatch", 4, "optimal")).to_have_text("436.08")
    expect(app.cell("dispatch", 4, "power")).to_have_text("436.08")


def test_the_sliders_change_the_bounds_and_the_verdict(app):
    app.choose("#preset", "paper-ring")
    assert app.number("lambda_2") == pytest.approx(2 - 2 * math.cos(2 * math.pi / 10), rel=2e-3)
    paper, safe = app.number("paper"), app.number("safe")

    app.page.get_by_label("Delay τ (steps), slider").focus()
    app.keys("ArrowRight", "ArrowRight")
    assert app.slot("tau") == "2"
    assert app.number("paper") == pytest.approx(paper / 3, rel=0.01)
    assert app.number("safe") == pytest.approx(safe / 5, rel=0.01)

    box = app.page.locator("#step-rate").bounding_box()
    middle = box["y"] + box["height"] / 2
    app.drag((box["x"] + box["width"] / 2, middle), (box["x"] + box["width"], middle))
    assert app.status == "diverged"
    assert app.scenario.step_rate == pytest.approx(app.number("rate"), rel=0.01)
    assert app.slot("safe_standing").startswith("above")
    assert app.plot("power", "plot.querySelectorAll('.scatterlayer .js-line').length") > 10

    app.press("safe")
    assert app.status == "converged"
    assert app.number("rate") == pytest.approx(0.95 * safe / 5, rel=0.01)
    app.page.check("#step-rate-auto")
    assert app.settle().scenario.step_rate == "auto"


def test_every_setting_reaches_the_run(app):
    app.page.click("#more-settings summary")
    app.choose('[data-field="node_map.kind"]', "saturation").set("node_map.level", "0,5")
    app.choose('[data-field="link_map.kind"]', "sign").set("link_map.mu1", 0.6)
    app.choose('[data-field="limits.kind"]', "softplus")
    app.type('[data-equals="softplus"] [data-field="limits.epsilon"]', 3)
    app.choose('[data-field="delay.kind"]', "fixed")
    typed = {"delay.max": 2, "momentum": 0.2, "loss": 0.1, "switching": 2, "seed": 7, "steps": 90}
    for path, value in (typed | {"demand": 300.5, "step_seconds": 4}).items():
        app.set(path, value)
    expected = dermviz.load("starter").replace(
        **{path: value for path, value in typed.items() if path != "delay.max"},
        demand=300.5,
        step_seconds=4,
        delay={"kind": "fixed", "max": 2},
        node_map={"kind": "saturation", "level": 0.5},
        link_map={"kind": "sign", "mu1": 0.6},
        limits={"kind": "softplus", "epsilon": 3},
    )
    assert app.scenario == expected
    assert app.number("cost") == pytest.approx(dermviz.simulate(expected).cost, abs=0.005)
    assert (app.slot("steps"), app.slot("latency")) == ("6 min", "That is 8 s.")
    assert "MW/min" in app.slot("steps_note")
    assert "all links together" in app.slot("context")
    app.choose('[data-field="time"]', "continuous")
    assert "Continuous time has no delay" in app.slot("notices")


def test_an_invalid_edit_keeps_the_last_result_marked_stale(app):
    cost = app.slot("cost")
    app.set("demand", 5000)
    assert (app.status, app.slot("cost")) == ("stale", cost)
    assert "range of 0 to 700 MW" in app.text(".control:has([data-field=demand]) .reason")
    app.tab("Prices")
    assert app.status == "stale"
    assert app.plot("price", "plot.data.length") > 6

    app.set("demand", "1,234")
    assert "Write 1234 or 1.234" in app.text("#stale-reason")
    app.page.wait_for_timeout(200)
    app.page.reload()
    assert "must be a number" in app.settle().text("#stale-reason")
    assert b'"1,234"' in app.export("Scenario (JSON)")[1]
    app.set("demand", 400)
    assert_shows_the_optimum(app)
    assert "shifted" in app.slot("notices")


def test_a_long_run_shows_progress_and_can_be_cancelled(app):
    app.open("preset=ieee118")
    app.page.click("#more-settings summary")
    app.page.fill('[data-field="delay.max"][type="text"]', "9")
    app.page.fill('[data-field="steps"]', "10000000")
    app.page.keyboard.press("Enter")
    expect(app.page.locator("#verdict .status")).to_have_text("running")
    app.page.locator("#run-progress").get_by_text("Cancel").click()
    expect(app.page.locator("#verdict .status")).to_have_text("paused")
    reached = app.settle().number("steps")
    assert 0 < reached < 10_000_000
    app.page.locator("#run-progress").get_by_text("Continue").click()
    expect(app.page.locator('[data-slot="steps"]')).not_to_have_text(f"{reached:,.0f} steps")
    assert app.number("steps") > reached


def test_playback_needs_no_server(app):
    calls = app.record_calls()
    picture = "document.getElementById('network-overlay').toDataURL()"
    at_the_end = app.page.evaluate(picture)
    app.page.focus("#scrubber")
    app.keys("Home", "ArrowRight", "ArrowRight")
    assert app.text("#playhead") == "step 2"
    assert app.page.evaluate(picture) != at_the_end
    cursor = app.page.locator(".chart.power .cursor").bounding_box()
    assert cursor["x"] == pytest.approx(app.on_plot("power", 2, 0)[0], abs=1.5)

    app.press("Play")
    expect(app.page.locator("#playhead")).not_to_have_text("step 2")
    shown = app.press("Pause").text("#playhead")
    app.page.wait_for_timeout(150)
    assert app.text("#playhead") == shown
    assert calls == []


def test_the_legend_stays_above_the_plot_when_the_window_changes(app):
    app.choose("#preset", "paper-batteries").tab("Prices")
    for width, height in ((390, 844), (1440, 900)):
        app.page.set_viewport_size({"width": width, "height": height})
        app.settle()
    legend, area = (
        app.page.locator(f"#chart-price {part}").bounding_box() for part in (".legend", ".nsewdrag")
    )
    assert legend["y"] + legend["height"] <= area["y"]


def test_a_remedy_is_offered_after_the_verdict_and_works(app):
    expect(app.page.locator("#remedy")).to_be_hidden()
    app.open(dermviz.load("starter").replace(links=[], step_rate=40))
    assert app.status == "stalled"
    expect(app.page.locator("#remedy-text")).to_contain_text("joins all 6 islands")
    assert_shows_the_optimum(app.press("Apply"))
    expect(app.page.locator("#remedy")).to_be_hidden()
    assert app.graph("cy.edges().length") == 5
