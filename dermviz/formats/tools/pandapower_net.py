"""A pandapower net, by way of the MATPOWER case that pandapower makes for its own optimiser."""

import copy
import warnings
from collections import Counter
from typing import Any

import numpy as np

from dermviz.formats.case_lines import F_BUS, T_BUS
from dermviz.formats.draft import Draft
from dermviz.formats.grid import BUS_I, GEN_BUS, PMAX, PMIN, case_draft
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import printable

# pandapower writes "no limit" as this, and widens every limit by a tolerance.
_NO_LIMIT, _DECIMALS = 1e9, 8
_LEFT_OUT = {"dcline": "DC lines", "storage": "The limits on stored energy"}


def net_draft(net: Any, caps: Caps) -> Draft:
    from pandapower.converter.pypower import to_ppc

    if net.poly_cost.empty and net.pwl_cost.empty:
        raise InputError("The net has no costs. Add them with pandapower.create_poly_cost.")
    caps.require("the number of buses", len(net.bus), 10 * caps.buses, "Use a smaller grid.")
    # The conversion writes into the net.
    net = copy.deepcopy(net)
    left_out = [f"{what} are left out." for table, what in _LEFT_OUT.items() if len(net[table])]
    net.dcline = net.dcline.iloc[:0]
    net.poly_cost, net.pwl_cost = (c[c["et"] != "dcline"] for c in (net.poly_cost, net.pwl_cost))
    _fill_in_what_dc_ignores(net)
    try:
        with warnings.catch_warnings(action="ignore"):
            made = to_ppc(net, mode="opf", init="flat")
    # pandapower lets through whatever its conversion meets.
    except Exception as error:
        raise InputError(
            f"pandapower cannot optimise this net: {printable(str(error))[:300]}"
        ) from None
    case = {
        key: np.array(np.real(made[key])) for key in ("bus", "gen", "branch", "gencost", "baseMVA")
    }
    bus, gen = case["bus"], case["gen"]
    limits = gen[:, [PMIN, PMAX]].round(_DECIMALS) + 0.0
    gen[:, [PMIN, PMAX]] = np.where(np.abs(limits) < _NO_LIMIT, limits, np.copysign(np.inf, limits))
    numbers = _bus_numbers(net, len(bus))
    for matrix, columns in ((bus, [BUS_I]), (gen, [GEN_BUS]), (case["branch"], [F_BUS, T_BUS])):
        matrix[:, columns] = numbers[matrix[:, columns].astype(int)]
    draft = case_draft(case, caps, _names(net, made))
    draft.notes += left_out
    return draft


def _fill_in_what_dc_ignores(net: Any) -> None:
    """The conversion insists on limits that pandapower's DC optimiser can do without."""
    for table in ("ext_grid", "gen", "sgen", "load", "storage"):
        for column in ("min_q_mvar", "max_q_mvar"):
            if column not in net[table]:
                net[table][column] = np.nan


def _bus_numbers(net: Any, size: int) -> np.ndarray:
    """Buses joined by a switch take the lowest of their indices, and added ones follow the rest."""
    numbers = net.bus.index.max() + 1 + np.arange(size)
    for index in sorted(net.bus.index, reverse=True):
        if 0 <= (place := net._pd2ppc_lookups["bus"][index]) < size:
            numbers[place] = index
    return numbers


def _names(net: Any, made: dict[str, Any]) -> list[str]:
    """For each row of the case's gen matrix, the element's name, or else its table and index."""
    own, plain = {}, {}
    for kind in net._gen_order:
        table = kind.removesuffix("_controllable")
        for index, row in enumerate(net._pd2ppc_lookups.get(kind, ())):
            if row >= 0 and index in net[table].index:
                name = net[table].at[index, "name"]
                plain[row] = f"{table} {index}"
                own[row] = printable(name).strip()[:100] if isinstance(name, str) else ""
    uses = Counter([*own.values(), *plain.values()])
    return [
        own[row] if own.get(row) and uses[own[row]] == 1 else plain.get(row, f"source {row}")
        for row in range(len(made["gen"]))
    ]
