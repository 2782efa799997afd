"""PyPSA networks, each against that tool's own optimiser.

pandapower holds pandas, and so PyPSA, below its latest release. CI therefore runs this file in an
environment of its own.
"""

import logging
import shutil
from importlib.metadata import version

import numpy as np
import pytest
from pytest import approx

import dermviz

# It warns about its dependencies, and is slow to import, so one worker runs these.
pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.xdist_group("tools")]
needs_1_4 = pytest.mark.skipif(
    [*map(int, version("pypsa").split(".")[:2])] < [1, 4], reason="needs PyPSA 1.4"
)


@pytest.fixture
def pypsa(caplog):
    import pypsa

    caplog.set_level(logging.ERROR)
    return pypsa


def triangle(pypsa, periods, hours=1.0, own_shapes=False):
    rng, network = np.random.default_rng(periods), pypsa.Network()
    network.set_snapshots(range(periods))
    network.snapshot_weightings = network.snapshot_weightings * hours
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


def site(pypsa, **battery):
    network, hours = pypsa.Network(), np.arange(24)
    network.set_snapshots(hours)
    network.add("Bus", "site")
    network.add("Carrier", "mains", co2_emissions=0.2, color="grey")
    network.add("Load", "campus", bus="site", p_set=1.5 + np.sin(hours / 4) ** 2)
    sun = np.clip(np.sin((hours - 6) / 12 * np.pi), 0, 1)
    network.add("Generator", "roof", bus="site", p_nom=3, p_max_pu=sun, carrier="solar")
    tariff = np.select([hours < 4, hours < 17, hours < 22], [200, 140, 320], 60)
    buying = {"marginal_cost": tariff, "carrier": "mains", "efficiency": 0.5}
    network.add("Generator", "buy", bus="site", p_nom=5, **buying)
    selling = {"p_min_pu": -1, "p_max_pu": 0, "marginal_cost": 50 - 45 * sun}
    network.add("Generator", "sell", bus="site", p_nom=2, **selling)
    if battery:
        losses = {"efficiency_store": 0.95, "efficiency_dispatch": 0.9}
        network.add("StorageUnit", "battery", bus="site", max_hours=4, **losses, **battery)
    return network


def test_a_sites_battery_saves_what_pypsa_finds(pypsa):
    networks = site(pypsa), site(pypsa, p_nom=1), site(pypsa, p_nom=1, cyclic_state_of_charge=True)
    bare, empty, cyclic = scenarios = [dermviz.load(each) for each in networks]
    for network, scenario in zip(networks, scenarios, strict=True):
        assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"
        assert scenario.left_out == ()
    assert 24 * dermviz.optimum(empty).cost == approx(networks[1].objective, rel=1e-7)
    without, with_it = dermviz.simulate(bare), dermviz.simulate(cyclic)
    assert without.status == with_it.status == "converged"
    saving = networks[0].objective - networks[2].objective
    assert without.day.cost - with_it.day.cost == approx(saving, rel=1e-4)
    assert [unit.fuel for unit in bare.units] == ["solar", "mains", None]
    assert without.emissions == approx(0.4 * networks[0].generators_t.p["buy"].mean(), rel=1e-4)


def test_commit_finds_pypsas_commitment(pypsa):
    network = pypsa.Network()
    network.set_snapshots(range(6))
    network.snapshot_weightings = network.snapshot_weightings * 2
    network.add("Bus", "a")
    network.add("Load", "town", bus="a", p_set=[150, 60, 160, 50, 40, 170])
    network.add("Generator", "must", bus="a", p_nom=10, p_min_pu=0.5, marginal_cost=200)
    network.add("Generator", "base", bus="a", p_nom=100, marginal_cost=10)
    switched = {"committable": True, "start_up_cost": 300, "stand_by_cost": 40, "min_down_time": 2}
    network.add("Generator", "peak", bus="a", p_nom=90, p_min_pu=0.3, marginal_cost=60, **switched)
    scenario = dermviz.load(network, commit=True)
    assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"
    assert scenario.units[2].on == tuple(network.generators_t.status["peak"] > 0.5)
    assert scenario.units[2].min_down == 4 and scenario.left_out == ()
    assert dermviz.simulate(scenario).day.cost == approx(network.objective, rel=1e-5)


