import io
from itertools import combinations

import networkx as nx
import pytest

import dermviz
from dermviz import InputError
from dermviz.formats.reading import read
from tests.formats.samples import (
    CASE,
    EVERYTHING,
    FLEET,
    TABLE,
    fleet_of,
    links_of,
    read_one,
    refusal,
    said,
    upload,
    workbook,
)


def from_networkx(write, edges, kind=nx.Graph, lone=()):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    graph.add_nodes_from(lone)
    write(graph, out := io.BytesIO())
    return out.getvalue()


EDGES = [("North", "007", 1.5), ("007", "Peak 1", 1)]
MATRIX = [["", "North", "007", "Peak 1"], ["North", 0, 1.5], ["007", 1.5, 0, 1], ["Peak 1", 0, 1]]
SAME_NETWORK = {
    "header": "source,target,weight\nNorth,007,1.5\n007,Peak 1,\n",
    "no header": "# links\nNorth,007,1.5\n007,Peak 1,1\n",
    "unknown header": "De;Vers;Poids\nNorth;007;1,5\n007;Peak 1;1\n",
    "both ways": "to,from,weight\nNorth,007,1.5\n007,North,1.5\n007,Peak 1,1\n007,007,1",
    "spaces": 'North 007 1.5\n007 "Peak 1"\n',
    "other case": "NORTH,007,1.5\n007,peak\u00a01,1\n",
    "from 0": from_networkx(nx.write_edgelist, [(0, 1, 1.5), (1, 2, 1)]),
    "from 1": "1 2 1.5\n2 3 1\n",
    "matrix": ",North,007,Peak 1\nNorth,0,1.5,0\n007,1.5,0,1\nPeak 1,0,1,0\n",
    "triangle": "id,North,007,Peak 1\nNorth,,1.5,\n007,,,1\nPeak 1,,,\n",
    "names on top": "North,007,Peak 1\n0,1.5,0\n1.5,0,1\n0,1,0\n",
    "bare matrix": "0.0e+00 1.5 0\n1.5 0 1\n0 1 0\n",
    "tabs": "\tNorth\t007\tPeak 1\nNorth\t0\t1.5\t0\n007\t1.5\t0\t1\nPeak 1\t0\t1\t0\n",
    "titled matrix": "Links,2026 plan\n,North,007,Peak 1\nNorth,0,1.5\n007,1.5,0,1\nPeak 1,0,1\n",
    "workbook": workbook(Sheet1=MATRIX),
    "graphml": from_networkx(nx.write_graphml, EDGES),
    "directed graphml": from_networkx(nx.write_graphml, EDGES, nx.DiGraph),
}


@pytest.mark.parametrize("form", SAME_NETWORK)
@pytest.mark.parametrize("order", [1, -1])
def test_a_table_takes_its_links_from_any_network_file(form, order):
    imported = read([upload(TABLE), upload(SAME_NETWORK[form], "links.txt")][::order], demand=850)
    assert fleet_of(imported) == FLEET
    assert links_of(imported) == {("007", "North", 1.5), ("007", "Peak 1", 1)}
    assert ("by position" in said(imported)) == (form in ("from 0", "from 1", "bare matrix"))


@pytest.mark.parametrize(
    "content",
    [
        "source,target\nA,B b\nC c,\n",
        "A,B b\nC c\n",
        ",A,B b,C c\nA,0,1,0\nB b,1,0,0\nC c,0,0,0\n",
        from_networkx(nx.write_graphml, [("A", "B b", 1)], lone=["C c"]),
    ],
)
def test_a_network_alone_keeps_isolated_units_and_gets_typical_generators(content):
    imported = read_one(content)
    assert [unit.id for unit in imported.scenario.units] == ["A", "B b", "C c"]
    assert links_of(imported) == {("A", "B b", 1)}
    assert "typical generator" in said(imported)
    assert 'no link: "C c"' in said(imported)
    assert all(20 < power < 120 for power in dermviz.optimum(imported.scenario).power.values())


@pytest.mark.parametrize("side", [["A,", "B,", "C,"], ["", "", ""]])
def test_a_matrix_of_a_b_and_c_is_no_cost_table(side):
    rows = [name + row for name, row in zip(side, ["0,1,0", "1,0,1", "0,1,0"], strict=True)]
    text = "\n".join([("," if side[0] else "") + "A,B,C", *rows])
    assert links_of(read_one(text)) == {("A", "B", 1), ("B", "C", 1)}


def grid_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def entries(graph):
    return nx.to_numpy_array(graph, dtype=int).tolist()


def named_rows(graph):
    return [[name, *row] for name, row in zip(graph, entries(graph), strict=True)]


