"""GraphML: a network, and a fleet too where the nodes carry costs."""

import io
from typing import Any

from dermviz.formats.draft import Draft
from dermviz.formats.fleet.table import read_units, unit_rows
from dermviz.formats.imported import Quadratic, refusing
from dermviz.formats.network import Network
from dermviz.formats.tables.fields import COSTS, UNIT_HEADERS
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Row, Sheet, as_cell, require_cells
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.scenario import Scenario

_MOST_ATTRIBUTES = 60


class _Nodes(Sheet):
    def place(self, row: Row) -> str:
        return f"Node {row.number}" if row.number else "The nodes' attributes"


def read_graphml(
    text: str, quadratic: Quadratic | None, caps: Caps
) -> tuple[Draft | None, Network]:
    graph = _parse(text, caps)
    network, labels = network_of(graph, caps)
    return _fleet(graph, labels, quadratic, caps), network


def network_of(graph: Any, caps: Caps) -> tuple[Network, dict[Any, str]]:
    """A networkx graph's network, and the name of each of its nodes."""
    network = Network(caps)
    labels = _names(graph, network)
    for node, name in labels.items():
        network.add_unit(name, f"Node {quoted(node)}")
    default = graph.graph.get("edge_default", {})
    numbers = Numbers.with_point()
    for source, target, data in graph.edges(data=True):
        place = f"Edge {quoted(source)} – {quoted(target)}"
        given = {str(key).lower(): value for key, value in (default | data).items()}
        weight = numbers.read(given.get("weight", ""), f"{place}, weight")
        network.add_link(labels[source], labels[target], 1.0 if weight is None else weight, place)
    if graph.is_directed():
        network.note("The graph is directed, but links are two-way.")
    return network, labels


def write_graphml(scenario: Scenario) -> bytes:
    import networkx as nx

    graph = nx.Graph(demand=scenario.demand)
    (_, *header), *rows = unit_rows(scenario.units, positions=True)
    for id, *cells in rows:
        graph.add_node(id, **{k: v for k, v in zip(header, cells, strict=True) if v is not None})
    graph.add_weighted_edges_from(
        (link.source, link.target, link.weight) for link in scenario.links
    )
    out = io.BytesIO()
    nx.write_graphml_xml(graph, out)
    return out.getvalue()


def _parse(text: str, caps: Caps) -> Any:
    import networkx as nx
    from defusedxml import EntitiesForbidden
    from defusedxml.ElementTree import fromstring

    caps.require("the number of units", text.count("<node "), caps.units, "Merge or drop some.")
    # A directed graph lists each link twice.
    caps.require("the number of edges", text.count("<edge "), 2 * caps.links, "Drop some.")
    require_cells(text.count("<") // 2, caps)
    with refusing("The GraphML cannot be read ({}). Export it again."):
        try:
            root = fromstring(text.lstrip())
        except EntitiesForbidden:
            raise InputError(
                "The file declares XML entities, which are not read. Save it without them."
            ) from None
        nodes = sum(element.tag.rpartition("}")[2] == "node" for element in root.iter())
        graph = nx.parse_graphml(text.lstrip(), force_multigraph=True)
    if not graph:
        raise InputError("The graph has no nodes. Add some.")
    # networkx merges nodes, skips further graphs and invents the ends of edges, all in silence.
    if nodes != len(graph):
        raise InputError(
            f"The file declares {count(nodes, 'node')}, but its graph has {len(graph):,}. Save one "
            "flat graph, in which each node has its own id and each edge joins two of them."
        )
    return graph


def _names(graph: Any, network: Network) -> dict[str, str]:
    """By node: its label or name if every node has its own, or else its id."""
    for key in ("label", "name"):
        names = {node: str(name).strip() for node, name in graph.nodes(data=key, default="")}
        if all(names.values()) and len(set(names.values())) == len(names):
            network.note(f"Units are named by their nodes' {key}s.")
            return names
    return {node: str(node) for node in graph}


def _fleet(
    graph: Any, labels: dict[str, str], quadratic: Quadratic | None, caps: Caps
) -> Draft | None:
    default = graph.graph.get("node_default", {})
    nodes = {node: default | data for node, data in graph.nodes(data=True)}
    keys = list({key: None for data in nodes.values() for key in data})[:_MOST_ATTRIBUTES]
    fields = UNIT_HEADERS.fields(keys)
    if not fields.keys() & {*COSTS, "curve"}:
        return None
    used = {n for columns in fields.values() for n in columns}
    unused = [key for n, key in enumerate(keys) if n not in used]
    keys = [keys[n] for field, columns in fields.items() if field != "id" for n in columns]
    # A limit that no node has is absent, as it is in a scenario.
    keys += [limit for limit in ("min", "max") if limit not in fields]
    rows = [
        Row(number, [as_cell(labels[node]), *(data.get(key, "") for key in keys)])
        for number, (node, data) in enumerate(nodes.items(), start=1)
    ]
    sheet = _Nodes([Row(0, ["id", *keys]), *rows])
    draft = read_units(sheet, sheet.rows[0], quadratic, caps, ask=False)
    if unused:
        draft.notes.append(f"Attributes not used: {listed(unused)}.")
    if (
        demand := Numbers.with_point().read(graph.graph.get("demand", ""), "The demand")
    ) is not None:
        draft.data["demand"] = demand
    return draft
