"""Buying and selling prices in profiles."""

import pytest
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.sources import read_source
from tests.formats.samples import first_answer, said

SITE = {
    "demand": 0.004,
    "units": [
        {"id": "Roof", "min": 0, "max": 0.006, "available": [0, 1, 0]},
        {"id": "Diesel", "min": 0, "max": 0.004, "beta": 900},
    ],
    "links": [{"source": "Roof", "target": "Diesel"}],
    "day": {"hours": 1, "profile": [1, 0.5, 1]},
    "limits": {"kind": "hard"},
}
FLEET = {"demand": 50, "units": [{"id": "Gas", "name": "Mill Lane", "max": 99}], "links": []}


@pytest.fixture
def read(tmp_path):
    def read(header, *rows, source=SITE, **options):
        cut = ";" if ";" in header else ","
        body = (f"0{hour}:00{cut}{row}" for hour, row in enumerate(rows))
        (path := tmp_path / "file.csv").write_text("\n".join([header, *body]), "utf-8")
        return read_source(source, profile=path, **options)

    return read


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,Buy ($/MWh),Sell ($/MWh)", ("300,50", "80,-20", "400,50")),
        ("time,import price (€/kWh),export price", ("0.3,0.05", "0.08,-0.02", "0.4,0.05")),
        ("Zeit;Einspeisevergütung [ct/kWh];Strompreis [ct/kWh]", ("5;30,0", "-2;8", "5;40")),
        ("time,Unit rate (p/kWh),Feed-in tariff (p/kWh)", ("30,5", "8,-2", "40,5")),
        ("time,price_eur_mwh,export_price_eur_mwh", ("300,50", "80,(20)", "400,50")),
        ("time,Spot (öre/kWh),Sell (SEK/kWh)", ("30,0.05", "8,−0.02", "40,0.05")),
        ("time,Buy (Ct/K Wh),Sell (Ct/K Wh)", ("30,5", "8,-2", "40,5")),
        ("time,Import,Export", ("30.0p,0.05 €/kWh", "8p,-0.02 €/kWh", "40p,0.05 €/kWh")),
        ("Tariff in c€/kWh\ntime,buy,sell", ("30,5", "8,-2", "40,5")),
        ("time,buy,sell,unit", ("$0.3,$0.05,$/kWh", "$0.08,-$0.02,$/kWh", "$0.4,$0.05,$/kWh")),
    ],
)
def test_a_tariff_makes_a_grid_connection(read, header, rows):
    imported = read(header, *rows)
    grid = imported.scenario.units[-1]
    assert (grid.price, grid.export_price) == ((300, 80, 400), (50, -20, 50))
    assert "no grid connection" in said(imported) and imported.scenario.left_out == ()
    # It buys 4 kW at night, and at noon curtails rather than pay to export.
    assert 3 * dermviz.optimum(imported.scenario).cost == approx(0.004 * (300 + 400), rel=1e-6)


def test_a_table_of_units_may_need_the_connection_to_meet_its_load(read, tmp_path):
    (site := tmp_path / "site.csv").write_text("id,beta,max (kW)\nRoof,0,2\n")
    scenario = read("time,load (kW),price (ct/kWh)", "5,30", "1,8", source=site).scenario
    assert 2 * dermviz.optimum(scenario).cost == approx(3 * 0.3, rel=1e-6)


@pytest.mark.parametrize(
    "bands",
    [
        "from,price (ct/kWh)\n00:00,8\n01:30,30\n22:00,8\n",
        "from,to,price (ct/kWh)\n01:30,17:00,30\n17:00,22:00,40\n22:00,01:30,8\n",
        "time,price (ct/kWh)\n00:00-01:30,8\n01:30-22:00,30\n22:00-24:00,8\n",
    ],
)
def test_time_bands_are_spread_over_the_periods(tmp_path, bands):
    (path := tmp_path / "bands.csv").write_text(bands)
    assert dermviz.load(SITE, profile=path).units[-1].price == approx((80, 190, 300))


def test_the_new_connection_is_linked_and_a_second_tariff_finds_it(read):
    first = read("time,price (ct/kWh)", 30, 8, 40).scenario
    assert first.units[-1].min == 0
    run = dermviz.simulate(first)
    assert run.status == "converged" and run.day.cost == approx(2.8, rel=1e-5)
    second = read("time,sell (ct/kWh)", 5, 5, 5, source=first)
    assert [unit.id for unit in second.scenario.units] == ["Roof", "Diesel", "Grid"]
    assert 3 * dermviz.optimum(second.scenario).cost == approx(2.8 - 0.004 * 50, rel=1e-6)


@pytest.mark.parametrize("title", ["Mill Lane price", "Price: Gas ($/MWh)", "Gas [$/MWh]"])
def test_a_price_under_a_units_name_is_its_own(read, title):
    (unit,) = read(f"time,load,{title}", "40,31", "50,-2", source=FLEET).scenario.units
    assert (unit.price, unit.available) == ((31, -2), None)


@pytest.mark.parametrize("title", ["RRP", "Cost ($)", "Carbon price ($/t)", "Coal price ($/MWh)"])
def test_other_money_beside_a_load_is_named_and_can_be_chosen(read, title):
    scenario = read(f"time,load,{title}", "40,31", "50,29", source=FLEET).scenario
    assert len(scenario.units) == 1 and title in scenario.left_out[0]
    chosen = read(f"time,load,{title}", "40,31", "50,29", source=FLEET, column="price($/kWh)=#3")
    assert chosen.scenario.units[1].price == (31_000, 29_000)


@pytest.mark.parametrize(
    ("header", "row", "question"),
    [("time,price", "30", "is in doubt"), ("time,DE (€/MWh),FR (€/MWh)", "30,9", "could be the")],
)
def test_a_doubtful_price_is_asked_about(read, header, row, question):
    with pytest.raises(InputError, match=question) as asked:
        read(header, row, row, row)
    answered = read(header, row, row, row, column=first_answer(str(asked.value)))
    assert answered.scenario.units[-1].price == (30, 30, 30)
