"""Ready scenarios. Small ones are data files; the IEEE cases come from the pypower package."""

import json
import math
from functools import cache
from importlib import import_module
from pathlib import Path

from dermviz.model.errors import InputError, suggestion
from dermviz.model.scenario import Scenario

DEFAULT_PRESET = "starter"

_FOLDER = Path(__file__).parent / "scenarios"
_FILES = (
    "starter",
    "paper-ring",
    "paper-batteries",
    "paper-delay",
    "textbook",
    "three-bus",
    "pjm5",
    "microgrid",
    "home",
    "island",
)
_DUCK_CURVE = "duck-curve"
_PYPOWER_CASES = {
    14: "case14",
    24: "case24_ieee_rts",
    30: "case30",
    39: "case39",
    118: "case118",
    300: "case300",
}
# Columns of a case's gen and gencost matrices.
_OUTPUT, _GAMMA = 1, 4


def _data(name: str) -> dict:
    return json.loads((_FOLDER / f"{name}.json").read_text(encoding="utf-8"))


PRESETS: dict[str, str] = {
    **{name: _data(name)["name"] for name in _FILES},
    _DUCK_CURVE: "Day: a duck curve on IEEE 39",
    **{f"ieee{buses}": f"IEEE {buses}-bus" for buses in _PYPOWER_CASES},
}
"""Each preset's title, by its name."""


@cache
def load_preset(name: str) -> Scenario:
    if name not in PRESETS:
        hint = suggestion(name, PRESETS) or f" The presets are {', '.join(PRESETS)}."
        raise InputError(f'There is no preset "{name}".{hint}')
    if name in _FILES:
        return Scenario.from_data(_data(name))
    if name == _DUCK_CURVE:
        return _duck_curve(load_preset("ieee39"))
    from dermviz.formats.grid import import_case

    module = _PYPOWER_CASES[int(name.removeprefix("ieee"))]
    case = getattr(import_module(f"pypower.{module}"), module)()
    _restore_digits(case)
    scenario = import_case(case, PRESETS[name]).scenario
    return scenario.replace(description=f"Data from PYPOWER's {module}. {scenario.description}")


def _duck_curve(case: Scenario) -> Scenario:
    """So much sun that the others must fall at noon, and then climb faster than they can."""
    from dermviz.studies.planning import as_a_day, with_new_unit

    day = with_new_unit(with_new_unit(as_a_day(case), "solar", (0, 0)), "storage", (0, 0))
    *plants, solar, storage = day.to_data()["units"]
    return day.with_lines(True).replace(
        name=PRESETS[_DUCK_CURVE],
        description="The grid and its plants are those of PYPOWER's case39. The profile, the "
        "ramp limits, the solar farm and the storage are invented.",
        units=[
            *(plant | {"ramp": round(0.09 * plant["max"])} for plant in plants),
            solar | {"position": None, "max": 2700, "bus": "4"},
            storage
            | {
                "position": None,
                "gamma": 0.001,
                "min": -300,
                "max": 300,
                "capacity": 1200,
                "bus": "4",
            },
        ],
    )


def _restore_digits(case: dict) -> None:
    """Undo PYPOWER's rounding of γ, so that costs agree with MATPOWER's to the cent.

    Cases that came without costs were given γ = 10 / (the unit's output in the power flow).
    MATPOWER prints that with nine digits and PYPOWER with six.
    """
    for output, cost in zip(case["gen"][:, _OUTPUT], case["gencost"], strict=True):
        if math.isclose(cost[_GAMMA] * output, 10, rel_tol=1e-5):
            cost[_GAMMA] = 10 / output
