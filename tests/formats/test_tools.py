"""pandapower nets and PyPSA networks, each against that tool's own optimiser."""

import json
import logging
import shutil
import sys

import numpy as np
import pytest
from pytest import approx

import dermviz

# Both tools warn about their dependencies, and are slow to import, so one worker runs these.
pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.xdist_group("tools")]


@pytest.fixture
def pp():
    import pandapower
    import pandapower.networks

    return pandapower


@pytest.fixture
def pypsa(caplog):
    import pypsa

    caplog.set_level(logging.ERROR)
    return pypsa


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


def triangle(pypsa, periods, hours=1.0, own_shapes=False):
    rng, network = np.random.default_rng(periods), pypsa.Network()
    network.set_snapshots(range(periods))
    network.snapshot_weightings.loc[:, :] = hours
    shape = rng.uniform(0.5, 1, periods)
    network.add("Bus", ["a", "b", "c"], v_nom=220)
    for ends, reactance in (("ab", 10), ("bc", 20), ("ca", 15)):
        network.add("Line", ends, bus0=ends[0], bus1=ends[1], x=reactance, s_nom=150, s_max_pu=0.6)
    network.add("Load", "town", bus="b", p_set=200 * shape)
    network.add("Load", "works", bus="c", p_set=60 * (shape[::-1] if own_shapes else shape))
    ramps = {"ramp_limit_up": 0.1, "ramp_limit_down": 0.1}
    network.add("Generator", "coal", bus="a", p_nom=300, p_min_pu=0.1, marginal_cost=20, **ramps)
    network.add(
        "Generator", "gas", bus="b", p_nom=250, marginal_cost=50, marginal_cost_quadratic=0.1
    )
    network.add("Generator", "sun", bus="c", p_nom=120, p_max_pu=rng.uniform(0, 1, periods))
    if periods > 1:
        store = {"p_nom": 40, "max_hours": 2, "efficiency_store": 0.95, "efficiency_dispatch": 0.85}
        network.add("StorageUnit", "store", bus="b", marginal_cost=0.5, **store)
    return network


@pytest.mark.parametrize(
    ("periods", "hours", "own_shapes"), [(1, 1, False), (12, 2, False), (8, 0.5, True)]
)
def test_a_network_costs_what_pypsa_finds(pypsa, periods, hours, own_shapes):
    network = triangle(pypsa, periods, hours, own_shapes)
    run = dermviz.simulate(dermviz.load(network, lines=True))
    assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"
    assert run.status == "converged" and (run.day is None) == (periods == 1)
    assert (run.day.cost if run.day else run.cost) == approx(network.objective, rel=1e-5)
    assert dermviz.optimum(run.scenario.with_lines(False)).cost < run.cost - 1


def test_what_pypsa_has_and_dermviz_lacks_is_said(pypsa):
    network = triangle(pypsa, 4)
    network.add("Link", "cable", bus0="a", bus1="b", p_nom=10)
    network.add("Store", "tank", bus="a", e_nom=5)
    network.add("Generator", "new", bus="a", p_nom_extendable=True, marginal_cost=[1, 2, 3, 4])
    network.storage_units.loc["store", ["standing_loss", "state_of_charge_initial"]] = 0.01, 5
    network.storage_units_t.inflow["store"] = 1.0
    said = " ".join(dermviz.load(network).left_out)
    for words in (
        'links are left out: "cable"',
        'stores are left out: "tank"',
        'p_nom_extendable of the generators "new"',
        "its mean is used",
    ):
        assert words in said
    assert "standing_loss" in said and "no less energy" in said and "series inflow" in said


def small(pypsa):
    network = pypsa.Network()
    network.set_snapshots(range(3))
    network.add("Bus", ["a", "b"], v_nom=220)
    network.add("Line", "ab", bus0="a", bus1="b", x=40, r=4, s_nom=200)
    network.add("Load", "town", bus="b", p_set=[80, 90, 120])
    network.add("Generator", "cheap", bus="a", p_nom=100, marginal_cost=10)
    network.add("Generator", "dear", bus="b", p_nom=100, marginal_cost=50)
    return network


def direct_current(network):
    network.buses["carrier"] = "DC"
    network.add("Line", "second", bus0="a", bus1="b", x=4, r=12, s_nom=10)


def adding(kind, **attributes):
    return lambda network: network.add(kind, "extra", **attributes)


