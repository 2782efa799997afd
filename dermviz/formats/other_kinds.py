"""Files of other tools, each named for what it is, with the way to bring it in."""

import re

from dermviz.model.errors import InputError

_AS_A_TABLE = "Save its generators as a table, with a row for each."
_UNIT_COMMITMENT = "a unit-commitment problem in a format that dermviz does not read. "
# By the keys that give each away.
_JSON_KINDS = {
    ("thermal_generators",): _UNIT_COMMITMENT + _AS_A_TABLE,
    ("Parameters", "Generators"): _UNIT_COMMITMENT + _AS_A_TABLE,
    ("baseMVA", "gen"): "PowerModels JSON, or a case like it. Write it as a MATPOWER case, with "
    "export_matpower or savecase.",
}
_PSSE = re.compile(
    r"\s*(@!.*\n\s*)?[01], *\d+\.?\d*\b(, *[23]\d\b.*/|.{0,80}/ *PSS)", re.IGNORECASE
)
_END_OF_BUSES = "END OF BUS DATA"
_SEARCHED = 2_000_000


def refuse_other_json(text: str) -> None:
    if '"units"' in text and '"links"' in text:
        return
    for keys, words in _JSON_KINDS.items():
        if all(f'"{key}"' in text for key in keys):
            raise InputError(f"This is {words}")


def refuse_unless_a_scenario(data: object) -> None:
    if isinstance(data, dict) and not {key.lower() for key in data} & {"units", "unit", "demand"}:
        raise InputError(
            'This JSON is not a dermviz scenario, which has "demand", "units" and "links". Export '
            "a table of units or a MATPOWER case instead."
        )


def refuse_other_text(text: str, extension: str) -> None:
    """A case that was converted from PSS/E says so in its comments, and is not refused."""
    if _PSSE.match(text) or extension == ".raw" or f"0 / {_END_OF_BUSES}" in text[:_SEARCHED]:
        raise InputError(
            "This is a PSS/E raw file, which holds no costs. Convert it with MATPOWER's psse2mpc, "
            "add mpc.gencost, and save it with savecase."
        )
