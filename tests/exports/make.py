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


def packed(name, files):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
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