RAMPS = {"ramp_limit_up": 0.2, "ramp_limit_down": 0.2}
BETWEEN = {"bus0": "a", "bus1": "b"}
USED = {
    "p_set": adding("Generator", bus="b", p_nom=50, marginal_cost=70, p_set=30),
    "p_set by period": adding("Generator", bus="b", p_nom=50, marginal_cost=70, p_set=[5, 0, 30]),
    "p_init": adding("Generator", bus="b", p_nom=50, marginal_cost=1, p_init=5, **RAMPS),
    "kW": adding("Generator", bus="b", p_nom=1e4, sign=1e-3, marginal_cost=0.02),
    "drawing": adding("Generator", bus="a", p_nom=15, sign=-1, marginal_cost=-30),
    "endless": adding("Generator", bus="b", p_nom=np.inf, marginal_cost=30),
    "reservoir": adding("StorageUnit", bus="b", p_nom=9, efficiency_store=0, p_min_pu=0),
    "spare bus": adding("Bus"),
    "angle": adding("Line", x=400, s_nom=99, v_ang_max=2, **BETWEEN),
    "type": adding("Line", type="Al/St 240/40 2-bundle 220.0", length=90, s_nom=30, **BETWEEN),
    "transformer": adding("Transformer", x=0.02, s_nom=20, tap_ratio=1.1, phase_shift=1, **BETWEEN),
    "DC": direct_current,
}


@pytest.mark.parametrize("change", USED)
def test_what_pypsa_uses_gives_its_cost(pypsa, change):
    USED[change](network := small(pypsa))
    before = network.lines.copy()
    scenario = dermviz.load(network, lines=True)
    assert network.lines.equals(before) and scenario.left_out == ()
    assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"
    assert 3 * dermviz.optimum(scenario).cost == approx(network.objective, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "attribute"),
    [
        ("Generator", "up_time_before"),
        ("Generator", "never_heard_of"),
        ("StorageUnit", "inflow"),
        ("StorageUnit", "state_of_charge_set"),
        ("StorageUnit", "p_set"),
        ("StorageUnit", "sign"),
    ],
)
def test_any_other_attribute_is_named(pypsa, kind, attribute):
    (network := small(pypsa)).add(kind, "extra", bus="a", p_nom=5, **{attribute: 0})
    if attribute == "inflow":
        network.storage_units["inflow"] = 2.0
    (omission,) = dermviz.load(network).left_out
    assert attribute in omission and '"extra"' in omission


def test_processes_piecewise_costs_and_other_scenarios_are_named(pypsa):
    network = small(pypsa)
    network.add("Process", "mill", bus0="a", bus1="b")
    network.add("Generator", "steps", bus="a", p_nom=9, marginal_cost={0: 0, 0.5: 5, 1: 9})
    left_out = " ".join(dermviz.load(network).left_out)
    assert 'processes are left out: "mill"' in left_out and "marginal_cost, piecewise" in left_out
    (network := small(pypsa)).set_scenarios({"dry": 0.3, "wet": 0.7})
    assert dermviz.load(network).left_out == ('Only the scenario "wet" is used, and not "dry".',)


def test_a_folder_its_zip_and_the_new_api_give_what_the_network_does(pypsa, tmp_path):
    network = triangle(pypsa, 4)
    network.export_to_csv_folder(folder := tmp_path / "net")
    archive = shutil.make_archive(folder, "zip", tmp_path, "net")
    whole = dermviz.load(network).replace(name="net")
    assert dermviz.load(folder) == dermviz.load(archive) == whole
    with pypsa.option_context("api.new_components_api", True):
        assert dermviz.load(network).replace(name="net") == whole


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
    assert scenario.left_out == (f'Buses cut off from the slack are left out, with all on them: "{far}".',)


def test_a_nets_file_imports_nothing_that_it_names_and_needs_pandapower(pp, tmp_path, monkeypatch):
    saved = json.loads(pp.to_json(pp.networks.case5()))
    saved["_object"]["extra"] = {"_module": "this", "_class": "s", "_object": "{}"}
    (path := tmp_path / "net.json").write_text(json.dumps(saved))
    assert dermviz.load(path).demand == 1000 and "this" not in sys.modules
    monkeypatch.setitem(sys.modules, "pandapower", None)
    with pytest.raises(dermviz.InputError, match="pip install pandapower"):
        dermviz.load(path)
