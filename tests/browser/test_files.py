"""Files in and out."""

import csv
import io
from datetime import datetime, timedelta
from xml.etree import ElementTree

from playwright.sync_api import expect
from pytest import approx

from tests.browser.checks import assert_shows_the_optimum, pairs

# Wood and Wollenberg's three units, which meet 850 MW for 8,194.356 $/h.
FLEET = """Unit;a;b;c;Pmin (MW);Pmax (MW)
Süd;0,001562;7,92;561;150;600
Nord;0,00194;7,85;310;100;400
007;0,00482;7,97;78;50;200
"""


def drop(app, files):
    carried = app.page.evaluate_handle(
        """(files) => {
          const carried = new DataTransfer();
          for (const [name, text] of Object.entries(files)) {
            carried.items.add(new File([text], name));
          }
          return carried;
        }""",
        files,
    )
    for event in ("dragover", "drop"):
        app.page.dispatch_event("#verdict", event, {"dataTransfer": carried})
    expect(app.page.locator("#preview")).to_be_visible()


def test_a_dropped_table_is_shown_first_and_says_what_was_assumed(app):
    drop(app, {"fleet.csv": FLEET, "links.csv": "from,to\nSüd,007\n007,Nord\n"})
    assert "300 to 1,200 MW" in app.text("#preview-range")
    assert '"Süd" costs 0.001562·P² + 7.92·P + 561 $/h' in app.text("#preview-first")
    app.type("#preview-demand", 5000)
    assert "outside the fleet's range" in app.text("#preview")
    app.type("#preview-demand", 850)
    assert (app.slot("cost"), app.slot("price")) == ("8,194.36 $/h", "9.1483 $/MWh")
    assert pairs(app.scenario) == {"007-Süd", "007-Nord"}
    assert "3 generators" in app.text("#import")


def test_a_clean_table_takes_one_click(app):
    app.upload("fleet.csv", FLEET).press("Open")
    assert app.scenario.demand == 840
    assert_shows_the_optimum(app)


def test_columns_are_corrected_and_a_row_dropped_to_get_the_right_cost(app):
    rows = ["Süd,1.562,7.92,561,150,600000,3", "Old,1,1,1,1,1,1", "Nord,1.94,7.85,310,100,400000,3"]
    table = [
        "Unit,curvature,beta,alpha,Pmin,Pmax,fuel price",
        *rows,
        "007,4.82,7.97,78,50,200000,3",
    ]
    app.upload("odd.csv", "\n".join(table))
    expect(app.page.get_by_role("button", name="Open", exact=True)).to_be_disabled()
    app.press("Leave it out").choose('[aria-label="Meaning of curvature"]', "gamma")
    app.type('[aria-label="Factor of curvature"]', "0")
    expect(app.page.get_by_text("must be a number other than 0")).to_be_visible()
    app.type('[aria-label="Factor of curvature"]', "0,001")
    app.choose('[aria-label="Unit of Pmax"]', "kW")
    assert app.page.input_value('[aria-label="Unit of Pmin"]') == "MW"
    app.page.uncheck('[aria-label="Row 3"]')
    assert "0.001562·P²" in app.settle().text("#preview-first")
    app.page.fill("#preview-demand", "850")
    assert app.press("Open").slot("cost") == "8,194.36 $/h"


def test_a_failed_import_names_the_row_and_leaves_the_work(app):
    before = app.set("demand", 333).scenario
    app.upload("fleet.csv", FLEET.replace("7,85", "cheap"))
    assert "row 3" in app.text("#preview-account").lower()
    app.keys("Escape")
    app.upload("huge.csv", b"0" * 10_000_001)
    expect(app.page.locator("#import")).to_contain_text("up to 10 MB")
    assert app.scenario == before
    name, template = app.download("Download a template")
    app.upload(name, template)
    assert_shows_the_optimum(app)


def test_numbered_units_are_no_network_and_a_table_can_be_taken_for_another_kind(app):
    app.upload("bids.csv", "Unit,Size (MW),Bid ($/MWh)\n1,600,31.5\n2,400,45.2\n")
    assert app.page.input_value("#preview-kind") == "units"
    app.type("#preview-demand", 800)
    assert app.slot("cost") == "27,940.00 $/h"
    before = app.scenario
    app.upload("pairs.csv", "1,2,3\n2,1,3\n")
    assert "1 link between 2 units" in app.text("#preview-picture") and app.scenario == before
    app.choose("#preview-kind", "profile").press('Use "#3"').press("Open")
    assert [app.scenario.demand * share for share in app.scenario.day.profile] == approx([3, 3])


