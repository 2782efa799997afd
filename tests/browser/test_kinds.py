"""Every kind of scenario against what the browser does by itself. See also ../test_kinds.py."""

import json

import pytest
from playwright.sync_api import expect
from pytest import approx

from dermviz import Scenario
from dermviz.formats.writing import write_scenario
from tests.kinds import KINDS, least_cost

MARKUP = "<img src=x onerror=alert(1)>"


def assert_optimal(app):
    assert app.status == "converged"
    assert app.number("cost") / app.scenario.periods == approx(least_cost(app.scenario), rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_playback_editing_undo_and_a_reload_keep_the_grid_and_the_day(app, kind):
    scenario = KINDS[kind]
    assert_optimal(app.open(scenario))

    for tab, part in (("Grid", scenario.grid), ("Day", scenario.day)):
        expect(app.page.get_by_role("tab", name=tab)).to_have_count(int(bool(part)))
    app.page.fill("#scrubber", "0")
    app.press("One step on")
    assert app.text("#playhead") == "step 1"
    if scenario.grid:
        assert app.tab("Grid").text("#grid-step") == "at step 1"
    if scenario.day:
        base = "plot.data.find((trace) => trace.name === 'Base').y[2]"
        draft = app.tab("Day").plot("schedule", base)
        app.page.focus("#scrubber")
        assert app.keys("End").plot("schedule", base) != approx(draft, abs=1)

    app.click(app.unit("Mid")).type('[data-unit="beta"]', 12).type('[data-unit="id"]', "Coal")
    assert_optimal(app)
    app.press("+ Battery").choose("#unit-link-to", "Base")
    if scenario.grid:
        app.choose("#unit-bus", "Town")
    added = app.scenario.units[-1]
    assert (bool(added.capacity), bool(added.bus)) == (bool(scenario.day), bool(scenario.grid))
    assert_optimal(app.click(app.unit("Peak")).press("Delete"))
    edited = app.scenario
    assert (edited.grid, edited.day) == (scenario.grid, scenario.day)

    for _ in range(6 if scenario.grid else 5):
        app.press("Undo")
    assert app.scenario == scenario
    app.press("Redo")
    redone = app.scenario
    app.page.reload()
    assert app.settle().scenario == redone != scenario


def test_an_operator_learns_what_a_battery_at_one_bus_would_save(app):
    app.upload("case.json", write_scenario(KINDS["grid"], ".json"))
    app.upload("load.csv", "hour,load (MW)\n1,100\n2,110\n3,190\n4,170\n").press("Open")
    without, saved = least_cost(app.scenario), {}
    app.press("+ Storage")
    for bus in ("West", "Town"):
        app.choose("#unit-bus", bus).press("Work out what each battery saves")
        name, amount = app.page.locator("#batteries tbody tr > *").all_inner_texts()[:2]
        assert name == f"Storage, at bus {bus}"
        saved[bus] = float(amount.removesuffix(" $"))
        assert saved[bus] == approx(4 * (without - least_cost(app.scenario)), abs=0.02)
    assert saved["Town"] > saved["West"]


def test_an_example_opens_on_what_it_is_about(app):
    expect(app.choose("#preset", "microgrid").page.locator("#view-day")).to_be_visible()
    expect(app.choose("#preset", "pjm5").page.locator("#view-grid")).to_be_visible()
    key = "getComputedStyle(document.querySelector('#grid-key .prices'), '::before').background"
    assert "linear-gradient" in app.page.evaluate(key)


def test_the_names_of_buses_and_lines_stay_text(app):
    formula = "=1+1"
    written = json.dumps(KINDS["grid and day"].to_data())
    named = written.replace('"WT"', json.dumps(MARKUP)).replace('"Town"', json.dumps(formula))
    app.open(Scenario.from_data(json.loads(named.replace('"West"', '"<b>%{x}</b>"'))))
    assert app.tab("Grid").cell("lines", 0, "id").inner_text() == MARKUP
    assert "<b>%{x}</b>" in app.text("#buses")
    app.page.uncheck("#enforce")
    assert f'line "{MARKUP}" is overloaded' in app.settle().text("#verdict")
    assert MARKUP in app.tab("Outages").text("#line-outages")
    app.tab("Events").choose("#event-kind", "open").press("Add event")
    assert MARKUP in app.text("#event-list")
    assert app.page.locator("#page img, #page b:text('%{x}')").count() == 0
    assert f"\n'{formula},".encode() in app.export("Prices by bus (CSV)")[1]
    report = app.export("Report")[1].decode()
    assert MARKUP not in report and "&lt;img src=x onerror=alert(1)&gt;" in report
