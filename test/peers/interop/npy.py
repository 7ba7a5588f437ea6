"""Loads an npy export: `numpy FOLDER` prints its arrays, and `pyg FOLDER` what PyG makes of them."""

import json
import sys
from pathlib import Path

import numpy as np

mode, folder = sys.argv[1], Path(sys.argv[2])
legend = json.loads((folder / "legend.json").read_text())
types = legend["vertices"] + legend["edges"]


def load(name):
    array = np.load(folder / name, mmap_mode="c")
    assert array.flags.c_contiguous and array.flags.aligned
    return array


def describe(array):
    values = array.astype(str) if array.dtype.kind in "mM" or array.ndim == 1 else array
    return {"dtype": str(array.dtype), "values": values.tolist()}


if mode == "numpy":
    print(json.dumps({name: describe(load(name)) for one in types for name in one["files"].values()}))
else:
    import torch
    from torch_geometric.data import HeteroData
    from torch_geometric.nn import SimpleConv

    data = HeteroData()
    for one in types:
        store = data[one["type"] if "key" in one else tuple(one["type"])]
        if "key" in one:
            store.num_nodes = one["count"]
        for name, file in one["files"].items():
            if name != "keys":
                array = load(file)
                store[name] = torch.from_numpy(array)
                assert store[name].data_ptr() == array.ctypes.data
    sums = SimpleConv()(data["paper"].x, data["cites"].edge_index, data["cites"].edge_attr[:, 0])
    print(json.dumps({"valid": data.validate(), "nodes": data.num_nodes, "edges": data.num_edges, "sums": sums[:, 0].tolist()}))
