"""Writes and reads whole-graph files with NetworkX and igraph."""
import csv
import json
import sys
import warnings
from collections import Counter
from pathlib import Path

import igraph
import networkx as nx


def samples(folder):
    graph = nx.MultiGraph(name="sample")
    graph.add_node("a\tb", age=30, score=0.1, ok=True, note=' <x> & "y"\n')
    graph.add_node("2", age=2**40, score=2, ok=False, note="")
    graph.add_node("alone")
    graph.add_edge("a\tb", "2", weight=0.5)
    graph.add_edge("a\tb", "2", weight=1)
    nx.write_graphml(graph, f"{folder}/nx.graphml")
    nx.write_gexf(graph, f"{folder}/nx.gexf")
    for edges in ["edges", "links"]:
        Path(f"{folder}/nx-{edges}.json").write_text(json.dumps(nx.node_link_data(graph, edges=edges), indent=1))

    other = igraph.Graph(n=3, edges=[(0, 1)], directed=True)
    other.vs["name"], other.vs["size"], other.vs["ok"] = ["a", "b", "é"], [1, 2.5, 3], [True, False, True]
    other.es["weight"] = [0.25]
    other.write_graphml(f"{folder}/igraph.graphml")


def rows(path):
    """The rows of air-routes' own CSV, with the values that its typed header asks for and without the nulls."""
    parsers = {"int": int, "double": float}
    with open(path, encoding="utf8", newline="") as file:
        for row in csv.DictReader(file):
            cells = ((*f"{heading}:".split(":")[:2], text) for heading, text in row.items() if text)
            yield {name: parsers.get(kind, str)(text) for name, kind, text in cells}


def through_networkx(path, copy, data):
    """Checks an export of air-routes against the CSV that it came from, and lets NetworkX write it again."""
    is_xml = path.endswith(".graphml")
    graph = nx.read_graphml(path) if is_xml else nx.node_link_graph(json.loads(Path(path).read_text()))
    typed = lambda values: frozenset((name, type(value), value) for name, value in values.items() if name != "id")
    nodes = {}
    for row in rows(f"{data}/nodes.csv"):
        key, row["labelV"] = row.pop("~id"), row.pop("~label")
        nodes[key] = typed(row)
    edges = Counter()
    for row in rows(f"{data}/edges.csv"):
        ends, row["labelE"], _ = (row.pop("~from"), row.pop("~to")), row.pop("~label"), row.pop("~id")
        edges[ends, typed(row)] += 1
    assert graph.is_directed()
    assert {str(node): typed(values) for node, values in graph.nodes(data=True)} == nodes
    assert Counter(((str(src), str(dst)), typed(values)) for src, dst, values in graph.edges(data=True)) == edges

    if is_xml:
        nx.write_graphml(graph, copy)
        warnings.filterwarnings("ignore", "Could not add vertex ids")
        other = igraph.Graph.Read_GraphML(path)
        assert (other.vcount(), other.ecount()) == (len(nodes), edges.total())
        assert other.vs.find(code="ATL")["elev"] == 1026
    else:
        Path(copy).write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    print(len(nodes), edges.total())


{"samples": samples, "through_networkx": through_networkx}[sys.argv[1]](*sys.argv[2:])
