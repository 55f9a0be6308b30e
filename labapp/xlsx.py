"""A table as .xlsx, a piece at a time. XlsxWriter gives its first byte only after the last row."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from io import RawIOBase
from itertools import chain, islice, zip_longest
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

Cell = str | int | float | None
CELL_LIMIT = 32_767  # in UTF-16 units
SHEET_ROWS = 1_048_576
SHEET_BYTES = 1_000_000_000  # well short of needing ZIP64, which spreadsheets read badly
CONTINUED = "continues the row above"

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _RELATION = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="2">'
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs></styleSheet>'
)
# What XML cannot hold is written _xHHHH_, and so is the underscore of text that looks like that (ECMA-376, ST_Xstring).
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class _Outlet(RawIOBase):
    """Keeps what the archive writes until it is taken."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, content: Any) -> int:
        self.waiting += content
        return len(content)

    def take(self) -> bytes:
        content = bytes(self.waiting)
        self.waiting.clear()
        return content


def pieces(table: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    """The first row is the headings. Rows past a sheet's limit go on to further sheets."""
    rows, outlet, sheets = iter(table), _Outlet(), 0
    headings, sample = next(rows), list(islice(rows, 100))
    top = _sheet_top([headings, *sample]) + _row(1, headings, ' s="1"')
    entries = (_within_cell_limit(row, len(headings)) for row in chain(sample, rows))
    lines = next(entries, None)
    with ZipFile(outlet, "w", ZIP_DEFLATED) as archive:
        while lines or not sheets:
            sheets += 1
            with archive.open(f"xl/worksheets/sheet{sheets}.xml", "w") as sheet:
                height, size = 1, sheet.write(top)
                while lines and (height == 1 or (height + len(lines) <= SHEET_ROWS and size < SHEET_BYTES)):
                    for line in lines:
                        size += sheet.write(_row(height := height + 1, line))
                    if outlet.waiting:
                        yield outlet.take()
                    lines = next(entries, None)
                sheet.write(b"</sheetData></worksheet>")
        # Last, so that a file whose rows broke off does not open as if it were whole.
        for name, text in _parts(range(1, sheets + 1)).items():
            archive.writestr(name, _XML + text)
    yield outlet.take()


def _within_cell_limit(row: Sequence[Cell], width: int) -> list[Sequence[Cell]]:
    """Text that is too long for a cell runs on in the cells below, whose rows are marked at their end."""
    if not any(isinstance(cell, str) and len(cell) > CELL_LIMIT // 2 for cell in row):
        return [row]
    first, *more = zip_longest(*map(_split, row))
    return [first, *([*line, *[None] * (width - len(line)), CONTINUED] for line in more)]


def _split(cell: Cell) -> Sequence[Cell]:
    if not (isinstance(cell, str) and cell):
        return [cell]
    step = CELL_LIMIT if max(cell) <= "\uffff" else CELL_LIMIT // 2
    return [cell[start : start + step] for start in range(0, len(cell), step)]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _row(number: int, row: Sequence[Cell], style: str = "") -> bytes:
    cells = []
    for column, cell in enumerate(row):
        if isinstance(cell, int | float) and math.isfinite(cell):
            cells.append(f'<c r="{_letters(column)}{number}"{style}><v>{cell + 0}</v></c>')  # + 0: True is 1
        elif cell:
            text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(cell)))
            inline = f'<is><t xml:space="preserve">{text}</t></is>'
            cells.append(f'<c r="{_letters(column)}{number}"{style} t="inlineStr">{inline}</c>')
    return f'<row r="{number}">{"".join(cells)}</row>'.encode()


def _sheet_top(sample: Sequence[Sequence[Cell]]) -> bytes:
    widths = (min(max(len(str(cell or "")) for cell in column) + 3, 56) for column in zip_longest(*sample))
    columns = "".join(f'<col min="{n}" max="{n}" width="{own}" customWidth="1"/>' for n, own in enumerate(widths, 1))
    return (
        f'{_XML}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{columns}</cols><sheetData>"
    ).encode()


def _parts(sheets: range) -> dict[str, str]:
    def relations(targets: Iterable[tuple[str, str]]) -> str:
        listed = "".join(
            f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets, 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'

    parts = [*(("worksheet", f"worksheets/sheet{number}.xml") for number in sheets), ("styles", "styles.xml")]
    types = "".join(
        f'<Override PartName="/xl/{name}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *parts]
    )
    names = "".join(f'<sheet name="Sheet{number}" sheetId="{number}" r:id="rId{number}"/>' for number in sheets)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": relations([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{names}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": relations(parts),
        "xl/styles.xml": _STYLES,
    }
