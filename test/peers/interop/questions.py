"""Answers questions about a graph with NetworkX and with LadybugDB. A request comes on stdin, as JSON."""

import json
import sys
from pathlib import Path


def networkx(nodes, edges, pairs, hops):
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from(edges)

    def cost(source, target, weight):
        try:
            return nx.shortest_path_length(graph, source, target, weight)
        except nx.NetworkXNoPath:
            return None

    def ranks(weight):
        return nx.pagerank(graph, weight=weight, tol=1e-15, max_iter=1000)

    return {
        "hops": [cost(*pair, None) for pair in pairs],
        "costs": [cost(*pair, "weight") for pair in pairs],
        "reached": [nx.single_source_shortest_path_length(graph, source, hops) for source, _ in pairs],
        "ranks": ranks(None),
        "weightedRanks": ranks("weight"),
    }


def ladybug(folder, queries):
    import ladybug as lb

    connection = lb.Connection(lb.Database(":memory:", buffer_pool_size=2**28, max_db_size=2**30))
    connection.execute((Path(folder) / "schema.cypher").read_text())
    return [connection.execute(query).get_all() for query in queries]


if __name__ == "__main__":
    answer = {"networkx": networkx, "ladybug": ladybug}[sys.argv[1]](**json.load(sys.stdin))
    print(json.dumps(answer, default=lambda value: value.isoformat()))
