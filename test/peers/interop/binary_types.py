"""Writes Arrow, Parquet and ORC files as pyarrow, Polars and pandas do, into the folder given."""

import datetime
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.orc as orc
import pyarrow.parquet as pq

folder = Path(sys.argv[1])

# Every column holds a value and then a null.
def column(value, type=None):
    return pa.array([value, None], type)


def tensor(shape):
    storage = pa.array([[1, 2, 3, 4], [5, 6, 7, 8]], pa.list_(pa.int8(), 4))
    return pa.ExtensionArray.from_storage(pa.fixed_shape_tensor(pa.int8(), shape), storage)


types = pa.table(
    {
        "id": [1, 2],
        "seconds": column(90, pa.duration("s")),
        "millis": column(0, pa.duration("ms")),
        "micros": column(10_000_000, pa.duration("us")),
        "nanos": column(-1_500_000_001, pa.duration("ns")),
        "laps": column([90, None], pa.list_(pa.duration("ms"))),
        "uuid": column(bytes(range(240, 256)), pa.uuid()),
        "json": column("{}", pa.json_()),
        "flag": pa.ExtensionArray.from_storage(pa.bool8(), column(2, pa.int8())),
        "vector": tensor([4]),
        "huge": column(2**64 - 1, pa.uint64()),
        "fine": column(1001, pa.timestamp("us")),
        "matrix": tensor([2, 2]),
        "month": pa.array(pd.Series(pd.PeriodIndex(["2020-01", None], freq="M"))),
        "struct": column({"a": 1}),
        "map": column([("a", 1)], pa.map_(pa.string(), pa.int8())),
        "bytes": column(b"\xff"),
    }
)
feather.write_feather(types, folder / "types.arrow")
pq.write_table(types, folder / "types.parquet")
orc.write_table(types.select(["id", "fine", "struct", "map", "bytes"]), folder / "types.orc")

pl.DataFrame(
    {
        "id": [1, 2],
        "signed": pl.Series([-(2**100), None], dtype=pl.Int128),
        "unsigned": pl.Series([2**127 + 65, None], dtype=pl.UInt128),
        "span": [datetime.timedelta(days=1, microseconds=5), None],
    }
).write_parquet(folder / "polars.parquet")

rows = range(300_000)
frame = pl.DataFrame(
    {
        "id": [row * 7919 for row in rows],
        "name": [None if row % 5 == 0 else "é" * (row % 11) + str(row) for row in rows],
        "kind": pl.Series([f"kind {row % 3}" for row in rows], dtype=pl.Categorical),
    }
)
for compression in ["lz4", "zstd", "uncompressed"]:
    frame.write_ipc(folder / f"frame.{compression}.file", compression=compression)
    frame.write_ipc_stream(folder / f"frame.{compression}.stream", compression=compression)

checked = pa.table({"id": range(3000), "tag": [f"tag {row % 7}" for row in range(3000)]})
for version in ["1.0", "2.0"]:
    for compression in ["none", "zstd"]:
        for index in [False, True]:
            pq.write_table(
                checked,
                folder / f"crc.{version}.{compression}.{index}",
                write_page_checksum=True,
                data_page_version=version,
                compression=compression,
                write_page_index=index,
                use_dictionary=["tag"],
                max_rows_per_page=1000,
            )
