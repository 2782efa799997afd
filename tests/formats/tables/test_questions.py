"""Tables that could be read in two ways, and `--column`, which settles them."""

import json
import re

import pytest
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.formats.asking.choices import choices_of
from dermviz.model.caps import PAGE
from tests.conftest import SHARED_CASES
from tests.formats.samples import (
    FLEET,
    TABLE,
    first_answer,
    fleet_of,
    links_of,
    read_one,
    refusal,
    said,
    workbook,
)

_ANSWERS = SHARED_CASES / "odd-files" / "expected.json"
ANSWERS = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else {}
BODY = TABLE.partition("\n")[2]
RIGHT = {
    "no_running_cost.csv": "no cost column .* depend on output",
    "headerless_three_columns.txt": "there is no header",
    "plain_matrix.m": "not a MATPOWER case.* table with a header",
    "other_tool.json": r"^[^?]*not a dermviz scenario[^?]*$",
}


def told(text, *columns, **options):
    return read_one(text, demand=850, choices=choices_of(columns), **options)


@pytest.mark.parametrize("name", ANSWERS)
def test_an_odd_file_gives_its_answer(cases, name):
    answer, content = ANSWERS[name], (cases / "odd-files" / name).read_bytes()
    options = {"demand": answer.get("demand")}
    if name in RIGHT:
        assert re.search(RIGHT[name], refusal(content, name, **options))
        return
    try:
        imported = read_one(content, name, **options)
    except InputError as question:
        assert answer["may_ask"]
        imported = read_one(
            content, name, **options, choices=choices_of(first_answer(str(question)))
        )
    if name == "storage_not_mentioned.m":
        assert "mpc.storage" in said(imported)
    if name.endswith((".adjlist", "lines.csv")):
        ring = {("1", "2"), ("2", "3"), ("3", "4"), ("4", "5"), ("1", "5")}
        ends = ring if name.endswith("adjlist") else {("Alder", "Birch"), ("Birch", "Cedar")}
        assert links_of(imported) == {(*pair, 1) for pair in ends}
    else:
        assert dermviz.optimum(imported.scenario).cost == approx(answer.get("cost", 1300), abs=1e-3)


def rows(form):
    return "".join(form.format(*row, g3=1000 * row[1], low=row[4] / row[5]) + "\n" for row in FLEET)


SPACED = rows('"{0}" {1} {2} {3} {4} {5}')
THOUSANDFOLD = rows("{0},{g3:g},{2},{3},{4},{5}")
MATRIX = "0.00021,0.00004,0.00003\n0.00004,0.00018,0.00002\n0.00003,0.00002,0.00026\n"
READ_AS_THEY_ARE = [
    *(
        f"id,{gamma},beta,alpha,min,max\n{THOUSANDFOLD}"
        for gamma in (
            "gamma (x10^-3)",
            "γ ×10⁻³",
            "c2 [1e-3 $/MW2h]",
            "gamma ($/MW²h) x 10^{-3}",
            "c2*10^(-3)",
        )
    ),
    "# unit a b c Pmin Pmax\n" + SPACED,
    "% unit gamma beta alpha min max\n" + SPACED,
    "#unit,a,b,c,Pmin,Pmax\n" + BODY,
    "   a b c Pmin Pmax\n" + SPACED,
    "gamma,beta,alpha,min,max\n" + BODY,
    f"{TABLE}\n{MATRIX}",
    f"{TABLE}Loss coefficients\n{MATRIX}",
    workbook(Units=[TABLE.split()[0].split(","), *FLEET, [], ["B"], *[[2e-4, 4e-5, 3e-5]] * 3]),
    "name,cost function,min,max\n" + rows("{0},F = {1}*P^2 + {2} P + {3},{4},{5}"),
    "id,gamma,beta,alpha,min (p.u.),p_nom\n" + rows("{0},{1},{2},{3},{low},{5}"),
    "id,a (MBtu/MW²h),b (MBtu/MWh),c (MBtu/h),min,max,fuel price ($/MBtu)\n"
    + rows("{0},{1},{2},{3},{4},{5},1"),
    TABLE.replace("\n", ",300,5,40,12,Coal\n").replace(
        "300,5,40,12,Coal", "start-up cost,min up time,Qmax,capital cost,fuel", 1
    ),
    TABLE.replace("max", "Pmax (MW net)").replace("beta", "beta (Rs/MWh)"),
]


@pytest.mark.parametrize("content", READ_AS_THEY_ARE, ids=range(len(READ_AS_THEY_ARE)))
def test_a_table_with_one_reading_needs_no_answer(content):
    assert fleet_of(told(content)) == FLEET


def beside(title, value):
    return TABLE.replace("\n", f",{value}\n").replace(f"max,{value}", f"max,{title}", 1)


