"""Reads and writes archives with the official C++ library. A request comes on stdin; the answer is the last line.

The wheel hands only int64 and string values to Python. So a vertex is read twice: under its real types, which
gives its nulls, and with each scalar declared a string, which makes the library cast it to text.
"""

import json
import sys
import tempfile
from itertools import islice
from pathlib import Path

import graphar._core as gar
import pyarrow as pa
import pyarrow.parquet
import yaml

from values import TYPES, as_text, to_array

NATIVE = {"int64", "string"}
LISTS = ["ordered_by_source", "ordered_by_dest", "unordered_by_source", "unordered_by_dest"]


def read(path, edge_limit=None, ends_only=False):
    graph = load(path)
    return {
        "vertices": {info.get_type(): read_vertices(graph, info) for info in graph.get_vertex_infos()},
        "edges": {
            ":".join(triple(info)): {
                name: read_edges(graph, info, kind, edge_limit, ends_only) for name, kind in lists_of(info)
            }
            for info in graph.get_edge_infos()
        },
    }


def first_edges(path, adj_list, ids):
    """Found through the offsets."""
    graph = load(path)
    edges = gar.EdgesCollection.Make(graph, *triple(graph.get_edge_infos()[0]), getattr(gar, adj_list))
    find = edges.find_src if adj_list.endswith("source") else edges.find_dst
    return [[edge.source(), edge.destination()] for edge in (find(id, edges.begin()) for id in ids)]


def write(folder, graph, file_type, adj_lists, import_edges=False):
    """Vertices go through `graphar import`, the only way in for most types, and edges through EdgesBuilder."""
    # Loading it takes as long as a whole read.
    from graphar.importer import data_import

    with tempfile.TemporaryDirectory() as scratch:
        schema = {
            "vertices": [vertex_import(vertex, scratch) for vertex in graph["vertices"]],
            "edges": [edge_import(edge, graph, scratch) for edge in graph["edges"] if import_edges],
        }
        options = {"path": f"{folder}/", "name": graph["name"], "file_type": file_type, "adj_list_type": adj_lists[0]}
        Path(scratch, "import.yml").write_text(yaml.safe_dump({"graphar": options, "import_schema": schema}))
        data_import.import_data(f"{scratch}/import.yml")
    vertices = {vertex["type"]: vertex for vertex in graph["vertices"]}
    vertex_infos = [vertex_info(vertex, file_type) for vertex in vertices.values()]
    edge_infos = [edge_info(edge, vertices, file_type, adj_lists) for edge in graph["edges"]]
    for edge, info in zip(graph["edges"], edge_infos):
        info.save(f"{folder}/{'_'.join(triple(info))}.edge.yaml")
        for name, kind in [] if import_edges else lists_of(info):
            aligned = vertices[edge["srcType" if name.endswith("source") else "dstType"]]
            build_edges(gar.EdgesBuilder.Make(info, f"{folder}/", kind, len(aligned["rows"])), edge)
    for info in vertex_infos:
        info.save(f"{folder}/{info.get_type()}.vertex.yaml")
    version = gar.InfoVersion(1)
    gar.GraphInfo(graph["name"], vertex_infos, edge_infos, [], "./", version).save(f"{folder}/{graph['name']}.graph.yml")


def load(path):
    graph = gar.GraphInfo.load(path)
    if graph.get_prefix() != "./":
        return graph
    # The library cannot follow the relative prefix that it saves.
    return gar.GraphInfo("graph", graph.get_vertex_infos(), graph.get_edge_infos(), [], f"{Path(path).parent}/")


def triple(info):
    return info.get_src_type(), info.get_edge_type(), info.get_dst_type()


def lists_of(info):
    return [(name, getattr(gar, name)) for name in LISTS if info.has_adjacent_list_type(getattr(gar, name))]


def walk(collection, limit=None):
    # The bound ends an iterator that would not.
    return list(islice(collection, limit or collection.size() + 1))


def read_vertices(graph, info):
    typed = walk(gar.VerticesCollection.Make(graph, info.get_type()))
    columns = {}
    for group in info.get_property_groups():
        kinds = {one.name: one.type.to_type_name() for one in group.get_properties()}
        if any(kind.startswith("list") for kind in kinds.values()):
            continue
        texts = [] if set(kinds.values()) <= NATIVE else read_as_text(graph, info, group)
        for name, kind in kinds.items():
            source = typed if kind in NATIVE else texts
            values = [str(row.property(name)) if own.IsValid(name) else None for own, row in zip(typed, source)]
            columns[name] = as_text(parse(kind, values))
    return [{name: values[row] for name, values in columns.items()} for row in range(len(typed))]


