"""Files of other tools are named for what they are, and networkx's graphs are read."""

import json

import networkx as nx
import pytest

from tests.formats.samples import links_of, read_one, refusal

GRAPH = nx.Graph([("a", "b"), ("a", "c"), ("a", "d"), ("b", "c")])


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        (
            "net.json",
            '{"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}',
            "a pandapower net",
        ),
        (
            "pm.json",
            json.dumps({"gen": {str(n): {} for n in range(200)}, "baseMVA": 100}),
            "PowerModels",
        ),
        ("uc.json", '{"demand": [1], "thermal_generators": {}}', "unit-commitment"),
        ("uc.json", '{"Parameters": {}, "Generators": {}}', "unit-commitment"),
        ("x.json", '{"buses": [], "generators": []}', "not a dermviz scenario"),
        ("case.txt", "0, 100.00, 33, 0, 1, 60.00 / PSS(R)E 33\n\n1,'A',138\n", "PSS/E"),
        ("case.raw", "anything", "PSS/E"),
        ("d.m", "data = [1 2 3; 4 5 6];", "not a MATPOWER case"),
        ("g.gexf", '<!DOCTYPE x [<!ENTITY a "b">]><gexf>&a;</gexf>', "GEXF"),
    ],
)
def test_another_kind_is_named_with_no_unrelated_hint(name, content, kind):
    message = refusal(content, name, demand=1)
    assert kind in message and "Did you mean" not in message and len(message) < 250


@pytest.mark.parametrize(
    "lines",
    [
        nx.generate_gexf(GRAPH),
        nx.generate_gml(GRAPH),
        nx.generate_pajek(GRAPH),
        nx.generate_adjlist(GRAPH),
        [json.dumps(nx.node_link_data(GRAPH, edges="links"))],
    ],
    ids=["gexf", "gml", "pajek", "adjlist", "json"],
)
def test_a_graph_of_networkx_is_read_whatever_its_name(lines):
    assert links_of(read_one("\n".join(lines), "network.txt")) == {
        (*ends, 1) for ends in GRAPH.edges
    }