ASKED = [
    (
        beside("a,b,c", "1,2,3"),
        "two sets of cost columns",
        ["gamma=gamma", "beta=beta", "alpha=alpha"],
    ),
    (beside("Beta", 1), '"beta", "Beta" all mean beta', ["beta=#3"]),
    (beside("Fuel price", 3), '"Fuel price" is not used', ["ignore=fuel price"]),
    (beside("O&M cost ($/MWh)", 3), "looks like a part of the cost", ["ignore=7"]),
    (TABLE.replace("max", "PowerCapacity"), "looks like a limit", ["max=PowerCapacity"]),
    (TABLE.replace("min", "Min stable level"), "looks like a limit", ["min=Min stable level"]),
    (f"id,gamma (x10^3),beta,alpha,min,max\n{THOUSANDFOLD}", "not understood", ["gamma=#2*1e-3"]),
    (TABLE.replace("max", "max (hundreds)"), "not understood", ["max(MW)=max (hundreds)"]),
    (TABLE.replace("max", "max (p.u.)"), "no column gives the capacity", ["max(MW)=#6"]),
    (TABLE + "0.1,0.2,0.3\n", "Row 5 has 3 cells for the header's 6", ["drop-rows=5"]),
    ("id,alpha,beta,gamma,min,max\n" + BODY, "looks like the quadratic", ["gamma=alpha"]),
    ("All in kW\n" + TABLE, "mentions kW", ["max(MW)=max", "min(MW)=min"]),
    ("id,c1,c2,c3,min,max\n" + BODY, "cubic or a constant", ["gamma=c1", "beta=c2", "alpha=c3"]),
    (
        *("Anlage,q,l,k,von,bis\n" + BODY, "no cost column"),
        {"name": "Anlage", "gamma": "q", "beta": "l", "alpha": "k", "min": "von", "max": "bis"},
    ),
    (BODY, "no header", ["id=1", "gamma=2", "beta=3", "alpha=4", "min=5", "max=6"]),
]


@pytest.mark.parametrize(("content", "question", "columns"), ASKED, ids=range(len(ASKED)))
def test_two_readings_are_asked_about_and_an_answer_settles_them(content, question, columns):
    message = refusal(content, demand=850)
    assert question in message and "--column" in message
    assert fleet_of(read_one(content, demand=850, choices=choices_of(columns))) == FLEET
    if offered := first_answer(message):
        assert told(
            content.replace("All in kW", "kW"),
            *offered,
            *["max(MW)=#6", "min(MW)=#5"] * ("kW" in question),
        )


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Heat rate (Btu/kWh),Fuel price ($/MMBtu),VOM ($/MWh)", "9800,2.1,4"),
        ("heat_rate,fuel_cost,var_om", "9.8,2.1,4"),
        ("Heat Rate [kJ/kWh],Fuel Price [€/GJ],Variable O&M (ct/kWh)", "9800,2.1,0.4"),
        ("HR (MMBtu/MWh),Fuel price (cents/therm),Variable cost", "9.8,21,4"),
        ("heat rate (GJ/MWh),fuel price ($/MWh),vom", "9.8,7.56,4"),
    ],
)
def test_heat_rate_times_fuel_price_plus_variable_cost(headers, cells):
    imported = told(f"name,pmax,{headers}\nAlder,900,{cells}\nWind,50,,,0\n")
    assert [unit.beta for unit in imported.scenario.units] == approx([24.58, 0])


def test_a_heat_rate_that_leaves_a_doubt_is_asked_about():
    assert "gives no unit" in refusal("id,max,heat rate,fuel price\nA,900,9800,2\n", demand=1)
    assert "is blank" in refusal("id,max,heat rate,fuel price,vom\nA,900,,2,4\n", demand=1)
    both = "id,max,heat rate,fuel price,marginal cost\nA,900,9.8,2,30\n"
    assert "two sets" in refusal(both, demand=1)
    assert told(both, "beta=marginal cost").scenario.units[0].beta == 30
    assert told(both, "ignore=marginal cost").scenario.units[0].beta == 19.6
    thermal = "id,max,eta,gas\nA,900,50%,30\n"
    assert (
        told(thermal, "fuel_efficiency=eta", "fuel_price($/MWh)=gas").scenario.units[0].beta == 60
    )


def test_the_fields_of_a_day_are_read_and_change_no_plain_run():
    text = (
        "bus,id,role,beta,min,max,ramp (MW/min),capacity,stored (kWh),efficiency\n"
        "N,A,generator,8,0,900,2,,,0.4\nS,B,battery,0,-5,5,,20,4000,90%\n"
    )
    plant, store = told(text).scenario.units
    assert (plant.bus, plant.ramp, plant.efficiency, plant.max) == ("N", 120, 1, 900)
    assert (store.capacity, store.stored, store.efficiency) == (20, 4, 0.9)
    unfit = told(beside("ramp", "fast"))
    assert fleet_of(unfit) == FLEET and 'not used: "ramp"' in said(unfit)
    with pytest.raises(InputError, match='"fast" is not a number'):
        told(beside("ramp", "fast"), "ramp=ramp")


