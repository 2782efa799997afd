"""The table of units."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import assert_shows_the_optimum, pairs


def test_the_table_and_the_canvas_stay_in_step(app):
    app.tab("Units")
    app.cell("units", 1, "beta").click()
    assert app.settle().page.input_value('[data-unit="id"]') == "Coal"
    app.page.keyboard.type("4,25")
    app.keys("Enter")
    assert app.scenario.units[1].beta == 4.25
    app.cell("units", 1, "id").click()
    app.page.keyboard.type("007")
    app.keys("Enter")
    assert app.graph("cy.getElementById('007').degree()") == 2
    app.type('[data-unit="max"]', 155)
    expect(app.cell("units", 1, "max")).to_have_text("155")
    assert_shows_the_optimum(app)


def test_a_block_from_a_spreadsheet_is_pasted(app):
    app.tab("Units").cell("units", 4, "id").click()
    app.paste(
        "Wind\t0,010\t1,5\t0\t0\t80\r\n"
        '"Oil ""B"""\t0,05\t6\t1.200\t0\t1 000,5\r\n'
        "Peaker\t1,125\t9\t\t0\t50\r\n"
    )
    rows = [(u.id, u.gamma, u.beta, u.alpha, u.max) for u in app.scenario.units[4:]]
    assert rows == [
        ("Wind", 0.01, 1.5, 0, 80),
        ('Oil "B"', 0.05, 6, 1200, 1000.5),
        ("Peaker", 1.125, 9, 0, 50),
    ]
    assert {"Battery-Wind", 'Oil "B"-Peaker'} <= pairs(app.scenario)
    assert_shows_the_optimum(app)

    before = app.scenario
    app.cell("units", 0, "id").click()
    app.paste("Gas")
    assert 'two units the name "Gas". Nothing was pasted.' in app.text("#toast")
    assert app.scenario == before


def test_a_block_with_headings_is_read_as_a_table(app):
    app.tab("Units").cell("units", 0, "id").click()
    app.paste("Name\tPmax\tc2\tc1\nA\t100\t0,1\t2\nB\t100\t0,1\t2\n")
    app.type("#preview-demand", 100)
    assert app.number("cost") == pytest.approx(2 * (0.1 * 50**2 + 2 * 50))


def test_a_blank_cell_keeps_the_rest_of_a_column_on_their_units(app):
    app.tab("Units").cell("units", 0, "max").click()
    app.paste("100\r\n\r\n300\r\n")
    assert [unit.max for unit in app.scenario.units[:4]] == [100, None, 300, 60]
    app.paste("Fleet\nPmax\n150\n")
    assert "Pasted into Max, without the headings" in app.text("#toast")
    assert [unit.max for unit in app.scenario.units[:2]] == [150, None]
    app.paste("1\n" * 2501)
    assert "up to 2,500 units. Nothing was pasted." in app.text("#toast")


def test_a_row_is_typed_with_tab_and_stays_in_its_place_and_a_cell_is_copied(app):
    app.tab("Units").page.click('#units .ag-header-cell[col-id="beta"]')
    app.settle().cell("units", 1, "gamma").click()
    id = app.cell("units", 1, "id").inner_text()
    for key in ("Tab", *"25", "Tab", *"12", "Tab", "Tab", *"140", "Enter"):
        app.page.keyboard.press(key, delay=10)
    unit = next(unit for unit in app.settle().scenario.units if unit.id == id)
    assert (unit.beta, unit.alpha, unit.max) == (25, 12, 140)
    assert app.cell("units", 1, "id").inner_text() == id
    assert app.keys("Control+c").page.evaluate("navigator.clipboard.readText()") == "140"
