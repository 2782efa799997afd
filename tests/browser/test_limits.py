"""Hard limits, Tune, and limits on the chart."""

from playwright.sync_api import expect

import dermviz


def levels(app, test):
    return app.plot(
        "power",
        f"plot._fullData.filter((trace) => {test})"
        ".flatMap((trace) => [...new Set(trace.y)].filter(Number.isFinite))",
    )


def test_ieee_118_reaches_its_optimum_inside_every_limit(app):
    app.choose("#preset", "ieee118")
    assert (app.slot("cost"), app.slot("worst_limit_excess")) == ("125,947.88 $/h", "0.00 MW")
    assert "No unit left its limits at any step" in app.slot("explanation")
    assert app.page.evaluate("location.hash").startswith("#v2=")


def test_the_chart_shows_the_limits_that_are_passed_and_those_of_the_selected_unit(app):
    assert levels(app, "trace.name === 'limit passed' || trace.meta?.limit") == []
    app.click(app.unit("Battery"))
    assert levels(app, "trace.meta?.limit") == [-40, 60]
    app.keys("Escape").choose('[data-field="limits.kind"]', "exact")
    assert levels(app, "trace.name === 'limit passed'") == [130]
    assert '"Hydro" passed a limit by 12.4 MW' in app.slot("explanation")
    assert app.scenario.version == 1 and app.page.evaluate("location.hash").startswith("#v1=")


def test_tune_says_what_it_changed_and_can_be_undone(app):
    given = app.choose("#preset", "ieee118").scenario
    expected = dermviz.tune(given)
    app.press("Tune")
    assert (app.scenario, app.text("#tune-summary")) == (expected.scenario, expected.summary)
    assert f"after {expected.steps_after} steps" in app.slot("explanation")
    assert app.press("Tune").press("Undo tuning").scenario == given
    expect(app.page.locator("#tune-account")).to_be_hidden()
    assert app.press("Tune").press("Undo").scenario == given


def test_the_lesson_sets_the_three_kinds_side_by_side(app):
    app.open("lesson=three-limits")
    worst = app.plot("compare", "plot._fullData.map((trace) => Math.round(Math.max(...trace.y)))")
    assert worst == [36, 38, 0]


def test_trying_another_kind_keeps_the_parameters_of_the_first(app):
    soft = dermviz.load("starter").replace(limits={"kind": "penalty", "epsilon": 0.5})
    given, kinds = app.open(soft).scenario, '[data-field="limits.kind"]'
    assert app.choose(kinds, "hard").choose(kinds, "penalty").scenario == given