def test_sheets_of_buses_and_lines_are_a_grid():
    content = workbook(
        Generators=[["name", "bus", "beta", "max"], ["Hydro", 1, 10, 400], ["Gas", 2, 30, 400]],
        Buses=[["Bus", "Load (kW)"], [1, 0], [2, None], [3, 300_000]],
        Lines=[
            ["From", "To", "x (p.u.)", "Rating"],
            [1, 2, 0.1, 300],
            [1, 3, 0.1, 160],
            [2, 3, 0.1, 300],
        ],
    )
    scenario = read_one(content, "grid.xlsx").scenario
    assert dermviz.optimum(scenario).cost == 3000
    assert dermviz.optimum(scenario.with_lines(True)).power == approx({"Hydro": 180, "Gas": 120})


def test_sheets_of_too_many_buses_are_left_out_and_the_units_still_open():
    content = workbook(
        Generators=[["name", "bus", "beta", "max"], ["Hydro", 1, 10, 400], ["Gas", 2, 30, 400]],
        Buses=[["Bus", "Load"], *([bus, 1] for bus in range(PAGE.buses + 1))],
        Lines=[["From", "To", "x (p.u.)"], [1, 2, 0.1]],
    )
    imported = read_one(content, "grid.xlsx", demand=300, caps=PAGE)
    assert imported.scenario.grid is None and dermviz.optimum(imported.scenario).cost == 3000
    assert "left out. Too large: the number of buses" in said(imported)


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ("beta", "FIELD=HEADER"),
        ("betta=beta", 'Did you mean "beta"'),
        ("beta=betta", 'no column "betta". Did you mean "beta"'),
        ("beta=beta*0", "other than 0"),
        ("drop-rows=two", "by their numbers"),
        ("drop-rows=1-9", "no units below it"),
    ],
)
def test_a_bad_choice_is_named(column, cause):
    with pytest.raises(InputError, match=cause):
        told(TABLE, column)


def test_columns_are_chosen_in_load_and_refused_for_what_is_no_table(tmp_path):
    (table := tmp_path / "t.csv").write_text("what,how much,up to\nA,8,100\nB,9,100\n")
    (links := tmp_path / "l.csv").write_text("A,B,2\n")
    scenario = dermviz.load(table, demand=150, links=links, column={"beta": "how much", "max": 3})
    assert (dermviz.optimum(scenario).cost, scenario.links[0].weight) == (1250, 2)
    with pytest.raises(InputError, match="only in a table"):
        dermviz.load("textbook", column="beta=b")


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace("min", "low_limit").replace("max", "high_limit"),
        "Unit name gamma beta alpha P min P max\n" + SPACED,
        "Unit gamma beta No load Min output Max output\n" + SPACED,
        "Node,Asset code,gamma,beta,alpha,min,max\n" + rows("N,{0},{1},{2},{3},{4},{5}"),
        "name,heat curve,fuel price,min,max\n" + rows("{0},{1}P^2 + {2}P + {3},1,{4},{5}"),
    ],
)
def test_more_headers_of_real_fleets(content):
    assert fleet_of(told(content)) == FLEET


def test_a_node_beside_the_names_is_the_bus():
    found = told("Node,Name,cost,max\nN,A,8,500\nN,B,9,500\n").scenario
    assert [(unit.id, unit.bus) for unit in found.units] == [("A", "N"), ("B", "N")]


def test_a_curve_of_heat_is_priced():
    header = "id,max,heat curve (GJ/h),fuel price ($/GJ),vom\n"
    formula, points = told(header + "A,900,10+8P,2,1\nB,900,0 10; 100 810,2,1\n").scenario.units
    assert (formula.alpha, formula.beta, points.curve) == (20, 17, ((0, 20), (100, 1720)))
    assert "Give a fuel price" in refusal("id,max,heat curve\nA,900,10+8P\n", demand=1)


def test_a_min_that_may_be_a_share_is_asked_about():
    content = "id,beta,min,max\nA,8,0.4,500\nB,9,0,600\n"
    assert first_answer(refusal(content, demand=850)) == ["min_share=min"]
    assert told(content, "min_share=min").scenario.units[0].min == 200
    percent = content.replace("0.4", "40%")
    assert told(percent, *first_answer(refusal(percent))).scenario.units[0].min == 200
    assert told(content, "min=min").scenario.units[0].min == 0.4


def test_an_unused_column_of_numbers_stays_named():
    assert told(beside("outage rate", 4)).scenario.left_out == ('Columns not used: "outage rate".',)
    assert told(beside("owner", "Town")).scenario.left_out == ()


@pytest.mark.parametrize("header", ["Nr,Leistung (MW),Preis\n", "Anlage,Wert,Preis\n", ""])
def test_numbered_units_are_no_network(header):
    content = header + "1,600,31\n2,400,45\n"
    assert "--column" in refusal(content, demand=850)
    assert dermviz.optimum(told(content, "max=#2", "beta=#3").scenario).cost == approx(29_850)
