"""Getting one's work back, undoing a drag, and colours that stay."""

from playwright.sync_api import expect

import dermviz
from dermviz.formats.writing import write_scenario


def go(app, way):
    app.page.wait_for_timeout(300)
    before = app.page.title()
    getattr(app.page, f"go_{way}")()
    expect(app.page).not_to_have_title(before)
    return app.settle()


def test_work_comes_back_after_a_lesson_and_a_reload(visit):
    app = visit()
    mine = app.set("demand", 444).click(app.unit("Diesel")).keys("Delete").scenario
    app.press("Lessons")
    expect(app.page.locator("#toast")).to_contain_text("Your work is kept")
    app.press("Raise the demand to 420 MW").press("Next").set("demand", 300).press(
        "Close the lessons"
    )
    assert app.scenario != mine
    app.page.reload()
    app.settle().page.click("#return")
    assert app.settle().scenario == mine
    expect(app.page.locator("#return")).to_be_hidden()
    # It is still kept once it is back, for a tab that is closed and opened anew.
    app.page.goto("about:blank")
    app.open("preset=textbook").page.click("#kept summary")
    app.page.locator("#kept .popover button").first.click()
    assert app.settle().scenario == mine


def test_examples_and_files_keep_it_too_and_are_kept_themselves(visit):
    app = visit()
    mine = app.set("demand", 444).scenario
    app.choose("#preset", "ieee14").choose("#preset", "textbook").page.click("#return")
    assert app.settle().scenario == mine
    brought = dermviz.load("textbook").replace(name="Brought", demand=900)
    app.upload("brought.json", write_scenario(brought, ".json")).press("Lessons")
    for expected in (brought, mine, brought):
        app.page.click("#return")
        assert app.settle().scenario == expected


def test_the_back_button_goes_through_what_was_opened(visit):
    app = visit()
    mine = app.set("demand", 444).set("demand", 445).scenario
    app.choose("#preset", "textbook").set("demand", 901).choose("#preset", "ieee14")
    assert go(app, "back").scenario.demand == 901
    assert go(app, "back").scenario == mine
    assert go(app, "forward").scenario.demand == 901
    app.press("Lessons")
    assert go(app, "back").scenario.demand == 901
    expect(app.page.locator("#lesson")).to_be_hidden()


def test_one_drag_of_a_slider_is_one_undo(app):
    box = app.page.get_by_label("Delay τ (steps), slider").bounding_box()

    def drag(*shares):
        places = [(box["x"] + share * box["width"], box["y"] + 10) for share in shares]
        app.page.mouse.move(*places[0])
        app.page.mouse.down()
        for place in places[1:]:
            app.page.wait_for_timeout(900 if len(places) > 2 else 0)
            app.page.mouse.move(*place)
        app.page.mouse.up()

    drag(0.03, 0.2, 0.4)
    drag(0.4, 0.8)
    assert app.settle().scenario.delay.max == 16
    assert app.press("Undo").scenario.delay.max == 8
    assert app.press("Undo").scenario.delay.max == 0


def test_a_unit_keeps_its_colour_when_another_is_deleted(app):
    def colours():
        lines = "plot.data.filter((t) => t.meta?.units).map((t) => [t.meta.units[0], t.line.color])"
        drawn = dict(app.graph("cy.nodes().map((node) => [node.id(), node.data('colour')])"))
        assert dict(app.plot("power", lines)) == drawn
        return drawn

    before = colours()
    app.click(app.unit("Coal")).keys("Delete")
    del before["Coal"]
    assert colours() == before
    app.page.wait_for_timeout(300)
    app.page.reload()
    assert app.settle() and colours() == before
    app.press("+ Generator")
    assert len(set(colours().values())) == 6
