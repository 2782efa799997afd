"""The working of the paper's u, as the page shows it."""

import pytest

UNITS = [{"id": "A", "gamma": 0.04, "min": 0, "max": 90}, {"id": "B", "gamma": 0.01, "max": 90}]


@pytest.mark.parametrize(
    ("limits", "working", "u"),
    [
        ({"kind": "penalty", "epsilon": 0.5, "sigma": 2}, "γ + ε = 0.04 + 0.5", "0.54"),
        ({"kind": "exact", "epsilon": 0.25}, "γ + ε = 0.04 + 0.25", "0.29"),
        ({"kind": "softplus", "epsilon": 2, "sigma": 3}, "γ + εσ/4 = 0.04 + 2 · 3/4", "1.54"),
    ],
)
def test_u_can_be_worked_out_from_what_is_shown(ask, limits, working, u):
    scenario = {"demand": 50, "units": UNITS, "links": [{"source": "A", "target": "B"}]}
    (shown,) = ask("run", scenario=scenario | {"limits": limits, "steps": 5})["bounds"]
    assert (shown["u_working"], shown["u"]) == (f"u = {working}, for the steepest unit", u)
