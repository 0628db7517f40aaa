"""Makes the small Parquet files in files/ whose names start with "kinds-". All data is invented.

Run it in this folder, with pyarrow, Polars and DuckDB. Building and testing never need it.
"""
import datetime as dt
from decimal import Decimal

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


def write(name, columns, **options):
    pq.write_table(pa.table(columns), f"files/kinds-{name}.parquet", **{"compression": "none", **options})


def categories(codes, levels):
    return pa.DictionaryArray.from_arrays(pa.array(codes, pa.int8()), levels, ordered=True)


write("numbers", {
    "u32": pa.array([2**32 - 1, 0, None], pa.uint32()),
    "fits": pa.array([2**63 - 1, 1, None], pa.uint64()),
    "long": pa.array([1, None, 2**64 - 1], pa.uint64()),
    "lowest": pa.array([-2**63, -128, None]),
    "half": pa.array([1.5, -65504.0, None]).cast(pa.float16()),
    "single": pa.array([0.1, float("nan"), float("-inf")], pa.float32()),
    "price": pa.array([Decimal("-0.07"), Decimal("1234567.89"), None], pa.decimal128(9, 2)),
    "fine": pa.array([Decimal("0.1"), Decimal("-123456789012345678.9"), None], pa.decimal128(38, 18)),
    "id": pa.array([7, None, -10**37 - 1], pa.decimal128(38, 0)),
    "nothing": pa.nulls(3)}, row_group_size=2, store_schema=False)

moments = [dt.datetime(2024, 2, 29, 9, 30, 0, 250000), dt.datetime(1969, 12, 31, 23, 59, 59), None]
write("times", {
    "ms": pa.array(moments, pa.timestamp("ms")),
    "ns": pa.array(moments, pa.timestamp("ns", "Europe/Dublin")),
    "clock": pa.array([dt.time(9, 30, 0, 500000), dt.time(0), None]),
    "took": pa.array([1500, -1, None], pa.duration("ms"))})
write("spark", {"seen": pa.array(moments)}, flavor="spark", store_schema=False)

words = ["apple", "applesauce", None, "", "apply"]
write("encodings", {
    "delta": [5, -2**62, None, 2**62, 6], "lengths": words, "prefixes": words, "split": [1.5, None, -2.25, 1e300, 0],
    "flag": [True, None, False, True, True]}, use_dictionary=False, data_page_version="2.0", store_schema=False,
    write_page_checksum=True, column_encoding={
        "delta": "DELTA_BINARY_PACKED", "lengths": "DELTA_LENGTH_BYTE_ARRAY", "prefixes": "DELTA_BYTE_ARRAY",
        "split": "BYTE_STREAM_SPLIT", "flag": "RLE"})

write("bytes", {"blob": [b"plain", b"\0\xff"], "text": pa.array([b"caf\xe9", b"a\0b"]).view(pa.string())})

write("nested", {
    "grid": [[[1, None], [], None], None, []],
    "people": [[{"name": 'A "B"', "born": dt.date(1990, 1, 2), "pets": ["cat"]}, None], [], None],
    "scores": pa.array([[(1, 0.5), (2, None)], [], None], pa.map_(pa.int32(), pa.float64())),
    "home": [{"rooms": [True]}, {"rooms": None}, None]}, store_schema=False)

write("levels", {
    "wave": [1, 1, 2, 2],
    "size": pa.chunked_array([categories([1, 0], ["small", "mid"]), categories([0, None], ["big", "huge"])])},
    row_group_size=2)
write("unlisted", {"size": categories([1, 0], ["small", "big"])}, use_dictionary=False)

pl.DataFrame({"size": pl.Series(["big", "s;1", None], dtype=pl.Enum(["s;1", "mid", "big"])),
              "town": pl.Series(["Cork", "Bray", "Cork"], dtype=pl.Categorical)}
             ).write_parquet("files/kinds-polars.parquet")

duckdb.sql("""COPY (SELECT '00112233-4455-6677-8899-aabbccddeeff'::UUID AS key, 'infinity'::TIMESTAMP AS until,
                           INTERVAL '14 months 2 days 1500 milliseconds' AS span, '{"a": 1}'::JSON AS extra)
              TO 'files/kinds-duckdb.parquet'""")
