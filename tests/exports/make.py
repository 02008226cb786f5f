"""Writes one catalogue and one log with the libraries that people export with: python make.py

It needs openpyxl, pyarrow and zstandard. The files beside it are what it wrote.
"""

import bz2
import csv
import datetime
import decimal
import io
import json
import lzma
import math
import os
import shutil
import tarfile
import zipfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import zstandard

COLUMNS = ["id", "title", "brand", "price", "link", "available"]
PRODUCTS = [
    [1, "Crème brûlée torch", "Velmont", 19.5, "https://shop.example/torch", True],
    [2, 'Garden hose, 50 ft, 5/8"', "Brantley & Osei", 30.0, "https://shop.example/hose", False],
    [30, "Brass nozzle", None, None, "https://shop.example/nozzle", True],
]
START = datetime.datetime(2026, 3, 14, 10, 0, 0)
SEARCHES = [["ann", START, "gardn hose", False], ["ann", START + datetime.timedelta(seconds=9), "garden hose", True]]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def workbook(name, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Costs" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(name)


def packed(name, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(name, "w", method) as archive:
        for inner, data in files.items():
            archive.writestr(inner, data)


def table(columns, rows):
    return pa.Table.from_pylist([dict(zip(columns, row, strict=True)) for row in rows])


os.chdir(Path(__file__).parent)
plain = as_csv([COLUMNS, *PRODUCTS])
Path("catalogue.csv").write_bytes(plain)
Path("catalogue.csv.zst").write_bytes(zstandard.compress(plain))
Path("catalogue.csv.xz").write_bytes(lzma.compress(plain[:60]) + lzma.compress(plain[60:]))
Path("catalogue.csv.bz2").write_bytes(bz2.compress(plain))
objects = [dict(zip(COLUMNS, row, strict=True)) for row in PRODUCTS]
with_nan = [{name: math.nan if value is None else value for name, value in row.items()} for row in objects]
Path("catalogue.jsonl").write_text("".join(json.dumps(row) + "\n" for row in with_nan))
Path("catalogue.json").write_text(json.dumps([{**row, "price": -math.inf} for row in with_nan], indent=1) + "\n")
workbook("catalogue.xlsx", {"Products": [COLUMNS, *PRODUCTS], "Empty": []})
shifted = [[None, *row] for row in [["Spring range"], [], COLUMNS, PRODUCTS[0], [], *PRODUCTS[1:]]]
workbook("catalogue-laid-out.xlsx", {"Products": shifted, "Costs": [["id", "title"], [9, "Supplier margin"]]})
workbook("catalogue-sheets.xlsx", {"A": [COLUMNS, PRODUCTS[0]], "B": [COLUMNS, *PRODUCTS[1:]]})
for codec in ["snappy", "zstd", "gzip"]:
    pq.write_table(table(COLUMNS, PRODUCTS), f"catalogue-{codec}.parquet", compression=codec, row_group_size=2)
packed("catalogue.zip", {"export/products.csv": plain, "__MACOSX/export/._products.csv": "Zorvan", "logo.png": ""})
packed("catalogue-bzip2.zip", {"products.csv": plain}, zipfile.ZIP_BZIP2)
packed("catalogue-lzma.zip", {"products.csv": plain}, zipfile.ZIP_LZMA)
packed("catalogue-nested.zip", {"products.xlsx": Path("catalogue.xlsx").read_bytes()})
with tarfile.open("catalogue.tar", "w") as archive:
    entry = tarfile.TarInfo("./" + "long-" * 30 + "/products.csv")
    entry.size = len(plain)
    archive.addfile(entry, io.BytesIO(plain))

nested = {"id": "a", "maker": {"name": "Dufort"}, "tags": ["marten", "osei"], "cost": decimal.Decimal("12.50")}
pq.write_table(pa.Table.from_pylist([{**nested, "image": b"\xff\xd8 binaryword"}]), "nested.parquet")
header = ["user", "time", "query", "clicked"]
workbook("searches.xlsx", {"Searches": [header, *SEARCHES]})
in_nanoseconds = pa.schema(zip(header, [pa.string(), pa.timestamp("ns"), pa.string(), pa.bool_()], strict=True))
pq.write_table(table(header, SEARCHES).cast(in_nanoseconds), "searches.parquet")

measures = ["Clicks", "Impressions", "CTR", "Position"]
console = {
    "Queries": [["Top queries", *measures], ["garden hose", 120, 900, "13%", 2.1], ["hose reel", 0, 40, "0%", 9]],
    "Pages": [["Top pages", *measures], ["https://shop.example/hose", 120, 900, "13%", 2.1]],
    "Countries": [["Country", *measures], ["France", 120, 900, "13%", 2.1]],
    "Search appearance": [["Search Appearance", *measures]],
    "Filters": [["Filter", "Value"], ["Search type", "Web"], ["Date", "Last 3 months"]],
}
workbook("console.xlsx", console)
packed("console.zip", {f"{name}.csv": as_csv(rows) for name, rows in console.items()})

packed("letter.docx", {"word/document.xml": "<document>Zorvan</document>"})
link = zipfile.ZipInfo("link.txt")
link.external_attr = 0o120777 << 16
outside = {
    "../outside.txt": "zorvan",
    "/tmp/outside.txt": "zorvan",
    "a\\..\\..\\b.txt": "zorvan",
    link: "../secret.txt",
}
packed("escape.zip", {**outside, "inside.txt": "garden hose"})

# Two documents, about a hose and a rake, whose values a float or a split at `|` would confuse.
LONG = [decimal.Decimal(1234567890123456789), decimal.Decimal(1234567890123456788)]
typed = {
    "id": pa.array(LONG, pa.decimal128(38, 9)),
    "title": ["hose", "rake"],
    "owner": pa.array(LONG, pa.decimal128(19, 0)),
    "wide": pa.array([decimal.Decimal(-(10**70) - 1), decimal.Decimal(-(10**70))], pa.decimal256(76, 0)),
    "price": pa.array([decimal.Decimal("9.50"), decimal.Decimal("-0.05")], pa.decimal128(9, 2)),
    "share": pa.array([0.1, 0.7], pa.float32()),
    "day": [START.date(), datetime.date(1969, 12, 31)],
    "seen": pa.array([START, None], pa.timestamp("ms", "UTC")),
    "readers": [["auth0|alice"], ["auth0", "line\nbreak"]],
    "aisle": ["garden|tools", "sheds"],
}
pq.write_table(pa.table(typed), "typed.parquet", store_decimal_as_integer=True, store_schema=False)
by_number = {"user": pa.array(LONG, pa.decimal128(19, 0)), "query": ["velmont", "brantley"]}
pq.write_table(pa.table(by_number), "users.parquet", data_page_version="2.0", compression="gzip")
shutil.rmtree("partitioned", ignore_errors=True)
tenants = pa.table({"id": [1, 2, 3], "title": ["hose", "rake", "spade"], "tenant": ["auth0|alice", "auth0", None]})
pq.write_to_dataset(tenants, "partitioned", partition_cols=["tenant"], basename_template="part-{i}.parquet")
workbook("rounded.xlsx", {"Products": [["id", "title"], [7, "hose"], [int(LONG[0]), "rake"]]})

hiding = openpyxl.Workbook()
for row in [
    ["id", "title", "status", "supplier"],
    [1, "hose", "active", "Zorvan"],
    [2, "rake", "draft", "Zorvan"],
    [3, "spade", "active", "Zorvan"],
    [4, "reel", "active", "Hallam"],
]:
    hiding.active.append(row)
hiding.active.title = "Tools & more"
hiding.active.column_dimensions["A"].hidden = True
hiding.active.column_dimensions.group("C", "D", hidden=True)
hiding.active.row_dimensions[4].hidden = True
hiding.save("hiding.xlsx")

# Small files that unpack to more than fits in memory.
MB = 1_000_000
Path("swollen").mkdir(exist_ok=True)


def swollen_parquet(name, columns, **options):
    options = {"compression": "zstd", "write_statistics": False, "store_schema": False, **options}
    pq.write_table(pa.table(columns), f"swollen/{name}.parquet", **options)


def swollen_workbook(name, cells, strings=""):
    with zipfile.ZipFile("catalogue.xlsx") as book:
        parts = {part: book.read(part) for part in book.namelist()}
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>"
    parts["xl/sharedStrings.xml"] = f"<sst>{strings}</sst>"
    # Excel uses deflate, which would make each of these a hundred times as large.
    packed(f"swollen/{name}.xlsx", parts, zipfile.ZIP_BZIP2)


swollen_parquet("dictionary", {"title": ["a" * 400 * MB]})
swollen_parquet("plain", {"title": ["a" * 400 * MB]}, use_dictionary=False)
swollen_parquet("among-others", {"title": ["hose"] * 9 + ["a" * 400 * MB]}, use_dictionary=False)
swollen_parquet("columns", {f"c{n}": ["a" * 50 * MB] for n in range(8)})
swollen_parquet("repeated", {"tags": [["a" * 10 * MB] * 40]})
swollen_parquet("nulls", {"tags": pa.ListArray.from_arrays([0, 30 * MB], pa.nulls(30 * MB, pa.string()))})
# Each string is written as the one before it, and a few bytes.
in_deltas = {"use_dictionary": False, "column_encoding": {"tags.list.element": "DELTA_BYTE_ARRAY"}}
swollen_parquet("deltas", {"tags": [["a" * MB] * 1_200]}, **in_deltas)
sizes = [[f"size {n}" for n in range(20_000)], None, ["marten", None, "martello"]]
pq.write_table(pa.table({"id": [1, 2, 3], "tags": sizes}), "deltas.parquet", compression="zstd", **in_deltas)
first_shared = '<c t="s"><v>0</v></c>'
swollen_workbook("shared", first_shared, f"<si><t>{'a' * 400 * MB}</t></si>")
swollen_workbook("inline", f'<c t="inlineStr"><is><t>{"a" * 400 * MB}</t></is></c>')
swollen_workbook("runs", first_shared, "<si>" + f"<r><t>{'a' * 10 * MB}</t></r>" * 40 + "</si>")
swollen_workbook("many", first_shared, f"<si><t>{'a' * 10 * MB}</t></si>" * 90)
swollen_workbook("repeated", first_shared * 40, f"<si><t>{'a' * 10 * MB}</t></si>")
