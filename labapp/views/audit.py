import json
from datetime import UTC

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ..api.audit import AuditFilter
from ..models import AuditEntry
from ..services.audit import trail
from .lists import Column, export, page_of

COLUMNS = [
    Column("Entry", lambda entry: entry.pk),
    Column("When", lambda entry: entry.at.astimezone(UTC).isoformat(timespec="microseconds")),
    Column("Who", lambda entry: entry.who),
    Column("Action", lambda entry: entry.action),
    Column("Kind", lambda entry: entry.kind),
    Column("Id", lambda entry: entry.subject_id),
    Column("Subject", lambda entry: entry.subject),
    Column("Changes (what, old, new)", lambda entry: json.dumps(entry.changes, ensure_ascii=False)),
    Column("Row seal", lambda entry: entry.row_seal),
    Column("Previous hash", lambda entry: entry.previous),
    Column("Hash", lambda entry: entry.hash),
]


@require_safe
def audit_trail(request: HttpRequest) -> HttpResponseBase:
    # An export keeps the entries that only seal a row, or its chain would have gaps.
    whole = AuditFilter(request.GET, AuditEntry.objects.order_by("pk")).qs
    if exported := export(request, "Audit trail", whole, COLUMNS):
        return exported
    filtered = AuditFilter(request.GET, trail())
    context = {"title": "Audit trail", "page": page_of(request, filtered.qs), "filters": filtered.form}
    return render(request, "audit.html", context | {"search": request.GET.get("search", "")})
