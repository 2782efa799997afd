"""Files in the layouts of real ones, each with its known answer."""

import json

import pytest
from pytest import approx

import dermviz
from dermviz import InputError
from tests.conftest import SHARED_CASES
from tests.formats.samples import first_answer

_ANSWERS = SHARED_CASES / "imports" / "expected.json"
ANSWERS = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else []


def test_rts_gmlc_as_published_costs_what_is_known(cases):
    rts, day = cases / "rts", "2020-07-15"
    scenario = dermviz.load(rts / "RTS_GMLC.m", profile=[*rts.glob("*.csv")], day=day, lines=True)
    assert len(scenario.units) == 156 and scenario.day.areas.keys() == {"1", "2", "3"}
    known = json.loads((rts / "expected.json").read_text())[day]["cost"]
    assert 24 * dermviz.optimum(scenario).cost == approx(known, rel=1e-6)


@pytest.mark.parametrize(
    "case", ANSWERS, ids=lambda case: case["load"].get("profile", case["load"]["source"])
)
def test_a_file_gives_its_answer(cases, case):
    paths = {
        k: cases / "imports" / v for k, v in case["load"].items() if k in ("source", "profile")
    }
    options = case["load"] | paths
    if case.get("refused"):
        with pytest.raises(InputError, match="--column"):
            dermviz.load(**options)
        return
    try:
        scenario = dermviz.load(**options)
    except InputError as question:
        assert case.get("may_ask"), question
        scenario = dermviz.load(**options, column=first_answer(str(question)))
    if "hours" in case:
        loads = [scenario.demand * share for share in scenario.day.profile]
        assert scenario.day.hours == approx(case["hours"])
        if "mw" in case:
            assert loads == approx(case["mw"])
        else:
            assert [len(loads), loads[0], loads[-1]] == approx(
                [case["periods"], *case["first_and_last_mw"]]
            )
    else:
        hours = scenario.day.length if scenario.day else 1
        cost = case.get("cost") or case["day_cost"]
        assert dermviz.optimum(scenario).cost * hours == approx(cost, rel=1e-6)
