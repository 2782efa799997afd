"""pandapower nets, each against that tool's own optimiser."""

import json
import sys

import pytest
from pytest import approx

import dermviz

# It warns about its dependencies, and is slow to import, so one worker runs these.
pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.xdist_group("tools")]


@pytest.fixture
def pp():
    import pandapower
    import pandapower.networks

    return pandapower


@pytest.mark.parametrize("case", ["case5", "case14", "case24_ieee_rts", "case39", "case300"])
def test_a_public_net_costs_what_pandapower_finds(pp, case):
    net = getattr(pp.networks, case)()
    scenario = dermviz.load(net, lines=True)
    pp.rundcopp(net)
    run = dermviz.simulate(scenario)
    assert run.status == "converged" and run.cost == approx(net.res_cost, rel=1e-6)


def test_a_net_of_ones_own_keeps_its_names_switches_and_prices(pp):
    net = pp.create_empty_network(name="Valley")
    high, a, b, c = (
        pp.create_bus(net, kv, index=n) for n, kv in ((7, 380), (3, 110), (9, 110), (4, 110))
    )
    pp.create_transformer(net, high, a, "160 MVA 380/110 kV", max_loading_percent=100)
    pp.create_line(net, a, b, 30, "149-AL1/24-ST1A 110.0", max_loading_percent=60)
    pp.create_line(net, a, b, 30, "149-AL1/24-ST1A 110.0", in_service=False)
    pp.create_switch(net, b, c, "b")
    pp.create_load(net, c, 100, controllable=False)
    pp.create_sgen(net, a, 10, controllable=False)
    pp.create_poly_cost(net, pp.create_ext_grid(net, high, name="Import"), "ext_grid", 20)
    pp.create_gen(net, b, 0, min_p_mw=0, max_p_mw=9, in_service=False, controllable=True)
    gas = pp.create_gen(net, b, 0, min_p_mw=0, max_p_mw=80, name="Gas", controllable=True)
    pp.create_poly_cost(net, gas, "gen", 45, cp2_eur_per_mw2=0.1)
    run = dermviz.simulate(dermviz.load(net, lines=True))
    assert net.res_bus.empty and run.scenario.name == "Valley"
    pp.rundcopp(net)
    assert run.power == approx(
        {"Import": net.res_ext_grid.p_mw[0], "Gas": net.res_gen.p_mw[gas]}, abs=0.01
    )
    assert run.grid.prices == approx({str(n): net.res_bus.lam_p[n] for n in (7, 3, 4)}, abs=0.01)


def test_a_net_without_costs_is_refused(pp):
    with pytest.raises(dermviz.InputError, match="no costs"):
        dermviz.load(pp.networks.example_simple())


def test_a_net_with_switches_and_no_min_opens_from_json_as_rundcopp_sees_it(pp, tmp_path):
    net = pp.create_empty_network()
    a, b, c, d, far = pp.create_buses(net, 5, 110)
    for ends in ((a, b), (a, c), (c, d)):
        pp.create_line(net, *ends, 10, "149-AL1/24-ST1A 110.0", max_loading_percent=50)
    pp.create_switch(net, b, c, "b", z_ohm=6)
    pp.create_switch(net, c, d, "b")
    pp.create_load(net, d, 100, controllable=False)
    pp.create_load(net, far, 7, controllable=False)
    pp.create_poly_cost(net, pp.create_ext_grid(net, a), "ext_grid", 20)
    gas = pp.create_gen(net, d, 0, max_p_mw=80, controllable=True)
    pp.create_poly_cost(net, gas, "gen", 45, cp2_eur_per_mw2=0.1)
    pp.to_json(net, str(path := tmp_path / "net.json"))
    scenario = dermviz.load(path, lines=True)
    pp.rundcopp(net)
    assert dermviz.optimum(scenario).cost == approx(net.res_cost, rel=1e-6)
    assert scenario.left_out == (
        f'Buses cut off from the slack are left out, with all on them: "{far}".',
    )


def test_a_nets_file_imports_nothing_that_it_names_and_needs_pandapower(pp, tmp_path, monkeypatch):
    saved = json.loads(pp.to_json(pp.networks.case5()))
    saved["_object"]["extra"] = {"_module": "this", "_class": "s", "_object": "{}"}
    (path := tmp_path / "net.json").write_text(json.dumps(saved))
    assert dermviz.load(path).demand == 1000 and "this" not in sys.modules
    monkeypatch.setitem(sys.modules, "pandapower", None)
    with pytest.raises(dermviz.InputError, match="pip install pandapower"):
        dermviz.load(path)
