"""Finding one's way among many units."""

import csv
import io
import itertools

import pytest
from playwright.sync_api import expect

import dermviz
from tests import builders, oracles


def saved(app, title):
    return list(csv.reader(io.StringIO(app.download(f"{title} as CSV")[1].decode("utf-8-sig"))))


def test_the_network_fills_the_canvas_and_a_search_goes_to_a_unit(app):
    app.open("preset=ieee118")
    share = app.graph(
        "(({ w, h }) => [w / cy.width(), h / cy.height()])(cy.elements().renderedBoundingBox())"
    )
    assert min(share) > 0.8
    app.type("#find", "g116")
    assert app.unit("G116") == pytest.approx(app.on_canvas(0.5, 0.5), abs=12)
    assert app.page.input_value('[data-unit="id"]') == "G116" and app.graph("cy.zoom()") >= 1
    assert 'No unit has "zz"' in app.type("#find", "zz").text("#toast")


def test_colour_shows_where_the_optimum_puts_a_unit(app):
    fleet = app.open("preset=ieee24").scenario
    best = oracles.solve(fleet.units, fleet.demand).power
    colours = dict(app.graph("cy.nodes().map((node) => [node.id(), node.data('colour')])"))
    states = {
        (abs(best[u.id] - u.min) < 0.01, abs(best[u.id] - u.max) < 0.01, colours[u.id])
        for u in fleet.units
    }
    assert len(states) == len({colour for *_, colour in states}) == 4


def test_tables_show_whole_names_hide_empty_columns_sort_and_are_saved(app):
    units = builders.generators(22, start=None)
    units[3]["id"] = name = "=Upper Rhine pumped storage, block 3"
    links = [{"source": a["id"], "target": b["id"]} for a, b in itertools.pairwise(units)]
    app.open(builders.scenario(22, units=units, links=links)).tab("Units")
    cell = app.cell("units", 3, "id")
    expect(cell).to_have_text(name)
    assert cell.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    app.page.click('#units [col-id="beta"] .ag-header-cell-text')
    header, *rows = saved(app, "Units")
    assert [title.split()[0] for title in header] == ["Unit", "Role", "γ", "β", "Min", "Max"]
    assert [float(row[3]) for row in rows] == sorted(unit["beta"] for unit in units)
    assert f"'{name}" in [row[0] for row in rows]

    app.cell("units", 1, "beta").click()
    app.paste("7\t21\n")
    changed = next(unit for unit in app.scenario.units if unit.id == rows[1][0])
    assert (changed.id, changed.beta, changed.min) == ("G5", 7, 21)
    assert [unit.id for unit in app.scenario.units] == [unit["id"] for unit in units]

    lost = {row[0]: row[1] for row in saved(app.tab("Outages"), "Outage screening (N-1)")}
    assert float(lost["G0"]) == pytest.approx(dermviz.optimum(app.scenario).power["G0"])
    assert "communication network in islands" in app.text("#outage-summary")


def test_a_comparison_sorts_and_is_saved(app):
    app.open("lesson=topology").press("Steps to settle")
    header, *rows = saved(app, "Figures")
    assert header[1] == "Steps to settle"
    assert [row[0] for row in rows] == ["Complete", "Two-hop ring", "Ring", "Path"]
