"""The matrices of a MATPOWER case, from a .m or a .mat file."""

from collections.abc import Collection

import numpy as np

from dermviz.formats.case_extras import BUS_AREA, SHUTDOWN, STARTUP
from dermviz.formats.case_lines import LINE_COLUMNS
from dermviz.formats.grid import USED_COLUMNS
from dermviz.formats.matlab.binary import matrices
from dermviz.formats.matlab.program import follow
from dermviz.formats.matlab.workspace import Texts, Unclear, Variable, Workspace
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed

Case = dict[str, np.ndarray]

_MATRICES = (*USED_COLUMNS, "gencost")
_VERSION_1_OUTPUTS = ("baseMVA", "bus", "gen", "branch", "areas", "gencost")
# The units can be dispatched without these columns, so one that is in doubt is only left out.
_DISPENSABLE = {"branch": LINE_COLUMNS, "bus": (BUS_AREA,), "gencost": (STARTUP, SHUTDOWN)}


def case_from_text(text: str, caps: Caps) -> Case:
    space, outputs = follow(text, caps)
    if len(outputs) > 1:
        by_name = {"bus", "gen"} <= set(outputs)
        names = dict(zip(outputs if by_name else _VERSION_1_OUTPUTS, outputs, strict=False))
    else:
        prefix = f"{outputs[0]}." if outputs else _prefix(space.variables)
        # Loose variables beside the matrices of version 1 are no part of the case.
        fields = [
            name.split(".")[1] for name in space.variables if prefix and name.startswith(prefix)
        ]
        names = {key: prefix + key for key in (*_MATRICES, "baseMVA", "dcline", *fields)}
    case = {}
    for key, name in names.items():
        found = space.variables.get(name)
        if key in _MATRICES:
            case[key] = _trusted(space, key, name)
        elif key == "baseMVA":
            case[key] = (
                found.values if isinstance(found, Variable) and not found.doubts else np.empty(0)
            )
        elif isinstance(found, Texts):
            case[key] = found.cells
        elif found or space.fields(name):
            case[key] = found.values if isinstance(found, Variable) else np.ones(1)
    return case


def case_from_binary(content: bytes, caps: Caps) -> Case:
    found = matrices(content, caps)
    prefix = _prefix(found)
    return {name.removeprefix(prefix): found[name] for name in found if name.startswith(prefix)}


def _prefix(names: Collection[str]) -> str:
    """The struct that holds the case, with its dot; nothing for the loose matrices of version 1."""
    structs = [name.removesuffix("bus") for name in names if name.endswith(".bus")]
    if "mpc." in structs or ("mpc" in names and not structs):
        return "mpc."
    if len(structs) > 1:
        raise InputError(
            f"The file holds several cases: {listed(name[:-1] for name in structs)}. "
            "Name the one to read mpc."
        )
    return structs[0] if structs else ""


def _trusted(space: Workspace, key: str, name: str) -> np.ndarray:
    try:
        variable = space.find(name)
        if variable is None:
            return np.empty((0, 0))
        for column, doubt in variable.doubts.items():
            if column in USED_COLUMNS.get(key, ()) or (
                key == "gencost" and column not in _DISPENSABLE[key]
            ):
                raise doubt
    except Unclear as unclear:
        raise InputError(
            f"Line {unclear.line} is not understood ({unclear.reason}), and {name} depends on it. "
            "dermviz never runs a file: correct the line, or load the case in MATPOWER and write "
            "its plain numbers with savecase."
        ) from None
    if doubtful := variable.doubts.keys() & {*_DISPENSABLE.get(key, ())}:
        values = variable.values.astype(float)
        values[:, [column for column in doubtful if column < values.shape[1]]] = np.nan
        return values
    return variable.values
