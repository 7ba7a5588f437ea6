"""Packs the file people.csv of a folder in many ways, and writes workbooks beside it."""
import bz2
import datetime as dt
import io
import os
import sys
import tarfile
import zipfile

import openpyxl
import xlsxwriter
import zstandard
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

os.chdir(sys.argv[1])
text = open("people.csv", "rb").read()
halves = [text[:100_001], text[100_001:]]
LONG = "a folder/" * 14 + "é.csv"


def save(name, content):
    with open(name, "wb") as file:
        file.write(content)


class Unseekable(io.BytesIO):
    """Makes zipfile put each member's sizes after its content."""

    def seek(self, *_):
        raise OSError


def zipped(method, into, zip64=False):
    with zipfile.ZipFile(into, "w", method) as file:
        file.comment = b"a comment"
        file.mkdir("data")
        file.writestr("__MACOSX/data/._people.csv", b"\0\5\26\7")
        with file.open("data/people.csv", "w", force_zip64=zip64) as member:
            member.write(text)
    return into.getvalue()


save("checked.zst", zstandard.ZstdCompressor(write_checksum=True).compress(text))
skippable = b"\x50\x2a\x4d\x18\4\0\0\0skip"
save("frames.zst", b"".join(skippable + zstandard.ZstdCompressor(write_content_size=False).compress(half) for half in halves))
save("one.bz2", bz2.compress(text, 1))
save("streams.bz2", b"".join(map(bz2.compress, halves)))
for name, method in [("stored", zipfile.ZIP_STORED), ("deflated", zipfile.ZIP_DEFLATED), ("bzip2", zipfile.ZIP_BZIP2)]:
    save(f"{name}.zip", zipped(method, io.BytesIO()))
save("streamed.zip", zipped(zipfile.ZIP_DEFLATED, Unseekable()))
zipfile.ZIP64_LIMIT = 100
save("zip64.zip", zipped(zipfile.ZIP_DEFLATED, io.BytesIO(), True))
zipfile.ZIP64_LIMIT = 2**31 - 1
for name, mode, form in [("pax.tar", "w", tarfile.PAX_FORMAT), ("gnu.tar.gz", "w:gz", tarfile.GNU_FORMAT), ("ustar.tar.bz2", "w:bz2", tarfile.USTAR_FORMAT)]:
    with tarfile.open(name, mode, format=form) as file:
        file.add("people.csv", f"./{LONG}")
save("pax.tar.zst", zstandard.compress(open("pax.tar", "rb").read()))

os.link("people.csv", "hard.csv")
os.symlink("people.csv", "soft.csv")
with tarfile.open("links.tar", "w") as file:
    for name in ["people.csv", "hard.csv", "soft.csv"]:
        file.add(name)
zeros = bytes(2**24)
save("bomb.zst", zstandard.compress(zeros) * 4000)
save("window.zst", b"\x28\xb5\x2f\xfd\x00\xa0\x09\x00\x00a")

HEADER = ["id", "zip", "born", "seen", "at", "score", "ok", "note"]
ROWS = [
    [1, "12", dt.date(1990, 2, 1), dt.datetime(2020, 1, 2, 3, 4, 5, 678000), dt.time(9, 30), 0.1, True, 'a,"b"\nc'],
    [],
    [2, None, dt.date(2024, 2, 29), dt.datetime(2020, 1, 3), None, 1 / 3, False, None],
]

for system in [1900, 1904]:
    book = openpyxl.Workbook()
    if system == 1904:
        book.epoch = CALENDAR_MAC_1904
    book.create_sheet("Empty")
    for row in [HEADER, *ROWS]:
        book.active.append(row)
    book.active["H4"] = CellRichText("rich ", TextBlock(InlineFont(b=True), "text"))
    book.save(f"openpyxl-{system}.xlsx")

    # With constant_memory the strings are inline. This table starts at C2.
    book = xlsxwriter.Workbook(f"xlsxwriter-{system}.xlsx", {"date_1904": system == 1904, "constant_memory": system == 1904})
    sheet = book.add_worksheet()
    codes = {2: 14, 3: "d mmm yyyy h:mm AM/PM", 4: "hh:mm", 5: '[Red]0.00 "days"'}
    formats = {column: book.add_format({"num_format": code}) for column, code in codes.items()}
    sheet.write_row(1, 2, HEADER)
    for at, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(at + 2, column + 2, value, formats.get(column))
    sheet.write_rich_string(4, 9, "rich ", book.add_format({"bold": True}), "text")
    book.close()

book = xlsxwriter.Workbook("sheets.xlsx")
sums, early = book.add_worksheet("Sums & more"), book.add_worksheet("Early")
sums.write_row(0, 0, ["id", "sum", "text"])
for row, (total, note) in enumerate([(3, "a_x000D_"), ("#DIV/0!", "b")], 1):
    sums.write(row, 0, row)
    sums.write_formula(row, 1, "=1+2", None, total)
    sums.write_formula(row, 2, '="a"', None, note)
early.write_row(0, 0, ["id", "on", "took"])
for row, day in enumerate([dt.date(1900, 1, 2), dt.date(1900, 2, 28), dt.date(1900, 3, 1)], 1):
    early.write(row, 0, row)
    early.write(row, 1, day, book.add_format({"num_format": "yyyy-mm-dd"}))
    early.write(row, 2, dt.timedelta(hours=25), book.add_format({"num_format": "[h]:mm"}))
book.close()

book = openpyxl.Workbook()
book.active.append(["id", "sum"])
book.active.append([1, "=1+2"])
book.save("uncomputed.xlsx")
