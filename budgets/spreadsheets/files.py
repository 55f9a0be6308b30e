"""Tells a file's kind from its bytes, never from its name, and reads its sheets."""

from .decoding import NOT_A_SPREADSHEET, decode
from .delimited import read_text
from .sheet import Sheet
from .upload import MAX_FILE_BYTES, SheetError, Upload
from .workbooks import COMPOUND, ZIP, read_workbook


def read_sheets(upload: Upload) -> list[Sheet]:
    content = upload.content
    if len(content) > MAX_FILE_BYTES:
        raise SheetError("The file is larger than 10 MB. Copy the table alone into a new file, or split it.")
    if content.startswith((ZIP, COMPOUND)):
        sheets = read_workbook(content)
    elif content.lstrip()[:14].lower().startswith((b"%pdf", b"{\\rtf", b"<?xml", b"<html", b"<!doctype")):
        raise SheetError(NOT_A_SPREADSHEET)
    else:
        sheets = [read_text(decode(upload))]
    if not any(sheet.rows for sheet in sheets):
        raise SheetError("The file is empty. Check that it was saved whole.")
    return sheets
