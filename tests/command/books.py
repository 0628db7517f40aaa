"""The same cells as an .xlsx, an .xls and an .ods file, written from the specifications.

A sheet is a list of rows. A cell is None, text, a number, a flag, a date, a time or one of the classes here.
"""
import datetime
import struct
from collections import namedtuple
from xml.sax.saxutils import escape

from files import zipped

Formula = namedtuple("Formula", "result")  # None if it was never computed
Padded = namedtuple("Padded", "number")  # shown with five digits
Merged = namedtuple("Merged", "cell rows")
ERROR = object()
FORMATS = {datetime.date: "d/m/yyyy", datetime.datetime: "d/m/yyyy hh:mm", datetime.timedelta: "[h]:mm",
           Padded: "00000"}


def unwrap(cell):
    """The value, whether it is a formula's, and the rows that it covers."""
    cell, rows = cell if isinstance(cell, Merged) else (cell, 1)
    return (cell.result, True, rows) if isinstance(cell, Formula) else (cell, False, rows)


def excel_number(value):
    """The number that Excel stores, and its style."""
    style = list(FORMATS).index(type(value)) + 1 if type(value) in FORMATS else 0
    if isinstance(value, datetime.date):
        value -= type(value)(1899, 12, 30)
    if isinstance(value, datetime.timedelta):
        value /= datetime.timedelta(days=1)
    return value.number if isinstance(value, Padded) else value, style


def xlsx_cell(value, is_formula):
    formula = "<f>A1</f>" if is_formula else ""
    if value is None:
        return f"<c>{formula}</c>"
    if value is ERROR:
        return f'<c t="e">{formula}<v>#N/A</v></c>'
    if isinstance(value, (str, bool)):
        kind, text = ("str", escape(value)) if isinstance(value, str) else ("b", int(value))
        return f'<c t="{kind}">{formula}<v>{text}</v></c>'
    number, style = excel_number(value)
    return f'<c s="{style}">{formula}<v>{number!r}</v></c>'


def merges_of(rows):
    return [(r, r + cell.rows - 1, c) for r, row in enumerate(rows) for c, cell in enumerate(row)
            if isinstance(cell, Merged)]


def xlsx(sheets, hidden=()):
    files, listed, relations = {}, "", '<Relationship Id="s" Type="x/styles" Target="styles.xml"/>'
    for i, (name, rows) in enumerate(sheets.items()):
        relations += f'<Relationship Id="r{i}" Type="x/worksheet" Target="{i}.xml"/>'
        listed += f'<sheet name="{name}" state="{"hidden" * (name in hidden)}" r:id="r{i}"/>'
        body = "".join("<row>" + "".join(xlsx_cell(*unwrap(cell)[:2]) for cell in row) + "</row>" for row in rows)
        merges = "".join(f'<mergeCell ref="{chr(65 + c)}{top + 1}:{chr(65 + c)}{bottom + 1}"/>'
                         for top, bottom, c in merges_of(rows))
        files[f"xl/{i}.xml"] = f"<w><sheetData>{body}</sheetData>{merges}</w>"
    codes = "".join(f'<numFmt numFmtId="{164 + i}" formatCode="{code}"/>' for i, code in enumerate(FORMATS.values()))
    styles = "".join(f'<xf numFmtId="{number}"/>' for number in (0, 164, 165, 166, 167))
    return zipped({**files, "xl/styles.xml": f"<s>{codes}<cellXfs>{styles}</cellXfs></s>",
                   "xl/workbook.xml": f"<workbook>{listed}</workbook>",
                   "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>"})


