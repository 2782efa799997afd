"""Links, reloads, and names that look like markup."""

import base64
import random
import zlib
from pathlib import Path

import pytest
from playwright.sync_api import expect

import dermviz
from dermviz.formats.link import decode_link, encode_link
from tests import builders

MARKUP = "<img src=x onerror=alert(1)>"


def packed(text):
    return "v1=" + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_a_copied_link_gives_the_same_run_in_a_fresh_browser(app, visit):
    app.page.click("#more-settings summary")
    app.set("delay.max", 3).set("seed", 11).set("steps", 25).tab("Compare").press("Pin this run")
    app.press("Copy link")
    expect(app.page.locator("#toast")).to_contain_text("Link copied")
    link = app.page.evaluate("navigator.clipboard.readText()")
    other = visit(link.partition("#")[2], locale="de")
    assert other.shared == app.shared
    assert len(other.shared.pins) == 1
    assert other.text("#verdict") == app.text("#verdict")
    assert other.number("cost") == pytest.approx(
        dermviz.simulate(dermviz.load(link)).cost, abs=0.005
    )
    expect(other.page.locator("#comparison")).to_contain_text("Run A")

    shared = app.shared
    app.page.reload()
    assert app.settle().shared == shared
    app.page.click("#more-settings summary")
    assert app.set("seed", 12).slot("cost") != other.slot("cost")


def test_the_link_of_format_version_1_opens_whole(app):
    link = (Path(__file__).parents[1] / "fixtures" / "link-v1.txt").read_text().strip()
    expected = decode_link(link)
    app.open(link.rpartition("#")[2])
    assert app.scenario.digest() == expected.scenario.digest()
    assert app.shared.pins == expected.pins
    app.tab("Events").tab("Units").tab("Compare")
    assert app.page.locator("#comparison tbody").count() >= len(expected.pins)
    assert app.scenario.digest() == expected.scenario.digest()


def test_a_damaged_link_gives_a_message_and_a_working_page(visit):
    good = encode_link(dermviz.load("textbook"))
    app = visit(good[:-20])
    assert "damaged or cut short" in app.text("#toast")
    assert app.status == "converged"
    kept = app.set("demand", 333).scenario
    for fragment, cause in {
        "v4=abc": "newer dermviz",
        "nonsense": "damaged",
        packed("[]"): "damaged",
        packed('{"scenario": {"demand": 1, "units": 5, "links": []}}'): "units must be a list",
        packed('{"scenario": {}, "pins": [null]}'): "damaged",
        packed(" " * 9_000_000): "limit of 8 MB",
        "too-large-for-a-link": "Ask for it as a file",
        "lesson=none": 'no lesson "none"',
    }.items():
        app.page.evaluate("it => { location.hash = it; }", fragment)
        expect(app.page.locator("#toast")).to_contain_text(cause)
        assert app.press("Dismiss").scenario == kept
    app.page.evaluate("it => { location.hash = it; }", good)
    expect(app.page.locator('[data-field="demand"]')).to_have_value("850")


def test_a_scenario_too_large_for_a_link_survives_a_reload(app):
    draw = random.Random(0).random
    units = [{"gamma": draw(), "beta": draw(), "alpha": draw()} for _ in range(1000)]
    large = dermviz.Scenario.from_data({"demand": 9, "units": units, "links": [], "steps": 3})
    app.upload("large.json", large.model_dump_json())
    expect(app.page.locator("#toast")).to_contain_text("Too large for a link")
    cost = app.slot("cost")
    app.page.reload()
    assert (app.settle().slot("cost"), app.graph("cy.nodes().length")) == (cost, 1000)
    app.press("Copy link")
    _, content = app.download("Download the scenario")
    assert dermviz.Scenario.model_validate_json(content).digest() == large.digest()


@pytest.mark.parametrize("size", [3, 14], ids=["named lines", "merged lines"])
def test_a_name_stays_text_everywhere(app, size):
    app.open(builders.scenario(size, demand=45 * size, name=MARKUP, description=MARKUP))
    page, first = app.page, app.scenario.units[0].id
    app.click(app.unit(first)).type('[data-unit="id"]', MARKUP).type('[data-unit="beta"]', -20)
    assert app.graph("cy.getElementById(it).data('label')", MARKUP) == MARKUP
    if size == 3:
        expect(page.locator("#chart-power .legendtext").first).to_have_text(MARKUP)
    run = dermviz.simulate(app.scenario)
    for step in (run.steps * 0.7, run.steps):
        page.mouse.move(*app.on_plot("power", step, run.power[MARKUP]), steps=2)
        expect(page.locator("#chart-power .hovertext")).to_contain_text(MARKUP)

    app.click(app.unit(MARKUP), button="right")
    expect(page.locator("#context-menu b")).to_have_text(MARKUP)
    page.get_by_role("button", name="Trip after the run").click()
    for view, part in {
        "Dispatch": "#dispatch",
        "Units": "#units",
        "Events": "#event-list, #impacts",
        "Outages": "#outages",
    }.items():
        for place in app.settle().tab(view).page.locator(part).all():
            expect(place).to_contain_text(MARKUP)
    app.type('[data-unit="min"]', 1e6)
    assert MARKUP in app.text("#stale-reason")
    assert MARKUP in page.title() and MARKUP in app.text("#preset")
    assert page.locator("img").count() == 0


def test_a_link_is_copied_and_the_address_saved_under_safaris_rules(visit):
    app = visit()
    app.page.evaluate(
        """() => {
          const write = navigator.clipboard.write.bind(navigator.clipboard);
          const refuse = () => { throw new DOMException("Not now", "SecurityError"); };
          navigator.clipboard.writeText = refuse;
          navigator.clipboard.write = items =>
            window.event?.type === "click" ? write(items) : refuse();
          history.replaceState = refuse;
        }"""
    )
    app.set("demand", 333).press("Copy link")
    expect(app.page.locator("#toast")).to_contain_text("Link copied")
    assert dermviz.load(app.page.evaluate("navigator.clipboard.readText()")).demand == 333
    assert app.scenario.demand == 320
    before = app.page.evaluate("delete history.replaceState, location.hash")
    app.page.wait_for_function("before => location.hash !== before", arg=before)
    assert app.scenario.demand == 333
