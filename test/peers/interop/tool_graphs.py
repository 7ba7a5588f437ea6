"""Writes random graphs through pandas, Polars, DuckDB and NetworkX, each with its default settings.

    tool_graphs.py FOLDER SEED COUNT

Prints a JSON array with the files of each graph, and the keys, edges and values that they hold.
"""

import json
import random
import sys
from pathlib import Path

import duckdb
import networkx
import pandas
import polars
import pyarrow

KEY_NAMES = ["id", "ID", "name", "node", "code"]
END_NAMES = [("source", "target"), ("src", "dst"), ("From", "To"), ("subject", "object"), ("u", "v"), ("node1", "node2")]
WORDS = "ant bee cat dog eel fox gnu hen ibis jay kiwi lark mole newt owl pig".split()
NOTES = ["plain", "two words", "a, b", 'say "hi"', "it's", "é"]


def random_graph(rng):
    count = rng.randint(3, len(WORDS))
    keys = rng.choice(
        [
            list(range(count)),
            rng.sample(range(count), count),
            rng.sample(range(10**12), count),
            rng.sample(WORDS, count),
            [f"n{number}" for number in range(count)],
        ]
    )
    pairs = rng.sample([(src, dst) for src in keys for dst in keys if src != dst], rng.randint(3, 2 * count))
    vertices = {"size": [rng.randint(0, 20) for _ in keys], "note": [rng.choice(NOTES) for _ in keys]}
    edges = {"weight": [rng.randint(1, 99) / 8 for _ in pairs], "kind": [rng.choice(["x", "y z"]) for _ in pairs]}
    return keys, pairs, some_of(rng, vertices), some_of(rng, edges)


def some_of(rng, columns):
    return {name: values for name, values in columns.items() if rng.random() < 0.7}


def mixed(rng, own, others):
    """All columns in a random order. Ends whose names give no direction keep theirs."""
    columns = {**own, **others}
    names = rng.sample(list(columns), len(columns)) if rng.random() < 0.6 else list(columns)
    if next(iter(own)) in ("u", "node1"):
        in_order = iter(own)
        names = [next(in_order) if name in own else name for name in names]
    return {name: columns[name] for name in names}


def with_pandas(rng, columns, path, key=None):
    frame = pandas.DataFrame(columns)
    # A null makes a column of integers one of floats, and dropping its row does not undo that.
    if rng.random() < 0.3:
        frame = frame.reindex(range(len(frame) + 1)).dropna()
    suffix = rng.choice([".csv", ".csv", ".parquet"])
    if key and rng.random() < 0.4 and len(columns) > 1:
        frame = frame.set_index(key)
    (frame.to_csv if suffix == ".csv" else frame.to_parquet)(path.with_suffix(suffix))
    return path.with_suffix(suffix)


def with_polars(rng, columns, path, key=None):
    method, suffix = rng.choice([("csv", ".csv"), ("parquet", ".parquet"), ("ndjson", ".ndjson"), ("json", ".json"), ("ipc", ".arrow")])
    getattr(polars.DataFrame(columns), f"write_{method}")(path.with_suffix(suffix))
    return path.with_suffix(suffix)


def with_duckdb(rng, columns, path, key=None):
    path = path.with_suffix(rng.choice([".csv", ".parquet", ".json"]))
    with duckdb.connect() as connection:
        connection.register("given", pyarrow.table(columns))
        connection.execute(f"COPY given TO '{path}'")
    return path


def with_networkx(rng, pairs, values, folder):
    """Gives the file, and the columns that it keeps."""
    graph = networkx.DiGraph()
    graph.add_edges_from((*pair, {name: column[row] for name, column in values.items()}) for row, pair in enumerate(pairs))
    way = rng.choice(["edgelist", "weighted", "pandas"])
    if way == "pandas":
        networkx.to_pandas_edgelist(graph).to_csv(folder / "e.csv")
        return folder / "e.csv", values
    if way == "weighted":
        networkx.write_weighted_edgelist(graph, folder / "e.edgelist")
        return folder / "e.edgelist", {"f2": values["weight"]} if "weight" in values else {}
    networkx.write_edgelist(graph, folder / "e.edgelist")
    return folder / "e.edgelist", values


def write_case(rng, tool, folder):
    folder.mkdir()
    keys, pairs, vertex_values, edge_values = random_graph(rng)
    files = {}
    if tool == "networkx":
        path, edge_values = with_networkx(rng, pairs, edge_values, folder)
    else:
        write = {"pandas": with_pandas, "polars": with_polars, "duckdb": with_duckdb}[tool]
        path = write(rng, mixed(rng, dict(zip(rng.choice(END_NAMES), map(list, zip(*pairs)))), edge_values), folder / "e")
        if rng.random() < 0.7:
            key = rng.choice(KEY_NAMES)
            files["vertices"] = [str(write(rng, mixed(rng, {key: keys}, vertex_values), folder / "v", key))]
    files["edges"] = [str(path)]
    if "vertices" not in files:
        keys, vertex_values = list({key for pair in pairs for key in pair}), {}
    return {
        "tool": tool,
        "files": files,
        "vertices": rows_by_key(map(str, keys), vertex_values),
        "edges": rows_by_key((f"{src}>{dst}" for src, dst in pairs), edge_values),
    }


def rows_by_key(keys, values):
    return {key: {name: column[row] for name, column in values.items()} for row, key in enumerate(keys)}


if __name__ == "__main__":
    home, rng = Path(sys.argv[1]), random.Random(int(sys.argv[2]))
    tools = ["pandas", "polars", "duckdb", "networkx"] * int(sys.argv[3])
    print(json.dumps([write_case(rng, tool, home / str(number)) for number, tool in enumerate(tools)]))
