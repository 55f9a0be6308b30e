"""Tables as CSV and .xlsx, in which users' text stays text."""

import csv
import re
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from typing import Any

from django.http import FileResponse

Cell = str | int | float | None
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


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    text = StringIO()
    csv.writer(text).writerows([defused(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel guesses a code page


def new_workbook(target: BytesIO) -> Any:
    import xlsxwriter  # slow to import

    return xlsxwriter.Workbook(target, {"in_memory": True})


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    if isinstance(cell, str) and cell:
        sheet.write_string(row, column, cell[:32767], style)  # write() would take =… and {=…} for formulas
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, cell, style)


def as_xlsx(rows: Iterable[Sequence[Cell]]) -> bytes:
    with new_workbook(content := BytesIO()) as workbook:
        sheet, bold = workbook.add_worksheet(), workbook.add_format({"bold": True})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                write_cell(sheet, number, column, cell, None if number else bold)
        sheet.freeze_panes(1, 0)
        sheet.autofit(400)
    return content.getvalue()


WRITERS = {"csv": as_csv, "xlsx": as_xlsx}


def file_response(name: str, ending: str, content: bytes) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=f"{name}.{ending}", content_type=CONTENT_TYPES[ending]
    )


def table_response(name: str, ending: str, rows: Iterable[Sequence[Cell]]) -> FileResponse:
    return file_response(name, ending, WRITERS[ending](rows))
