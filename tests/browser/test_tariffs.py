"""Tariffs, carbon, areas and kW, as a user meets them."""

from playwright.sync_api import expect
from pytest import approx

from tests.test_operated_days import site, with_areas

BUYING = '[data-price="price"]'


def test_a_small_site_is_read_and_typed_in_kw(app):
    expect(app.page.locator("#carbon-setting")).to_be_hidden()
    app.open(site(0.001)).click(app.unit("Roof"))
    assert app.slot("emissions") == "7.4 kg" and "Max (kW)" in app.text("#inspector")
    assert app.type('[data-unit="max"]', 12).scenario.units[2].max == 0.012
    # The roof's 1 kW more spares 2 kWh from the grid, at 0.5 kg each.
    assert app.slot("emissions") == "6.4 kg"
    app.tab("Dispatch")
    assert "Final (kW)" in app.text("#dispatch").replace("\n", " ")
    cells = [app.cell("dispatch", 1, name).inner_text() for name in ("name", "power", "co2")]
    assert cells == ["Old mill", "3.00", "1.20"]
    assert "demand of 50 kW" in app.set("demand", 100).text("#stale-reason")
    app.open("preset=starter")
    assert "Demand (MW)" in app.text("#controls")


def test_a_tariff_is_typed_and_drawn_below_zero(app):
    app.open(site()).tab("Day").click(app.unit("Grid"))
    expect(app.page.locator(BUYING)).to_have_value("0-2 50; 2-4 200")
    assert "no price at 2 h" in app.type(BUYING, "0-2 60").text("#inspector .reason")
    app.type(BUYING, "300; 0-2 60").set("carbon_price", 0)
    assert app.number("cost") == approx(2 * (-10 + 307 + 5 * 300) + 30, abs=0.05)
    app.choose("#profile-of", " export_price Grid")
    app.page.locator("#profile").scroll_into_view_if_needed()
    x, y, width, height = app.page.locator("#profile").bounding_box().values()
    app.click((x + 0.2 * width, y + 0.97 * height))
    first, second = app.scenario.units[0].export_price
    assert first < 0 and second == 10
    # Selling now costs money, so the spare sun is all curtailed.
    assert app.slot("day_words").startswith("6 MWh")


def test_an_areas_load_is_shown_and_pasted(app):
    app.open(with_areas()).tab("Day").choose("#profile-of", " area East")
    assert app.text("#profile-reading").startswith("hour 2 to 4: 7.5 MW")
    app.page.locator("#profile").focus()
    app.paste("2\n9").tab("Grid")
    loads = [app.cell("buses", row, "load_shown").inner_text() for row in range(2)]
    assert loads == ["2.50", "9.00"]
