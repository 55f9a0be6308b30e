from datetime import date

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from labapp.errors import RefusalError
from labapp.models import Lab
from labapp.tables import WRITERS, table_response
from labapp.views.context import actor
from labapp.views.forms import DateField
from labapp.views.jobs import started

from ..scope_report import request_scope
from ..services.scope import as_table, scope


def _day(sent: QueryDict) -> date | None:
    try:
        day: date | None = DateField(required=False).clean(sent.get("as_of"))
    except forms.ValidationError:
        raise RefusalError("Write the date as 2026-03-31.") from None
    return day


@require_safe
def scope_page(request: HttpRequest) -> HttpResponseBase:
    found = scope(Lab.current(), _day(request.GET))
    if (ending := request.GET.get("export")) in WRITERS:
        return table_response(f"scope-{found['as_of']}", str(ending), as_table(found))
    return render(request, "claims/scope.html", {"scope": found})


@require_POST
def report(request: HttpRequest) -> HttpResponse:
    return started(request, lambda: request_scope(actor(request), _day(request.POST), pack="pack" in request.POST))
