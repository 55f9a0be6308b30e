"""An existing scope as draft claims, which then wait for their budgets."""

from collections.abc import Mapping, Sequence
from typing import Any

from budgets.services.imports import Importer, Plan, Progress
from budgets.spreadsheets.table import Table
from budgets.spreadsheets.upload import SheetError, Upload
from labapp.api.errors import checked_by
from labapp.errors import RefusalError
from labapp.models import User
from labapp.search import searchable

from ..claims.definition import DefinitionSerializer
from ..claims.scope_sheet import SCOPE, ScopeReader
from .claims import CLAIMS, all_claims

MAX_SCOPE_ROWS = 5000  # the claims are stored under the lab's one write lock


def _identity(definition: Mapping[str, Any], ranges: Sequence[Mapping[str, str]]) -> str:
    figures = (row[name] for row in ranges for name in ("range", "cmc"))
    return searchable(definition["parameter"], definition["method"], definition["site"]) + "".join(figures)


def _plan(table: Table, upload: Upload, progress: Progress) -> Plan:
    if len(table.rows) > MAX_SCOPE_ROWS:
        raise SheetError(f"The scope has more than {MAX_SCOPE_ROWS:,} rows. Import it in parts.")
    latest = [claim.latest for claim in all_claims()]
    known = {
        _identity(own.definition, rows) for own in latest for rows in (own.definition["ranges"], own.printed["rows"])
    }
    new: list[dict[str, Any]] = []

    def store(user: User) -> None:
        for definition in new:
            CLAIMS.create(user, {"definition": definition})

    plan = Plan(headings=["Row", "Outcome", "Parameter", "Range", "CMC", "Comments"], store=store)
    drafts = ScopeReader(table, upload).drafts()
    for position, draft in enumerate(drafts):
        progress(position / len(drafts))
        try:
            definition = checked_by(DefinitionSerializer, draft.definition)
        except RefusalError as error:
            plan.faults.append((draft.row, str(error)))
            continue
        is_new = _identity(definition, definition["ranges"]) not in known
        new += [definition] if is_new else []
        plan.count("new draft claims" if is_new else "claims that are there already")
        plan.cautions += draft.reasons
        columns = ("\n".join(row[name] for row in definition["ranges"]) for name in ("range", "cmc"))
        plan.show(
            draft.row, "new" if is_new else "there already", definition["parameter"], *columns, definition["comments"]
        )
    return plan


SCOPE_IMPORT = Importer(
    "claim", SCOPE, _plan, [["Discipline", "Parameter", "Range", "CMC", "Method", "Comments", "Site"]]
)