def ods_value(value):
    """The attributes of a cell, and what it shows."""
    if value is ERROR:
        return 'o:value-type="string" x:value-type="error"', "#N/A"
    if isinstance(value, str):
        return 'o:value-type="string"', escape(value).replace("\n", "</p><p>")
    if isinstance(value, bool):
        return f'o:value-type="boolean" o:boolean-value="{str(value).lower()}"', "WAHR"
    if isinstance(value, datetime.date):
        return f'o:value-type="date" o:date-value="{value.isoformat()}"', str(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f'o:value-type="time" o:time-value="PT{minutes // 60:.0f}H{minutes % 60:.0f}M{seconds}S"', "1:00"
    if isinstance(value, Padded):
        return f'o:value-type="float" o:value="{value.number}"', f"{value.number:05}"
    return f'o:value-type="float" o:value="{value!r}"', f"{value:.0f}"


def ods_cell(value, is_formula, rows):
    start = f'<table-cell number-rows-spanned="{rows}"' + ' formula="=A1"' * is_formula
    if value is None:
        return start + "/>"
    attributes, shown = ods_value(value)
    return f"{start} {attributes}><p>{shown}</p></table-cell>"


def ods_content(tables):
    return '<d><style name="h"><table-properties display="false"/></style>' f"<spreadsheet>{tables}</spreadsheet></d>"


def ods_file(content, **parts):
    return zipped({"content.xml": content, "META-INF/manifest.xml": "<m/>", **parts})


def ods(sheets, hidden=()):
    def row(cells):
        return "<table-row>" + "".join(ods_cell(*unwrap(cell)) for cell in cells) + "</table-row>"
    return ods_file(ods_content("".join(
        f'<table name="{name}" style-name="{"h" * (name in hidden)}">{"".join(map(row, rows))}</table>'
        for name, rows in sheets.items())))


def record(kind, layout="", *values, tail=b""):
    body = struct.pack("<" + layout, *values) + tail
    return struct.pack("<HH", kind, len(body)) + body


def begin(kind):
    return record(0x809, "HH12x", 0x600, kind)


END = record(0x0A)


def wide(text, length="H"):
    units = text.encode("utf-16-le")
    return struct.pack(f"<{length}B", len(units) // 2, 1) + units


def xls_formula(place, value):
    if isinstance(value, str):
        return record(0x06, "3H6xH8x", *place, 0, 0xFFFF) + record(0x207, tail=wide(value))
    if value is None or value is ERROR or isinstance(value, bool):
        kind = {None: 3, ERROR: 2}.get(value, 1)
        return record(0x06, "3HBxB3xH8x", *place, 0, kind, value is True, 0xFFFF)
    number, style = excel_number(value)
    return record(0x06, "3Hd8x", *place, style, number)


def xls_cell(place, value, is_formula):
    if is_formula:
        return xls_formula(place, value)
    if value is None:
        return b""
    if isinstance(value, str):
        return record(0x204, "3H", *place, 0, tail=wide(value))
    if value is ERROR or isinstance(value, bool):
        return record(0x205, "3HBB", *place, 0, value is True, value is ERROR)
    number, style = excel_number(value)
    return record(0x203, "3Hd", *place, style, number)


def xls_stream(sheets, hidden=(), more=b""):
    """Each sheet is its records. `more` joins those of the workbook."""
    head = begin(5) + more + b"".join(record(0xE0, "HH16x", 0, number) for number in (0, 164, 165, 166, 167))
    head += b"".join(record(0x41E, "H", 164 + i, tail=wide(code)) for i, code in enumerate(FORMATS.values()))
    start = len(head) + sum(10 + len(wide(name, "B")) for name in sheets) + len(END)
    bodies = b""
    for name, records in sheets.items():
        head += record(0x85, "IBB", start + len(bodies), name in hidden, 0, tail=wide(name, "B"))
        bodies += begin(0x10) + records + END
    return head + END + bodies


def container(stream, name="Workbook", shift=9):
    """The stream's sectors lie in reverse order, after those of the table and the directory."""
    size, free, last = 1 << shift, 0xFFFFFFFF, 0xFFFFFFFE
    stream = stream.ljust(4096, b"\0")
    sectors = [stream[at:at + size].ljust(size, b"\0") for at in range(0, len(stream), size)]
    tables = len(sectors) // (size // 4 - 1) + 1
    links = [0xFFFFFFFD] * tables + [last, last] + [tables + i for i in range(1, len(sectors))]

    def entry(title, kind, child, start, length):
        return struct.pack("<64sHBB3I36xIQ", title.encode("utf-16-le"), 2 * len(title) + 2, kind, 1, free, free, child,
                           start, length)
    directory = entry("Root Entry", 5, 1, last, 0) + entry(name, 2, free, len(links) - 1, len(stream))
    header = struct.pack("<8s16x5H10x8I109I", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 0x3E, 3 + (shift > 9), 0xFFFE, shift,
                         6, tables, tables, 0, 4096, last, 0, last, 0, *range(tables), *[free] * (109 - tables))
    return (header.ljust(size, b"\0") + struct.pack(f"<{len(links)}I", *links).ljust(tables * size, b"\xff")
            + directory.ljust(size, b"\0") + b"".join(reversed(sectors)))


def xls(sheets, hidden=()):
    def records(rows):
        cells = [xls_cell((r, c), *unwrap(cell)[:2]) for r, row in enumerate(rows) for c, cell in enumerate(row)]
        return b"".join(cells + [record(0xE5, "5H", 1, top, bottom, c, c) for top, bottom, c in merges_of(rows)])
    return container(xls_stream({name: records(rows) for name, rows in sheets.items()}, hidden))
