"""Files as spreadsheets save them."""

import csv
import json
import subprocess
from io import BytesIO, StringIO
from pathlib import Path

import pytest
import xlsxwriter

from budgets.engine import BudgetError, evaluate
from budgets.spreadsheets.budgets.reading import read_budget
from budgets.spreadsheets.upload import Upload
from tests.programs import require_program

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))


def sample_rows(name):
    encoding, separator = ("cp1252", ";") if "semicolons" in name else ("utf-8", ",")
    return list(csv.reader(StringIO((SAMPLES / name).read_text(encoding=encoding)), delimiter=separator))


def as_text(rows, separator=",", line_end="\r\n", **options):
    csv.writer(text := StringIO(), delimiter=separator, lineterminator=line_end, **options).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    """A cell that is a tuple is (number, format) or (formula, saved value)."""
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if not isinstance(cell, tuple):
                        sheet.write(down, across, cell)
                    elif isinstance(cell[0], str):
                        sheet.write_formula(down, across, cell[0], None, cell[1])
                    else:
                        sheet.write(down, across, cell[0], book.add_format({"num_format": cell[1]}))
    return content.getvalue()


def converted(folder, ending, **workbooks):
    """Opened and saved again by LibreOffice."""
    paths = [folder / f"{name}.xlsx" for name in workbooks]
    for path, content in zip(paths, workbooks.values(), strict=True):
        path.write_bytes(content)
    command = [require_program("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", ending, "--outdir", folder / "out", *paths], check=True, timeout=600)
    return {name: (folder / "out" / f"{name}.{ending}").read_bytes() for name in workbooks}


def read(content, **answers):
    return read_budget(Upload(content.encode() if isinstance(content, str) else content, answers=answers))


def result_of(content, **answers):
    return evaluate(read(content, **answers).sound_document())


def refusal_of(content, **answers):
    with pytest.raises(BudgetError) as caught:
        result_of(content, **answers)
    return str(caught.value)
