import pickle
from dataclasses import replace

import pytest

import dermviz
from dermviz.formats.imported import DemandNeeded
from dermviz.model.caps import LOCAL
from tests.formats.samples import FLEET, TABLE, fleet_of, read_one, refusal, said

BODY = TABLE.partition("\n")[2]
IN_KW = "".join(f"{i},{g},{b},{a},{low}000,{high}000\n" for i, g, b, a, low, high in FLEET)
EUROPEAN = TABLE.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "name", ["clean.csv", "excel-europe.csv", "textbook-abc.tsv", "ambiguous-abc.csv"]
)
def test_public_tables_give_their_answer(cases, name):
    imported = read_one((cases / "tables" / name).read_bytes(), name, demand=850)
    run = dermviz.simulate(imported.scenario)
    assert run.status == "converged"
    assert run.cost == pytest.approx(8194.356, abs=1e-3)
    assert run.optimum.price == pytest.approx(9.14826, abs=1e-5)
    assert imported.quadratic == ("c" if "ambiguous" in name else None)


SAME_FLEET = {
    "clean": TABLE,
    "european": EUROPEAN,
    "declared separator": "sep=;\n" + EUROPEAN,
    "thousands points": EUROPEAN.replace("1200", "1.200").replace("1500", "1.500,00"),
    "thousands commas": TABLE.replace("1200", '"1,200"').replace("1500", '"$1,500.00"'),
    "thousands spaces": TABLE.replace("1200", "1\u202f200").replace("1500", "1'500"),
    "quoted decimal commas": TABLE.replace("0.002,8.25", '"0,002","8,25"'),
    "tabs": TABLE.replace(",", "\t"),
    "aligned": TABLE.replace(",", "   "),
    "single spaces": TABLE.replace("Peak 1", '"Peak 1"').replace(",", " "),
    "markdown": "".join(f"| {r} |\n" for r in TABLE.replace(",", "|").split("\n")) + "|--|--|",
    "padded": TABLE.replace(",", " , "),
    "old mac": TABLE.replace("\n", "\r"),
    "titles and notes": f"Our fleet; 2026\n\n# gamma in $\n{TABLE}\n,,,\nSource: a survey\n",
    "total": TABLE + "Total,,,,300,1800\n",
    "total of everything": TABLE + "Total,0.011,24.75,1888,300,1800\n",
    "total and average": TABLE + "TOTAL:,0.0037,8.25,1888,300,1800\nAverage,0.0037,8,629,100,600\n",
    "unnamed total": TABLE + ",0.011,24.75,1888,300,1800\n",
    "unnamed total of limits": TABLE + ",,,,300,1800\n",
    "total on top": TABLE.replace("North", "All,0.011,24.75,1888,300,1800\nNorth"),
    "subtotal": TABLE.replace("Peak 1", "Subtotal coal,,,1810,250,1600\nPeak 1"),
    "groups above": "Unit,Cost coefficients,,,Limits,\n,c2,c1,c0,min,max\n" + BODY,
    "groups and units": "Unit,Cost coefficients,,,Pmin,Pmax\n,a,b,c,(MW),(MW)\n" + BODY,
    "wrapped header": "Unit,Quadratic,Linear,No-load,Min,Max\nname,cost,cost,cost,MW,MW\n" + BODY,
    "comment above": "# gamma in $,beta in $\n" + TABLE,
    "latex": "$i$,$\\gamma_i$,$\\beta_i$,$\\alpha_i$,$P_i^{min}$,$P_i^{\\max}$\n" + BODY,
    "price year": "id,gamma,beta ($2024/MWh),alpha,min,max\n" + BODY,
    "kWe and kVA": "id,gamma,beta,alpha,min (kWe),max (kVA)\n" + IN_KW,
    "kW over a group": "Unit,Cost,,,Limits (kW),\n,c2,c1,c0,min,max\n" + IN_KW,
    "repeated header": TABLE.replace("007", "id,gamma,beta,alpha,min,max\n007"),
    "forced text": TABLE.replace("007", '="007"'),
    "exponent": EUROPEAN.replace("0,002", "2,000E-03"),
    "units in cells": TABLE.replace("1200", "1.2 GW").replace("150,", "150000 kW,"),
    "margin and extras": "".join(f",{row},x\n" for row in TABLE.splitlines()),
    "matpower names": "Name,c2,c1,c0,P_min,P_max\n" + BODY,
    "greek": "Unit,γ [$/MW²h],β [$/MWh],α [$/h],Min. power,Max output (MW)\n" + BODY,
    "words": "Plant,Quadratic cost,Linear cost,No-load cost,pmin_mw,pmax_mw\n" + BODY,
    "letters with units": "Unit,a ($/MW^2h),b ($/MWh),c ($/h),Pmin,Pmax\n" + BODY,
    "alpha as quadratic": "Unit,alpha ($/MW2h),beta,gamma,Pmin,Pmax\n" + BODY,
    "row of units": "id,a,b,c,min,max\n,$/MW²h,$/MWh,$/h,MW,MW\n" + BODY,
    "unknown name header": "Kraftwerk,gamma,beta,alpha,min,max\n" + BODY,
    "out of service": "status," + TABLE.replace("\n", "\n1,") + "\n0,Old,0,1,0,0,9\n",
    "kW limits": "id,gamma,beta,alpha,min (kW),max (kW)\n" + IN_KW,
    "kW throughout": "id,gamma ($/kW²h),beta (ct/kWh),alpha,min_kw,max_kw\n"
    "North,2e-9,0.825,1500,150e3,1200e3\n007,4e-9,0.75,310,100e3,400e3\n"
    "Peak 1,5e-9,0.9,78,50e3,200e3",
}


