"""Comparing, the stability map, lessons, events and outages."""

import pytest
from playwright.sync_api import expect

import dermviz
from dermviz.presets.lessons import lessons
from tests.browser.checks import assert_shows_the_optimum


def compared(app):
    rows = app.page.locator("#comparison tbody tr:first-child").all_inner_texts()
    return {cells[0]: cells[1:] for cells in (row.split("\t") for row in rows)}


def test_comparing_runs(app):
    app.open("preset=paper-ring").tab("Compare").press("Pin this run").set("delay.max", 2)
    assert list(compared(app)) == ["Run A", "Now"]
    assert "τ = 2" in app.text("#comparison")
    assert compared(app)["Now"][1] == f"{dermviz.simulate(app.scenario).step_rate:.3g}"
    assert app.plot("compare", "plot.data.map((trace) => trace.name)") == ["Run A", "Now"]
    app.press("Open Run A")
    assert app.scenario.delay.max == 0

    app.press("Compare methods")
    assert "replace the ones that you pinned" in app.text("#toast")
    steps = {name: cells[0] for name, cells in compared(app).items()}
    assert int(steps["Accelerated"]) < int(steps["Linear"]) < int(steps["Saturated"])
    assert steps["Sign-based"] == "not settled"
    app.press("Remove Linear")
    assert [pin.label for pin in app.shared.pins] == ["Accelerated", "Saturated", "Sign-based"]
    app.press("Compare delays").set("demand", 710).press("Pin this run")
    assert "Up to 6 runs" in app.text("#toast")

    app.press("Race a rival")
    ours, rival = app.plot(
        "imbalance", "plot._fullData.map((trace) => Math.max(...trace.y.map(Math.abs)))"
    )
    assert ours < 1e-9 and rival > 1
    assert "Tracking-ADMM" in app.slot("race_summary")
    app.set("demand", 99_000)
    expect(app.page.locator("#race-table")).to_be_hidden()
    app.press("Undo")
    expect(app.page.locator("#race-table")).to_be_visible()


