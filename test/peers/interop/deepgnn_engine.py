"""DeepGNN's own engine and converter.

`query FOLDER REQUEST` loads all partitions and prints what they answer.
`convert DECODER FILE FOLDER` makes one partition of a text file.
"""

import json
import sys
from unittest.mock import MagicMock

import numpy as np

# DeepGNN imports Azure's storage and telemetry, which the engine does not use and the suite does not install.
for name in ["opencensus.ext.azure.log_exporter", "azure.datalake.store"]:
    sys.modules[name] = MagicMock(AzureLogHandler=object)

from deepgnn.graph_engine.snark import client, decoders
from deepgnn.graph_engine.snark.converter.writers import BinaryWriter
from deepgnn.graph_engine.snark.meta import Meta

DRAWS = 200_000
np.seterr(all="ignore")


def convert(decoder, file, folder):
    writer = BinaryWriter(folder, 0)
    with open(file, encoding="utf-8") as lines:
        for line in lines:
            writer.add(getattr(decoders, decoder)().decode(line.rstrip("\n")))
    writer.close()
    return {
        "node_count_per_type": writer.node_type_count,
        "edge_count_per_type": writer.edge_type_count,
        "node_feature_count": writer.node_feature_count,
        "edge_feature_count": writer.edge_feature_count,
        "partitions": {"0": {"node_weight": writer.node_weight, "edge_weight": writer.edge_weight}},
    }


def query(folder, request):
    request = json.loads(request)
    graph = client.MemoryGraph(folder, list(range(Meta(folder).partition_count)))
    nodes = np.arange(graph.meta.node_count)
    answer = {"types": graph.node_types(nodes, -1).tolist(), "features": {}, "neighbors": []}
    for name, (id, width, dtype) in request.items():
        if dtype == "binary":
            values, sizes = graph.node_string_features(nodes, [id], np.uint8)
            answer["features"][name] = [bytes(one).decode() for one in np.split(values, sizes.cumsum()[:-1])]
        else:
            answer["features"][name] = graph.node_features(nodes, [[id, width]], np.dtype(dtype)).tolist()
    for node in nodes:
        targets, weights, types, _ = graph.neighbors([node], list(range(graph.meta.edge_type_count)))
        answer["neighbors"].append(list(zip(types.tolist(), targets.tolist(), weights.tolist())))
    sources, targets, _ = client.EdgeSampler(graph, [0]).sample(DRAWS, seed=1)
    pairs, counts = np.unique(np.stack([sources, targets], axis=1), axis=0, return_counts=True)
    answer["edgeChances"] = {f"{src} {dst}": count / DRAWS for (src, dst), count in zip(pairs, counts)}
    answer["drawnAuthors"] = np.unique(client.NodeSampler(graph, [1]).sample(1000, seed=1)[0]).tolist()
    return answer


print(json.dumps({"convert": convert, "query": query}[sys.argv[1]](*sys.argv[2:])))