@pytest.mark.parametrize("form", SAME_FLEET)
def test_every_way_of_saving_gives_the_same_fleet(form):
    assert fleet_of(read_one(SAME_FLEET[form], demand=850)) == FLEET


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Rivière Süd", e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("Rivière Süd", "mac_roman"),
        ("Łódź Północ", "cp1250"),
        ("Северная станция", "cp1251"),
        ("Гоба Гусеса", "cp1251"),
        ("北京石景山热电厂", "gbk"),
        ("당진 화력 발전소", "cp949"),
        ("北の発電所です", "cp932"),
    ],
)
def test_encodings(name, encoding):
    imported = read_one(TABLE.replace("North", name).encode(encoding), demand=850)
    assert imported.scenario.units[0].id == name
    assert ("not UTF-8" in said(imported)) == (not encoding.startswith("utf"))


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("clean", "No links were given"),
        ("thousands points", '"1.200" is read as 1200'),
        ("titles and notes", "Source: a survey"),
        ("margin and extras", 'Columns not used: "x"'),
        ("out of service", 'out of service: "Old"'),
        ("kW limits", 'No unit is given for "gamma", "beta": read as per MW'),
        ("total and average", '"row 5: TOTAL:", "row 6: Average"'),
        ("kWe and kVA", 'power factor is taken as 1 for "max (kVA)"'),
        ("kW throughout", "Converted to MW"),
    ],
)
def test_nothing_is_assumed_in_silence(form, note):
    imported = read_one(SAME_FLEET[form], demand=850)
    assert note in said(imported)
    assert note in imported.scenario.description


@pytest.mark.parametrize("name", ["Total", "Total Energies 2", "# Old"])
def test_a_row_that_may_be_no_unit_is_kept_and_pointed_out(name):
    imported = read_one(f"id,beta,max\nA,8,100\n{name},9,100\nC,7,50", demand=100)
    assert [unit.id for unit in imported.scenario.units] == ["A", name, "C"]
    assert f'not one: "row 3: {name}"' in said(imported)


def test_a_unit_as_large_as_the_others_together_is_no_total():
    text = "id,gamma,beta,min,max\nA,1,8,10,100\nB,1,9,10,100\n,1,7,20,200"
    assert len(read_one(text, demand=100).scenario.units) == 3


@pytest.mark.parametrize(("first", "role"), [("A", "generator"), ("G", "battery")])
def test_type_b_is_a_battery_unless_it_is_a_class(first, role):
    imported = read_one(f"id,type,beta,max\nX,{first},1,9\nY,B,-2,9", demand=1)
    assert imported.scenario.units[1].role == role


def test_a_missing_cost_term_is_pointed_out():
    assert "costs are linear" in said(read_one(TABLE.replace("gamma", "Kurve"), demand=850))


@pytest.mark.parametrize(("header", "letter"), [("a,b,c", "a"), ("c,b,a", "c")])
def test_the_plausible_letter_is_quadratic_unless_told(header, letter):
    text, other = f"id,{header},min,max\n{BODY}", "c" if letter == "a" else "a"
    chosen, told = read_one(text, demand=850), read_one(text, demand=850, quadratic=other)
    assert (fleet_of(chosen), chosen.quadratic) == (FLEET, letter)
    assert f"--quadratic {other}" in said(chosen)
    assert (told.scenario.units[0].gamma, told.quadratic) == (1500, other)