def read_as_text(graph, info, group):
    strings = {one.name: "string" for one in group.get_properties()}
    groups = [property_group(strings, group.get_file_type(), group.get_prefix())]
    retyped = gar.VertexInfo(info.get_type(), info.get_chunk_size(), groups, [], info.get_prefix())
    only = gar.GraphInfo("graph", [retyped], [], [], graph.get_prefix())
    return walk(gar.VerticesCollection.Make(only, info.get_type()))


def parse(kind, texts):
    if kind not in ("date", "timestamp"):
        return pa.array(texts, pa.string()).cast(TYPES[kind])
    # In JSON the library takes a date for a timestamp, and so spells it as one.
    zoneless = pa.array([text and text.removesuffix("Z") for text in texts], pa.string())
    return zoneless.cast(pa.timestamp("s" if kind == "date" else "ns")).cast(TYPES[kind])


def read_edges(graph, info, kind, edge_limit, ends_only):
    groups = [] if ends_only else info.get_property_groups()
    names = [one.name for group in groups for one in group.get_properties()]
    return [
        {"src": edge.source(), "dst": edge.destination()}
        | {name: str(edge.property(name)) if edge.IsValid(name) else None for name in names}
        for edge in walk(gar.EdgesCollection.Make(graph, *triple(info), kind), edge_limit)
    ]


def property_group(kinds, file_type, prefix=""):
    properties = [
        gar.Property(name, gar.DataType(getattr(gar.Type, kind.upper())), name == "key", name != "key")
        for name, kind in kinds.items()
    ]
    return gar.PropertyGroup(properties, file_type, prefix)


def groups_of(table, file_type):
    kinds = {field["name"]: field["type"] for field in table["fields"]}
    return [property_group(kinds, getattr(gar.FileType, file_type.upper()))] if kinds else []


def vertex_info(vertex, file_type):
    name = vertex["type"]
    return gar.VertexInfo(name, vertex["chunkSize"], groups_of(vertex, file_type), [], f"vertex/{name}/", gar.InfoVersion(1))


def edge_info(edge, vertices, file_type, adj_lists):
    names = edge["srcType"], edge["edgeType"], edge["dstType"]
    sizes = edge["chunkSize"], vertices[names[0]]["chunkSize"], vertices[names[2]]["chunkSize"]
    lists = [gar.AdjacentList(getattr(gar, name), getattr(gar.FileType, file_type.upper())) for name in adj_lists]
    return gar.EdgeInfo(*names, *sizes, True, lists, groups_of(edge, file_type), f"edge/{'_'.join(names)}/", gar.InfoVersion(1))


def build_edges(builder, table):
    for row in table["rows"]:
        edge = gar.BuilderEdge(row["src"], row["dst"])
        for field in table["fields"]:
            if (text := row[field["name"]]) is not None:
                edge.AddProperty(field["name"], int(text) if field["type"] == "int64" else text)
        builder.AddEdge(edge)
    builder.Dump()


def table_import(table, path, ends=()):
    columns = {field["name"]: to_array(field["type"], [row[field["name"]] for row in table["rows"]]) for field in table["fields"]}
    columns = dict(ends) | columns
    pa.parquet.write_table(pa.table(columns), path)
    properties = [{"name": one["name"], "data_type": one["type"], "is_primary": one["name"] == "key"} for one in table["fields"]]
    return {
        "chunk_size": table["chunkSize"],
        "property_groups": [{"properties": properties}] if properties else [],
        "sources": [{"path": path, "columns": {name: name for name in columns}}],
    }


def vertex_import(vertex, scratch):
    return {"type": vertex["type"]} | table_import(vertex, f"{scratch}/{vertex['type']}.parquet")


def edge_import(edge, graph, scratch):
    """The ends are matched on the last property of their vertex type."""
    config, ends = {"edge_type": edge["edgeType"]}, {}
    for end in ("src", "dst"):
        vertex = next(one for one in graph["vertices"] if one["type"] == edge[f"{end}Type"])
        field = vertex["fields"][-1]
        config |= {f"{end}_type": vertex["type"], f"{end}_prop": field["name"]}
        ends[field["name"]] = to_array(field["type"], [vertex["rows"][row[end]][field["name"]] for row in edge["rows"]])
    return config | table_import(edge, f"{scratch}/{edge['edgeType']}.parquet", ends)


answer = {"read": read, "first_edges": first_edges, "write": write}[sys.argv[1]](**json.load(sys.stdin))
print(f"\n{json.dumps(answer)}")