def test_a_pasted_profile_is_shown_first_and_what_it_left_out_stays_in_view(app):
    app.open("preset=microgrid").tab("Day").choose("#profile-of", "Solar")
    app.page.locator("#profile").focus()
    app.paste("\n".join(["4,5"] * 24)).press("Open")
    assert app.scenario.units[1].available == (0.5,) * 24
    rows = [f"{hour}\t5000\t{hour % 2}\t7" for hour in range(1, 25)]
    app.page.locator("#profile").focus()
    app.paste("\n".join(["Hour Ending\tkW\tRoof PV\tWind farm", *rows]))
    app.choose('[aria-label="Meaning of Roof PV"]', "available")
    app.choose('[aria-label="Owner of Roof PV"]', "Solar").press("Open")
    scenario = app.scenario
    assert [scenario.demand * share for share in scenario.day.profile] == approx([5] * 24)
    assert scenario.units[1].available == (1, 0) * 12
    assert '1 column that matched no unit: "Wind farm"' in app.text("#left-out summary")
    app.open("preset=starter")
    expect(app.page.locator("#left-out")).to_be_hidden()


def test_another_day_and_another_peak_keep_the_edits_made_since_two_files_were_dropped(app):
    hours = [datetime(2030, 5, 1) + timedelta(hours=hour) for hour in range(24 * 10)]
    rows = [f"{at:%d.%m.%Y %H:%M};{500 + 100 * (at.day == 4) + at.hour // 12}" for at in hours]
    drop(app, {"may.csv": "\n".join(["Zeit;Load (MW)", *rows]), "fleet.csv": FLEET})
    assert "day 2030-05-04 of the 10 days" in app.press("Open").text("#import-account")
    app.set("delay.max", 2).choose("#import-day", "2030-05-09")
    app.type("#import-demand", 1002)
    scenario = app.scenario
    loads = [scenario.demand * share for share in scenario.day.profile]
    assert (scenario.delay.max, loads) == (2, approx([1000] * 12 + [1002] * 12))


def test_the_six_files_of_rts_open_on_one_day(app, cases):
    files = [*(cases / "rts").glob("*.csv"), cases / "rts" / "RTS_GMLC.m"]
    drop(app, {file.name: file.read_text() for file in files})
    assert "of the 7 days" in app.press("Open").text("#import-account")
    assert (app.status, app.scenario.periods, len(app.scenario.day.areas)) == ("converged", 24, 3)


def test_a_tariff_goes_to_the_grid_connection_or_to_a_chosen_unit(app):
    rows = [f"{hour}:00;{20 + hour},5;-1" for hour in range(24)]
    app.open("preset=microgrid").upload("tariff.csv", "\n".join(["time;Buy;Sell (ct/kWh)", *rows]))
    assert "Price" in app.text("#preview-picture")
    app.choose('[aria-label="Owner of Sell (ct/kWh)"]', "Solar").press("Open")
    units = {unit.id: unit for unit in app.scenario.units}
    assert (units["Grid"].price[:2], units["Solar"].export_price[0]) == ((205, 215), -10)


def test_a_matpower_case_opens(app, cases):
    app.upload("case30pwl.m", (cases / "matpower" / "case30pwl.m").read_bytes())
    assert "reactive power and ramps are left out" in app.text("#import")
    assert_shows_the_optimum(app)


def test_downloads(app):
    before = app.set("demand", 400).scenario
    for title in ("Scenario (JSON)", "Scenario (Excel)"):
        name, content = app.export(title)
        app.choose("#preset", "textbook").upload(name, content)
        assert app.scenario == before

    rows = list(csv.reader(io.StringIO(app.export("Dispatch (CSV)")[1].decode("utf-8-sig"))))
    assert [row[0] for row in rows[1:]] == [unit.id for unit in before.units]
    assert app.export("Trajectories (CSV)")[1].count(b"\n") > 50
    assert b"dermviz.simulate" in app.export("Python that repeats")[1]
    name, report = app.export("Report")
    assert name == "Five-generators-and-a-battery-report.html"
    assert app.slot("cost").split()[0].encode() in report

    assert app.download("Powers as PNG")[1].startswith(b"\x89PNG")
    picture = ElementTree.fromstring(app.download("Powers as SVG")[1])
    for text in ("Biomass", "Powers: Five generators", "demand 400 MW", "hard limits"):
        assert text in "".join(picture.itertext())
    app.press("Light or dark")
    on_white = app.download("Powers as SVG")[1].decode()
    app.press("Light or dark")
    assert "fill: rgb(255, 255, 255)" in on_white and "rgb(229, 233, 239)" not in on_white