def test_a_click_on_the_map_loads_that_cell(app):
    app.open("preset=paper-delay").tab("Stability")
    layers = "plot.data.filter((trace) => trace.type === 'heatmap')"
    assert (
        app.plot("map", f"{layers}.flatMap((layer) => layer.text.flat()).filter(Boolean).length")
        == 400
    )
    rates = app.plot("map", "plot.data[0].x")
    for rate, delay, status in (
        (rates[-1], 14, "diverged"),
        (rates[len(rates) // 2], 1, "converged"),
    ):
        app.page.mouse.move(*app.on_plot("map", rate, delay), steps=2)
        expect(app.page.locator("#chart-map .hovertext")).to_contain_text(status)
        app.click(app.on_plot("map", rate, delay))
        assert (app.scenario.step_rate, app.scenario.delay.max) == (rate, delay)
        assert app.status == status
        assert app.plot("map", "plot.data[0].x") == rates

    slow = app.number("steps")
    app.press("Find the fastest step rate")
    assert app.status == "converged" and app.number("steps") < slow
    assert str(app.scenario.step_rate) in app.text("#fastest-summary")


def test_a_lesson_has_its_own_link_and_something_to_try(visit):
    app = visit("lesson=prices")
    lesson, following = list(lessons().values())[:2]
    assert lesson.title in app.text("#lesson-body")
    expect(app.page.locator("#chart-price")).to_be_visible()
    assert lesson.tries[0].outcome not in app.text("#lesson-body")
    app.press(lesson.tries[0].label)
    assert lesson.tries[0].outcome in app.text("#lesson-body")
    assert f"{app.number('price'):.2f} $/MWh" in lesson.tries[0].outcome
    app.press("Next")
    assert app.scenario.digest() == following.scenario().digest()
    app.page.reload()
    assert following.title in app.settle().text("#lesson-body")
    app.press("Lesson link")
    assert app.page.evaluate("navigator.clipboard.readText()").endswith(f"#lesson={following.slug}")
    app.press("Close the lessons")
    expect(app.page.locator("#lesson")).to_be_hidden()


def test_tripping_a_unit_of_the_ieee_39_bus_case(app):
    app.open("preset=ieee39")
    intact, victim = app.number("cost"), app.scenario.units[0].id
    app.click(app.unit(victim), button="right")
    app.page.get_by_role("button", name="Trip after the run").click()
    (event,) = app.settle().scenario.events
    assert (event.kind, event.unit) == ("trip", victim)
    assert_shows_the_optimum(app)
    assert f"{victim} trips" in app.text("#chart-power")

    app.tab("Events")
    change = app.text("#impacts tbody td:nth-child(4)")
    assert float(change.replace(",", "")) == pytest.approx(app.number("cost") - intact, abs=0.1)
    assert "in proportion to their headroom" in app.text("#view-events")
    assert "their limits are shown, but do not steer the run" in app.text("#view-events")
    app.click(app.unit(victim), button="right")
    app.page.get_by_role("button", name="Bring back after the run").click()
    assert app.settle().number("cost") == pytest.approx(intact, abs=0.05)


def test_editing_the_timeline(app):
    app.tab("Events").choose("#event-kind", "demand")
    app.page.get_by_role("button", name="Add event").dblclick(delay=100)
    assert len(app.settle().scenario.events) == 1
    app.type('#event-list [data-name="value"]', 9000)
    assert "shortfall of 8300 MW" in app.text("#view-events .reason")
    app.type('#event-list [data-name="value"]', 410).type('#event-list [data-name="step"]', 40)
    app.choose("#event-kind", "change").press("Add event")
    app.type('#event-list [data-name="max"]', 50)
    app.click(app.between("Hydro", "Battery"), button="right")
    app.page.get_by_role("button", name="Cut after the run").click()
    demand, change, cut = app.settle().scenario.events
    assert (demand.step, demand.value, change.max, cut.kind) == (40, 410, 50, "cut")
    assert_shows_the_optimum(app)

    app.page.focus("#scrubber")
    assert (app.keys("Home").slot("lambda_n"), app.keys("End").slot("lambda_n")) == ("5", "4")
    assert app.text("#network-facts") == "connectivity λ₂ = 1"
    app.click(app.between("Coal", "Gas"), button="right")
    app.page.get_by_role("button", name="Cut after the run").click()
    assert "λ₂ = 0.268" in app.settle().text("#network-facts"), "that of a path of six"
    app.press("Undo").click(app.unit("Hydro")).keys("Delete")
    assert "That also removed 2 events" in app.text("#toast")
    app.press("Remove: Demand becomes")
    assert app.scenario.events == ()


def test_a_click_plays_an_outage(app):
    app.open("preset=ieee14").tab("Outages")
    size = len(app.scenario.units) + len(app.scenario.links)
    assert app.text("#outage-summary").startswith(f"{size} outages screened")
    lost, cost = (app.cell("outages", 0, column).inner_text() for column in ("lost", "cost"))
    power = dermviz.optimum(app.scenario).power
    assert lost == max(power, key=power.get)
    app.cell("outages", 0, "lost").click()
    expect(app.page.get_by_role("button", name="Pause")).to_be_visible()
    assert app.slot("cost_note") == f"optimum {cost}"
    assert app.scenario.events[0].unit == lost


def test_an_outage_that_cannot_be_played_says_why_in_its_row(app):
    app.open("preset=pjm5").tab("Outages")
    assert "Cannot be played: no dispatch" in app.cell("outages", 0, "outcome").inner_text()
    app.cell("outages", 0, "lost").click()
    assert app.settle().scenario.events == ()
    assert "Brighton: Cannot be played" in app.text("#toast")
    app.cell("line-outages", 0, "lost").click()
    assert [event.kind for event in app.settle().scenario.events] == ["open"]
    assert app.text("#toast") == ""
