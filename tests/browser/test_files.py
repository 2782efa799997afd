"""Files in and out."""

import csv
import io
from xml.etree import ElementTree

from playwright.sync_api import expect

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


def test_a_matpower_case_opens(app, cases):
    app.upload("case30pwl.m", (cases / "matpower" / "case30pwl.m").read_bytes())
    assert "reactive power and start-up costs are left out" in app.text("#import")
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
