"""The page on a projector, a desktop and a phone."""

import pytest
from playwright.sync_api import expect

import dermviz
from dermviz.presets.lessons import lessons
from tests.browser.conftest import DESKTOP

PROJECTOR = {"width": 1280, "height": 600}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def box(app, selector):
    expect(app.page.locator(selector)).to_be_in_viewport(ratio=0.99)
    return app.page.locator(selector).bounding_box()


def test_the_pictures_get_the_room_on_a_projector(visit):
    app = visit(viewport=PROJECTOR)
    assert "Doostmohammadian" in app.text("#introduction")
    assert app.page.locator(".warning, .islands, .alarming").count() == 0
    for change in (
        lambda: None,
        lambda: app.type("#step-rate-value", 9),
        lambda: app.open("preset=ieee118"),
    ):
        change()
        assert box(app, "#chart-power .nsewdrag")["height"] >= 200
        assert box(app, "#network")["height"] >= 260
        for part in ("#verdict", "#step-rate", '[type="range"][data-field="delay.max"]', "#bounds"):
            box(app, part)
    assert box(app, "#bounds")["height"] < 40
    assert app.page.evaluate("document.documentElement.scrollHeight") == 600


def test_a_desktop_keeps_the_papers_bound_in_view_and_helps_on_request(app):
    app.click(app.unit("Gas"))
    for name in ("lambda_2", "lambda_n", "kappa", "K"):
        box(app, f'[data-slot="{name}"]')
    assert app.page.locator("#controls .hint").filter(visible=True).count() == 0
    app.page.focus('[data-field="demand"]')
    assert app.text("#control-help") == (
        "The power that all units must supply together. A day's profile multiplies it."
    )
    app.page.get_by_role("link", name="Help").click()
    expect(app.page.locator("#help")).to_contain_text("All-Time Resource-Demand Feasibility")
    expect(app.press("Close the help").page.locator("#help")).to_be_hidden()


def test_a_view_is_offered_only_where_it_applies(app):
    def offered():
        return app.page.get_by_role("tab").all_inner_texts()

    assert "Stability" in offered()
    app.tab("Stability").open(dermviz.load("starter").replace(time="continuous"))
    assert "Stability" not in offered()
    expect(app.page.locator("#chart-power")).to_be_visible()
    app.choose("#preset", "blank")
    assert offered() == ["Run", "Units"]


@pytest.mark.parametrize(
    ("view", "title", "part"),
    [
        ("Run", "Network", "#stage"),
        ("Run", "Powers", "#chart-power"),
        ("Dispatch", "Dispatch", "#dispatch"),
    ],
)
def test_a_part_fills_the_window_with_the_sliders_and_the_player_at_hand(app, view, title, part):
    small = box(app.tab(view), part)
    app.press(f"Enlarge: {title}")
    large = box(app, part)
    assert large["width"] > 1380 and large["height"] > 680
    if title == "Powers":
        assert app.plot("power", "plot._fullLayout.font.size") >= 18
    app.page.get_by_label("Delay τ (steps), slider").click()
    assert app.settle().scenario.delay.max > 5
    app.page.click("#step-rate", position={"x": 60, "y": 8})
    assert app.settle().scenario.step_rate != "auto"
    shown = app.text("#playhead")
    assert app.press("One step back").text("#playhead") != shown
    assert box(app.keys("Escape"), part)["width"] == small["width"]


def test_on_a_phone_a_lessons_buttons_and_chart_are_in_view_together(visit):
    app = visit(**PHONE)
    for slug, chart in (("prices", "price"), ("balance", "power"), ("figure-3", "compare")):
        app.open(f"lesson={slug}")
        for each in lessons()[slug].tries:
            app.press(each.label)
            assert box(app, f"#chart-{chart}")["height"] > 200
            for button in app.page.locator("#lesson-body > button").all():
                expect(button).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize(
    ("slug", "chart"), [("ramp-limits", "power"), ("penalty", "power"), ("figure-4", "compare")]
)
def test_a_try_keeps_the_axes_and_shows_its_whole_run(app, slug, chart):
    axes = "['xaxis', 'yaxis'].map((name) => plot._fullLayout[name]).map((a) => [a.type, a.range])"
    before = app.open(f"lesson={slug}").plot(chart, axes)
    for each in lessons()[slug].tries:
        assert app.press(each.label).plot(chart, axes) == before
        kind, (_, end) = before[0]
        assert (10**end if kind == "log" else end) >= dermviz.simulate(each.scenario()).steps
        if chart == "compare":
            assert app.plot(
                chart, "plot.data.filter((t) => t.line.width > 3).map((t) => t.name)"
            ) == ["Now"]


def test_the_onset_of_a_runaway_is_visible(app):
    app.open(dermviz.load("starter", limits="exact").replace(step_rate=6))
    low, high = app.plot("power", "plot._fullLayout.yaxis.range")
    assert app.status == "diverged" and -400 < low < 0 and 130 < high < 500


def test_help_covers_no_control_and_the_first_screen_names_what_matters(app):
    app.page.set_viewport_size({"width": 1280, "height": 800})
    try:
        app.click(app.settle().unit("Gas")).page.hover("#step-rate")
        help, settings = box(app, "#control-help"), box(app, ".settings")
        assert help["y"] + help["height"] <= settings["y"]
        assert app.page.eval_on_selector("#bounds > summary", "e => e.scrollWidth <= e.clientWidth")
        for words in ("Nonlinearity", "Min and max hold at every step.", "u = γ + "):
            expect(app.keys("Escape").page.get_by_text(words).first).to_be_in_viewport()
    finally:
        app.page.set_viewport_size(DESKTOP["viewport"])


def test_the_remedy_is_one_tab_from_the_slider_and_stays_by_an_enlarged_chart(app):
    app.type("#step-rate-value", 9).press("Enlarge: Powers")
    expect(app.page.get_by_role("button", name="Apply", exact=True)).to_be_in_viewport()
    app.keys("Escape").page.focus("#step-rate")
    assert app.keys("Tab", "Enter").status == "converged"
    expect(app.page.locator("#step-rate")).to_be_focused()


def test_on_a_phone_a_swipe_only_scrolls_and_the_verdict_is_by_every_setting(visit):
    app = visit("preset=microgrid", **PHONE)
    before = app.scenario, app.text("#period-name")

    def swipe(selector, right, down):
        """Gives how far the page has scrolled."""
        app.page.eval_on_selector(selector, "part => part.scrollIntoView({ block: 'center' })")
        x, y, width, height = box(app.settle(), selector).values()
        start, scrolled = (x + 0.45 * width, y + 0.5 * height), app.page.evaluate("scrollY")
        app.swipe(start, (start[0] + right, start[1] + down))
        return app.page.evaluate("scrollY") - scrolled

    assert swipe("#chart-schedule", 0, -60) > 30 and swipe("#profile", 0, -60) > 30
    assert swipe("#stage", 0, -60) > 30
    assert swipe("#step-rate", 0, -60) > 30 and swipe("#period", 0, -60) > 30
    swipe("#profile", 90, 0)
    assert (app.scenario, app.text("#period-name")) == before
    app.page.check("#profile-touch")
    swipe("#profile", 90, 0)
    assert app.scenario.day != before[0].day
    swipe("#step-rate", -40, 0)
    assert app.scenario.step_rate != "auto"
    for setting in ("#step-rate", '[data-field="limits.kind"]'):
        app.page.eval_on_selector(setting, "part => part.scrollIntoView({ block: 'center' })")
        expect(app.page.locator("#verdict .status")).to_be_in_viewport()
