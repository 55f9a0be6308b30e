"""A budget as a file."""

from django.http import FileResponse
from django.utils.text import slugify

from labapp.errors import RefusalError, WrongStateError
from labapp.tables import as_csv, file_response

from ..engine import examine
from ..models import Revision
from ..spreadsheets.budgets.export import as_json, as_table
from ..spreadsheets.budgets.workbook import as_workbook
from .budgets import document_of, refusal

ENDINGS = ("xlsx", "csv", "json")


def export(revision: Revision, ending: str) -> FileResponse:
    if ending not in ENDINGS:
        raise RefusalError(f"Export it as {', '.join(ENDINGS)}.")
    document, name = document_of(revision), slugify(revision.title.replace(".", "-"))[:80] or "budget"
    if ending == "json":
        return file_response(name, ending, as_json(document))
    examination = examine(document, sweep=False)
    if examination.result is None:
        raise refusal(
            examination.problems[:1], "A budget with errors can be exported only as its document.", WrongStateError
        )
    content = as_workbook(document, examination.result) if ending == "xlsx" else as_csv(as_table(examination.result))
    return file_response(name, ending, content)
