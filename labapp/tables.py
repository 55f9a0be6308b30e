"""Tables as CSV and .xlsx, in which users' text stays text."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO, StringIO
from typing import Any

from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from . import xlsx
from .xlsx import Cell as Cell

BROKEN_OFF = "THIS EXPORT IS INCOMPLETE. It stopped here because of an error. Export it again."
_PIECE = 64_000
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}
_LOOKS_LIKE_A_FORMULA = re.compile(r"'*\s*[-=+@]|'*[\t\r]")


def defused(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run. `restored` takes it off again."""
    return "'" + text if _LOOKS_LIKE_A_FORMULA.match(text) else text


def restored(text: str) -> str:
    return text[1:] if text.startswith("'") and _LOOKS_LIKE_A_FORMULA.match(text) else text


def _csv_pieces(rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    writer = csv.writer(text := StringIO())

    def taken() -> bytes:
        content = text.getvalue().encode(errors="backslashreplace")
        text.seek(0)
        text.truncate()
        return content

    yield codecs.BOM_UTF8  # without the mark, Excel guesses a code page
    try:
        for row in rows:
            writer.writerow([defused(cell) if isinstance(cell, str) else cell for cell in row])
            if text.tell() > _PIECE:
                yield taken()
    except Exception:  # the status has been sent, and a shorter file would look whole
        writer.writerow([BROKEN_OFF])
        yield taken()
        raise
    yield taken()


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    return b"".join(_csv_pieces(rows))


def new_workbook(target: BytesIO) -> Any:
    import xlsxwriter  # slow to import

    return xlsxwriter.Workbook(target, {"in_memory": True})


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    if isinstance(cell, str) and cell:
        sheet.write_string(row, column, cell[:32767], style)  # write() would take =… and {=…} for formulas
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, cell, style)


WRITERS = {"csv": _csv_pieces, "xlsx": xlsx.pieces}


def file_response(name: str, ending: str, content: bytes) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=f"{name}.{ending}", content_type=CONTENT_TYPES[ending]
    )


def table_response(name: str, ending: str, rows: Iterable[Sequence[Cell]]) -> StreamingHttpResponse:
    """`rows` are read while the file is being sent, after the view and the middleware have returned."""
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{ending}")}
    return StreamingHttpResponse(WRITERS[ending](rows), content_type=CONTENT_TYPES[ending], headers=headers)