def test_what_pypsa_has_and_dermviz_lacks_is_said(pypsa):
    network = triangle(pypsa, 4)
    network.add("Link", "cable", bus0="a", bus1="b", p_nom=10)
    network.add("Store", "tank", bus="a", e_nom=5)
    network.add(
        "Generator", "new", bus="a", p_nom_extendable=True, marginal_cost_quadratic=[1, 2, 3, 4]
    )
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


def swinging(**ramps):
    return adding("Generator", bus="b", p_nom=50, marginal_cost=[45, -40, 90], **ramps)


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
    "transformer": adding("Transformer", x=0.02, s_nom=20, tap_ratio=1.1, **BETWEEN),
    "shift": adding("Transformer", x=0.02, s_nom=20, phase_shift=1, **BETWEEN),
    "DC": direct_current,
    "prices": adding("Generator", bus="b", p_nom=50, p_min_pu=-1, marginal_cost=[-5, 70, 20]),
    "bids": adding("Generator", bus="a", p_nom=15, sign=-1, marginal_cost=[-30, -5, -60]),
    "wear": adding("StorageUnit", bus="b", p_nom=9, efficiency_store=0.9, marginal_cost=[9, 1, 4]),
    "ramps": swinging(ramp_limit_up=0.3, ramp_limit_down=0.1),
    "ramp up": swinging(ramp_limit_up=0.3),
    "ramp down": swinging(ramp_limit_down=0.1),
}


@pytest.mark.parametrize(
    "change",
    [pytest.param(name, marks=[needs_1_4] * (name in ("angle", "shift"))) for name in USED],
)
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


@needs_1_4
def test_processes_piecewise_costs_and_other_scenarios_are_named(pypsa):
    network = small(pypsa)
    network.add("Process", "mill", bus0="a", bus1="b")
    network.add("Generator", "steps", bus="a", p_nom=9, marginal_cost={0: 0, 0.5: 5, 1: 9})
    left_out = " ".join(dermviz.load(network).left_out)
    assert 'processes are left out: "mill"' in left_out and "marginal_cost, piecewise" in left_out
    (network := small(pypsa)).set_scenarios({"dry": 0.3, "wet": 0.7})
    assert dermviz.load(network).left_out == ('Only the scenario "wet" is used, and not "dry".',)


@pytest.mark.parametrize(
    ("series", "cause"),
    [(",Town\n0,5\n", 'names "Town", which is not in'), (",town\n0,\n", "a gap"), ("", "a header")],
)
def test_a_series_that_fits_nothing_is_refused(tmp_path, series, cause):
    files = {"buses": "name\na\n", "generators": "name,bus,p_nom\ng,a,9\n"}
    for name, text in (files | {"loads": "name,bus\ntown,a\n", "loads-p_set": series}).items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(dermviz.InputError, match=cause):
        dermviz.load(tmp_path)


def test_a_refusal_names_what_was_left_out(pypsa):
    (network := small(pypsa)).generators["p_nom"] = 0.0
    network.generators["p_nom_extendable"] = True
    with pytest.raises(dermviz.InputError, match=r"outside the fleet's range.*p_nom_extendable"):
        dermviz.load(network)


def test_a_folder_its_zip_and_the_new_api_give_what_the_network_does(pypsa, tmp_path):
    network = triangle(pypsa, 4)
    network.export_to_csv_folder(folder := tmp_path / "net")
    archive = shutil.make_archive(folder, "zip", tmp_path, "net")
    whole = dermviz.load(network).replace(name="net")
    assert dermviz.load(folder) == dermviz.load(archive) == whole
    with pypsa.option_context("api.new_components_api", True):
        assert dermviz.load(network).replace(name="net") == whole
