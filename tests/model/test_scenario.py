import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from tests.builders import generators, path, ring, scenario


def unit(**fields):
    """Settings in which G1 has these fields."""
    return {"units": [u | fields if u["id"] == "G1" else u for u in generators(6)]}


def events(*each):
    return {"demand": 360, "events": [{"step": 5} | event for event in each]}


NO_COST, TRIP = {"gamma": 0, "beta": 0}, {"kind": "trip", "unit": "G1"}
BENT = [[0, 0], [10, 100], [20, 150]]
REFUSALS = [
    ({"demand": 500}, "range of 120 to 480 MW, a shortfall of 20 MW"),
    ({"demand": 100}, "range of 120 to 480 MW, a surplus of 20 MW"),
    ({"demand": "many"}, 'demand must be a number, not "many"'),
    ({"demand": math.nan}, "demand must be a finite number"),
    ({"units": [], "links": []}, "no units"),
    (unit(gamma=-1), 'Unit "G1": gamma is -1, which makes the cost concave'),
    (unit(**NO_COST, curve=BENT), 'Unit "G1": the curve is concave at 10 MW'),
    (unit(**NO_COST, curve=BENT[::-1]), "by rising power"),
    (unit(curve=BENT[:2]), "both a curve and coefficients"),
    (unit(min=90), 'Unit "G1": min (90 MW) is above max (80 MW)'),
    (unit(id="G0"), 'The id "G0" is repeated (units 1 and 2)'),
    (unit(gama=1), 'Unit "G1": unknown key "gama". Did you mean "gamma"?'),
    (unit(beta=True), 'Unit "G1": beta must be a number'),
    ({"units": generators(6, gamma=0, min=None, max=None)}, 'no minimum: "G0" can supply'),
    ({"units": generators(6, gamma=1e-20, min=None, max=None)}, "no minimum"),
    ({"links": path(7)}, 'Link G5 – G6: there is no unit "G6"'),
    ({"links": ring(1)}, "joins a unit to itself"),
    ({"links": ring(2)}, "listed twice"),
    ({"links": [path(2)[0] | {"weight": 0}]}, "Link G0 – G1: weight must be above 0"),
    ({"steprate": 1}, 'unknown key "steprate". Did you mean "step_rate"?'),
    ({"node_map": {"kind": "saturation", "levl": 1}}, 'Did you mean "level"?'),
    ({"node_map": {"kind": "tanh"}}, 'unknown kind "tanh"'),
    ({"link_map": {"kind": "sign", "mu1": 1}}, "link_map.mu1 must be below 1"),
    ({"limits": {"kind": "penalty", "sigma": 2.5}}, "whole number from 2"),
    ({"step_rate": 0}, 'step_rate must be "auto" or a number above 0'),
    ({"momentum": 1}, "momentum must be below 1"),
    ({"version": 4}, "Update dermviz"),
    ({"steps": 10**9}, "the number of steps is 1,000,000,000"),
    ({"delay": {"max": 5000}}, "the delay bound is 5,000"),
    (events(TRIP) | {"demand": 420}, "step 5 (G1 trips): the demand of 420 MW is outside"),
    (events(TRIP, TRIP), "already out"),
    (events(TRIP | {"kind": "return"}), "not out at that step"),
    (events(TRIP | {"unit": "g1"}), 'no unit "g1". Did you mean "G1"?'),
    (events({"kind": "cut", "source": "G0", "target": "G3"}), "no such link"),
    (events({"kind": "restore", "source": "G0", "target": "G1"}), "not cut at that step"),
    (events(TRIP | {"kind": "change"}), "changes nothing"),
    (events(TRIP | {"kind": "change", "max": 5}), "min (20 MW) is above max (5 MW)"),
]


@pytest.mark.parametrize(("changes", "words"), REFUSALS)
def test_bad_input_is_refused_by_name(changes, words):
    with pytest.raises(InputError) as refusal:
        scenario(**changes)
    assert words in str(refusal.value)


DEMANDS = [{"step": 1, "kind": "demand", "value": 0}] * 50
FINE_CURVE = [[x, x * x] for x in range(100)]


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"units": [None] * 2501}, "the number of units is 2,501"),
        ({"links": [None] * 20_001}, "the number of links is 20,001"),
        ({"events": DEMANDS * 2}, "the number of events is 100"),
        ({"links": ring(2500), "delay": {"max": 200}}, "links × (delay + 1)"),
        ({"steps": 10_000_000}, "steps × (units + links)"),
        ({"events": DEMANDS}, "events × (units + links)"),
        ({"events": DEMANDS, "units": [{"curve": FINE_CURVE}] * 21}, "events × curve points"),
    ],
)
def test_the_page_refuses_sizes_past_its_caps(changes, what):
    data = {"demand": 0, "units": [{"id": f"G{i}"} for i in range(2500)], "links": []}
    with pytest.raises(InputError, match="on the page") as refusal:
        Scenario.from_data(data | changes, PAGE)
    assert what in str(refusal.value)


def test_a_scenario_survives_json():
    change = {"kind": "change", "unit": "G2", "max": None, "beta": 0}
    first = scenario(**events(TRIP, change), **unit(position=[1, 2]), node_map={"kind": "sign"})
    again = Scenario.from_data(json.loads(json.dumps(first.to_data())))
    assert again == first
    assert again.events[1].changes == {"beta": 0, "max": None}


def test_the_digest_ignores_only_the_drawing():
    assert scenario(name="A", **unit(position=[1, 2])).digest() == scenario().digest()
    assert scenario(seed=1).digest() != scenario().digest()
    kept, lifted = (
        events({"kind": "change", "unit": "G2", "beta": 1} | f) for f in ({}, {"max": None})
    )
    assert scenario(**kept).digest() != scenario(**lifted).digest()


KEYS = st.sampled_from([*Scenario.model_fields, "kind", "id", "max", "curve", "step", "source"])
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3)
WORDS = st.sampled_from(["sign", "trip", "change", "penalty", "auto", "G0"])
ANYTHING = st.recursive(
    LEAVES | WORDS,
    lambda v: st.lists(v, max_size=3) | st.dictionaries(KEYS, v, max_size=3),
    max_leaves=6,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(Scenario.model_fields)), ANYTHING)
def test_any_value_gives_a_scenario_or_a_sentence(key, value):
    try:
        accepted = scenario(**{key: value})
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert Scenario.from_data(accepted.to_data()) == accepted


@pytest.mark.parametrize(
    "flood",
    [
        {"units": [{"curve": [0] * 50_000}]},
        {"units": [{"beta": "x"}] * 5_000},
        {"links": [0] * 50_000},
        {"delay": dict.fromkeys(map(str, range(50_000)))},
    ],
)
def test_a_flood_of_faults_is_not_described_one_by_one(flood):
    with pytest.raises(ValidationError) as refused:
        Scenario.model_validate({"demand": 0, "units": [{}], "links": []} | flood)
    assert refused.value.error_count() <= 2
