"""Prints, for each folder of chunks under a path, the distinct schemas that pyarrow finds in it."""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path

import pyarrow.orc as orc
import pyarrow.parquet as pq


def describe(path):
    if path.read_bytes().startswith(b"ORC"):
        return ", ".join(map(str, orc.ORCFile(path).schema))
    file = pq.ParquetFile(path)
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    encodings = {name for group in groups for at in range(group.num_columns) for name in group.column(at).encodings}
    return ", ".join(map(str, file.schema_arrow)) + (" with deltas" if "DELTA_BINARY_PACKED" in encodings else "")


root = Path(sys.argv[1])
schemas = defaultdict(set)
for path in root.glob("[!_]*/**/chunk*"):
    schemas[re.sub(r"/part\d+$", "", path.parent.relative_to(root).as_posix())].add(describe(path))
print(json.dumps({folder: sorted(found) for folder, found in schemas.items()}))