WAYS_TO_SAVE = {
    "pairs": lambda graph: grid_text(graph.edges, " "),
    "weighted": lambda graph: grid_text((*edge, 1) for edge in graph.edges),
    "attributes": lambda graph: "\n".join(nx.generate_edgelist(graph)),
    "header": lambda graph: grid_text([("one end", "other end", "strength"), *graph.edges]),
    "blank corner": lambda graph: grid_text([["", *graph], *named_rows(graph)], "\t"),
    "named corner": lambda graph: grid_text([["unit", *graph], *named_rows(graph)], ";"),
    "no corner": lambda graph: grid_text([graph, *named_rows(graph)], " "),
    "names on top": lambda graph: grid_text([graph, *entries(graph)]),
    "bare": lambda graph: grid_text(entries(graph), " "),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("names", ["0123", "1234", "ABCD", "tuvw"])
def test_no_small_network_is_taken_for_another(way, names):
    """Lists and matrices look most alike at three and four units, so this tries them all."""
    for size in (3, 4):
        pairs = list(combinations(names[:size], 2))
        for edges in (e for n in range(2, len(pairs) + 1) for e in combinations(pairs, n)):
            graph = nx.empty_graph(names[:size])
            graph.add_edges_from(edges, weight=1, colour="red")
            text = WAYS_TO_SAVE[way](graph)
            name = {n: f"U{at + 1}" if way == "bare" else n for at, n in enumerate(graph)}
            assert links_of(read_one(text)) == {(name[a], name[b], 1) for a, b in edges}, text


def test_words_above_numbered_units_are_a_header():
    assert links_of(read_one("i,j\n1,2\n2,3\n")) == {("1", "2", 1), ("2", "3", 1)}


def test_names_that_differ_invisibly_are_one_unit():
    imported = read_one("Süd 1,A\nSu\u0308d\u00a01,B\n")
    assert links_of(imported) == {("A", "Süd 1", 1), ("B", "Süd 1", 1)}
    assert fleet_of(read_one("Su\u0308d\u00a01,B\n"))[0][1:] == fleet_of(imported)[0][1:]


def test_a_missing_weight_among_others_is_pointed_out():
    assert "no weight has weight 1" in said(read_one("A,B,2\nB,C,NaN\n"))


def test_a_network_alone_rewires_the_current_scenario():
    imported = read_one("007,Speicher ü\nSpeicher ü,'=1+1\n", base=EVERYTHING)
    assert imported.scenario.units == EVERYTHING.units
    assert imported.scenario.delay == EVERYTHING.delay
    assert links_of(imported) == {("007", "Speicher ü", 1), ("=1+1", "Speicher ü", 1)}
    assert len(imported.scenario.events) == len(EVERYTHING.events) - 2
    assert "Events on links that are gone" in said(imported)
    assert "do not match" in said(read_one("X,Y\nY,Z\n", base=EVERYTHING))


def test_a_network_replaces_the_links_of_a_case():
    imported = read([upload("G1,G5,3"), upload(CASE, "a.m")])
    assert links_of(imported) == {("G1", "G5", 3)}
    assert "electrical neighbours" not in said(imported)


@pytest.mark.parametrize("key", ["label", "name"])
def test_graphml_labels_name_the_units(key):
    graph = nx.relabel_nodes(nx.path_graph(2), {0: "n0", 1: "n1"})
    nx.set_node_attributes(graph, {"n0": "West side", "n1": "East"}, key)
    assert links_of(read_one("\n".join(nx.generate_graphml(graph)))) == {("East", "West side", 1)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("A,B,1\nB,A,2", 'Row 2: the link "B" – "A" has weight 2 here and 1 before'),
        ("A,B,1\nB,C,-1", "Row 2: the link"),
        (",A,B\nA,0,1\nX,1,0", 'Check "B", "X"'),
        ("source,target\n", "no links below it"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "XML entities"),
        (",A,B,Remarks\nA,0,1,x\nB,1,0,y", 'Check "Remarks"'),
        ("0.04,2,100\n0.03,3,80\n0.05,4,70\n0.02,5,60", "there is no header"),
        (SAME_NETWORK["graphml"].replace(b'<node id="007" />', b""), "declares 2 nodes"),
        ("<graphml><graph>", "line 1"),
        ("<html><table></table></html>", "not GraphML"),
    ],
)
def test_a_bad_network_names_the_cause(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("North,007\nNorht,Peak 1", 'b.csv: Row 2: there is no unit "Norht". Did you mean "North"'),
        ("0 1\n1 0", "The matrix has 2 rows for 3 units"),
        (TABLE, "both hold units"),
    ],
)
def test_files_that_do_not_fit_together(second, cause):
    with pytest.raises(InputError) as caught:
        read([upload(TABLE), upload(second, "b.csv")], demand=850)
    assert cause in str(caught.value)