def test_a_column_of_zeros_is_not_taken_for_the_quadratic_term():
    imported = read_one("id,a,b,c,max\nA,0,8,0.002,600\nB,0,7,0.004,400", demand=500)
    assert [unit.gamma for unit in imported.scenario.units] == [0.002, 0.004]


def test_demand_comes_from_the_user_or_from_a_row():
    with pytest.raises(DemandNeeded, match=r"300 to 1800 MW.*--demand") as caught:
        read_one(TABLE)
    assert pickle.loads(pickle.dumps(caught.value)).high == 1800
    assert read_one("Demand (kW),850000\n" + TABLE).scenario.demand == 850
    assert read_one(TABLE + "Demand,850\n", demand=900).scenario.demand == 900


def test_batteries_curves_and_missing_limits():
    imported = read_one(
        "name;type;marginal cost;curve;capacity\nA;coal;;0 0 | 10 20,5;\nB;Li-ion battery;−11;;50",
        demand=5,
    )
    coal, battery = imported.scenario.units
    assert (coal.role, coal.curve, coal.min, coal.max) == (
        "generator",
        ((0, 0), (10, 20.5)),
        0,
        None,
    )
    assert (battery.role, battery.beta, battery.max) == ("battery", -11, 50)
    assert "every minimum is 0" in said(imported)
    assert 'no limit: "A"' in said(imported)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id;beta;max\nA;8;1.200", 'Row 2, column "max": "1.200" could mean 1.200 or 1200'),
        ("id\tbeta\tmax\nA\t8\t1,200", "could mean 1.200 or 1200"),
        (TABLE.replace("8.25", "8,25"), "Row 2 has 7 cells"),
        (TABLE.replace("7.5", "cheap"), 'Row 3, column "beta": "cheap" is not a number'),
        (TABLE.replace("7.5", "7.5.1"), "is not a number"),
        (TABLE.replace("7.5", "NaN"), 'Row 3, column "beta": "NaN" is no cost'),
        (TABLE.replace("0.004,7.5,310", ",,"), "Row 3 has no cost"),
        (TABLE.replace("0.004", "-0.004"), 'Row 3 (unit "007"): gamma is -0.004'),
        (TABLE.replace("100,400", "500,400"), 'Row 3 (unit "007"): min (500 MW) is above'),
        (TABLE.replace("007", "North"), "repeated from row 2"),
        (TABLE.replace("007", '"007'), "Row 3 opens a quote"),
        (TABLE.replace("alpha", "Pmax"), "all mean max"),
        (TABLE.replace("beta", "beta (MBtu/MWh)"), "converted to money"),
        (TABLE.replace("max", "max (p.u.)"), "converted to MW or kW"),
        (TABLE.replace("gamma", "gamma ($/MWh)"), "Correct"),
        (TABLE.replace("max", "capacity (MWh)"), "converted to MW or kW"),
        (TABLE.replace("alpha", "fixed cost ($/year)"), "converted to $/h"),
        (TABLE.replace("beta", "beta (mills/kWh)"), "converted to $/h"),
        ("id,beta,max\nTotal,,5", "holds totals, not a unit"),
        ("id,c3,c2,c1,c0\nA,1,1,1,1", "cubic"),
        ("id,c1,c2,c3\nA,1,1,1", "cubic or a constant"),
        ("id,role,beta\nA,load,1", '"load" is not a role'),
        ("id,min,max\nA,1,2", "no cost column"),
        ("id,G1,G2,G3\ngamma,1,2,3\nbeta,1,2,3\nmin,0,0,0\nmax,7,8,9", "run down a column"),
        ("id,beta,max\n", "no units below it"),
        ("Name,Leistung,Preis\nA,100,8\nB,200,9", "Add --column FIELD=HEADER"),
        (TABLE.replace("North", "Nörth Süd é").encode() + b"\xff", "line 5 has a broken character"),
    ],
)
def test_a_bad_table_names_the_place_and_cause(text, cause):
    message = refusal(text, demand=850)
    assert message.startswith("file.csv: ")
    assert cause in message


def test_too_many_units_are_refused():
    assert "number of units is 3" in refusal(TABLE, demand=850, caps=replace(LOCAL, units=2))
