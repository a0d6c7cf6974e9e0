"""Writes the pyarrow files of test/parquet/files and test/arrow/files, for the layouts that DuckDB cannot write.

Run it from the root of the project. spark-legacy.parquet is Spark 4.1's own output for the query in read.test.ts.
"""
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

ROWS = 200


def column(value, type):
    return pa.array([None if i % 7 == 3 else value(i) for i in range(ROWS)], type)


table = pa.table({
    "id": column(lambda i: i * i * 10**12 - 5, pa.int64()),
    "flag": column(lambda i: i % 3 == 0, pa.bool_()),
    "text": column(lambda i: f"a shared prefix é {i // 2}" if i % 4 else "", pa.string()),
    "fixed": column(lambda i: b"%05d" % i, pa.binary(5)),
    "price": column(lambda i: Decimal(i * 37 - 999) / 100, pa.decimal128(7, 2)),
    "moment": column(lambda i: (i - 100) * 10**16 + 1000, pa.timestamp("ns")),
    "run": pa.array([i // 30 for i in range(ROWS)], pa.int32()),
    "list": column(lambda i: [None if j == 2 else j * i for j in range(i % 6)], pa.list_(pa.int32())),
})

SMALL_PAGES = dict(data_page_size=200, write_batch_size=16, store_schema=False)
DELTAS = {"id": "DELTA_BINARY_PACKED", "text": "DELTA_BYTE_ARRAY", "fixed": "DELTA_BYTE_ARRAY", "flag": "RLE"}
for name, options in {
    "dictionary-fallback": dict(dictionary_pagesize_limit=300, use_deprecated_int96_timestamps=True),
    "version-2-pages": dict(data_page_version="2.0", compression="zstd", use_dictionary=False, column_encoding=DELTAS),
}.items():
    pq.write_table(table, f"test/parquet/files/{name}.parquet", **SMALL_PAGES, **options)

for codec in ["lz4", "zstd"]:
    options = pa.ipc.IpcWriteOptions(compression=codec)
    with pa.ipc.new_file(f"test/arrow/files/{codec}.arrow", table.schema, options=options) as writer:
        writer.write_table(table, 150)

layouts = pa.table({
    "id": table["id"].dictionary_encode(),
    "flag": table["flag"],
    "text": table["text"].cast(pa.string_view()),
    "fixed": table["fixed"].cast(pa.large_binary()),
    "price": table["price"].cast(pa.decimal256(7, 2)),
    "moment": table["moment"].cast(pa.timestamp("us")),
    "run": pc.run_end_encode(table["run"]),
    "list": pa.array(table["list"].to_pylist(), pa.list_view(pa.int32())),
})
with pa.ipc.new_stream("test/arrow/files/other-layouts.arrows", layouts.schema) as writer:
    writer.write_table(layouts, 150)
