"""A pandapower net, by way of the MATPOWER case that pandapower makes for its own optimiser."""

import copy
import json
import re
from collections import Counter
from importlib.util import find_spec
from typing import Any

import numpy as np

from dermviz.formats.case_lines import F_BUS, T_BUS
from dermviz.formats.draft import Draft
from dermviz.formats.grid import BUS_I, GEN_BUS, PMAX, PMIN, case_draft
from dermviz.formats.imported import refusing
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, printable
from dermviz.model.omissions import LeftOut

# pandapower writes "no limit" as this, and widens every limit by a tolerance.
_NO_LIMIT, _DECIMALS = 1e9, 8
_AT_BUSES = {"load", "sgen", "gen", "ext_grid", "storage", "shunt", "ward", "xward", "motor"}
_CONVERTED = {"bus", *_AT_BUSES, "line", "trafo", "trafo3w", "impedance", "switch"}
_CONVERTED |= {"poly_cost", "pwl_cost"}
_PLAIN = re.compile(r"bool|(float|u?int|Int)\d\d")
_DESCRIPTIONS = re.compile("^res_|^_|geodata|measurement|group|characteristic")


def net_of_json(text: str) -> Any:
    """The tables in a file of `pandapower.to_json`.

    pandapower's own reader imports whatever a file names, which a server must not allow.
    """
    if not find_spec("pandapower"):
        raise InputError("A pandapower net needs pandapower. Install it: pip install pandapower")
    import pandapower
    import pandas

    with refusing("This is a pandapower net, but damaged. Save it again with to_json."):
        net, saved = pandapower.create_empty_network(), json.loads(text)["_object"]
        for name, value in (json.loads(saved) if isinstance(saved, str) else saved).items():
            if isinstance(value, dict) and value.get("_class") == "DataFrame":
                split = json.loads(value["_object"])
                index = pandas.Index(split["index"], None if split["index"] else int)
                table = pandas.DataFrame(split["data"], index, split["columns"], object)
                kinds = {c: k for c, k in value.get("dtype", {}).items() if _PLAIN.fullmatch(k)}
                net[name] = table.astype(kinds, errors="ignore")
            elif isinstance(value, str | int | float):
                net[name] = value
        return pandapower.convert_format(net)


def net_draft(net: Any, caps: Caps) -> Draft:
    from pandapower.auxiliary import _init_rundcopp_options
    from pandapower.pd2ppc import _pd2ppc

    if net.poly_cost.empty and net.pwl_cost.empty:
        raise InputError("The net has no costs. Add them with pandapower.create_poly_cost.")
    caps.require("the number of buses", len(net.bus), 10 * caps.buses, "Use a smaller grid.")
    # The conversion writes into the net.
    net = copy.deepcopy(net)
    tables = [name for name, table in net.items() if hasattr(table, "columns") and len(table)]
    others = [t for t in tables if t not in _CONVERTED and not _DESCRIPTIONS.search(t)]
    net.dcline = net.dcline.iloc[:0]
    net.poly_cost, net.pwl_cost = (c[c["et"] != "dcline"] for c in (net.poly_cost, net.pwl_cost))
    with refusing("pandapower cannot optimise this net: {}"):
        # The steps and defaults of rundcopp. Those of the public to_ppc differ.
        _init_rundcopp_options(net, True, switch_rx_ratio=0.5, delta=1e-10, trafo3w_losses="hv")
        made = _pd2ppc(net)[1]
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
    places = {n: net._pd2ppc_lookups["bus"][n] for n in net.bus.index[net.bus["in_service"]]}
    live = {n: place for n, place in places.items() if 0 <= place < len(bus)}
    for names, note in (
        (
            [n for n, place in live.items() if numbers[place] != n],
            "Closed switches merge these buses into others",
        ),
        (
            [unit.id for unit in draft.data["units"] if unit.min is None],
            "As in pandapower, units without min_p_mw can absorb any power",
        ),
        (
            sorted(places.keys() - live.keys()),
            LeftOut("Buses cut off from the slack are left out, with all on them"),
        ),
        (net.storage.index, LeftOut("The limits on stored energy are left out, for the storage")),
        (others, LeftOut("Tables of the net that are left out")),
    ):
        draft.notes += [type(note)(f"{note}: {listed(names)}.")] if len(names) else []
    return draft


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
