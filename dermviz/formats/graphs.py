"""Networks in the formats that networkx reads without running anything: GEXF, GML, Pajek, its own
JSON, and adjacency lists."""

import io
import re
from collections.abc import Callable
from importlib import import_module
from typing import Any

from dermviz.formats.graphml import network_of
from dermviz.formats.imported import refusing
from dermviz.formats.network import Network
from dermviz.formats.tables.sheet import require_cells
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

_GML = re.compile(r"(?:\s*(?:#|Creator|Version).*\n){0,20}\s*graph\s*\[")
_PAJEK = re.compile(r"(?:\s*(?:%|\*network).*\n){0,20}\s*\*vertices +(\d{1,12})", re.IGNORECASE)
_LONGEST_LIST = 200_000


def read_graph(text: str, extension: str, caps: Caps) -> Network | None:
    """None if the text is in none of these formats."""
    head = text[:2_000]
    if head.lstrip().startswith("<") and "<gexf" in head:
        return _read("GEXF", text, _gexf, caps)
    if _GML.match(head):
        return _read("GML", text, lambda each: _networkx().parse_gml(each, label=None), caps)
    if found := _PAJEK.match(head):
        caps.require("the number of units", int(found[1]), caps.units, "Use a smaller network.")
        return _read("Pajek", text, _networkx().parse_pajek, caps)
    if extension == ".adjlist" or _is_adjacency_list(text):
        return _read("an adjacency list", text, _adjacency_list, caps)
    return None


def read_node_link(data: Any, caps: Caps) -> Network | None:
    edges = next(
        (key for key in ("links", "edges") if isinstance(data, dict) and key in data), None
    )
    if not edges or "nodes" not in data or "units" in data:
        return None
    return _read(
        "node-link JSON", "", lambda _: _networkx().node_link_graph(data, edges=edges), caps
    )


def _networkx() -> Any:
    """It is slow to import, and a table does not need it."""
    return import_module("networkx")


def _read(kind: str, text: str, parse: Callable[[str], Any], caps: Caps) -> Network:
    require_cells((text.count(" ") + text.count("\n")) // 8, caps)
    with refusing(f"This is {kind}, but cannot be read ({{}}). Save it as an edge list."):
        graph = parse(text)
    if not graph:
        raise InputError(f"This is {kind}, with no nodes. Add some.")
    network = network_of(graph, caps)[0]
    network.notes.insert(0, f"The network is read as {kind}.")
    return network


def _gexf(text: str) -> Any:
    from defusedxml.ElementTree import fromstring

    # This refuses entities, which networkx would expand.
    fromstring(body := re.sub(r"\A<\?xml[^>]*>", "", text.lstrip()).lstrip())
    return _networkx().read_gexf(io.BytesIO(body.encode()))


def _adjacency_list(text: str) -> Any:
    return _networkx().parse_adjlist([line for line in text.splitlines() if line.strip()])


def _is_adjacency_list(text: str) -> bool:
    """Each unit opens one row, and the rows differ in length as those of a list of links do not."""
    if len(text) > _LONGEST_LIST or any(mark in text for mark in ',;"{'):
        return False
    rows = [cells for line in text.splitlines() if (cells := line.partition("#")[0].split())]
    heads, widths = {row[0] for row in rows}, {len(row) for row in rows}
    closed = len(heads) == len(rows) and all(cell in heads for row in rows for cell in row)
    no_repeats = all(len({*row}) == len(row) for row in rows)
    return closed and no_repeats and len(widths) > 1 and (max(widths) > 3 or widths >= {2, 3})
