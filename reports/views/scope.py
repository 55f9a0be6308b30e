from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from budgets.engine import plain, round_significant
from budgets.engine.sizes import with_prefix
from labapp.api.errors import checked_by
from labapp.errors import RefusalError
from labapp.models import Lab
from labapp.tables import WRITERS, table_response
from labapp.views.context import actor
from labapp.views.forms import DateField
from labapp.views.jobs import started

from ..claims.definition import QuerySerializer, title_of
from ..claims.matching import Match, Query
from ..models.scope_content import Listing
from ..printouts.scope_report import request_scope
from ..proficiency.standing import participation
from ..services.lookup import Found, looked_up
from ..services.scope import as_table, claims_in_force, scope


def _day(sent: QueryDict) -> date | None:
    try:
        day: date | None = DateField(required=False).clean(sent.get("as_of"))
    except forms.ValidationError:
        raise RefusalError("Write the date as 2026-03-31.") from None
    return day


@require_safe
def scope_page(request: HttpRequest) -> HttpResponseBase:
    lab = Lab.current()
    found = scope(lab, day := _day(request.GET) or lab.today())
    if (ending := request.GET.get("export")) in WRITERS:
        return table_response(f"scope-{found['as_of']}", str(ending), as_table(found))
    context = {"scope": found, "participation": participation(claims_in_force(lab, day), day)}
    return render(request, "claims/scope.html", context | {"parameters": _parameters(found)})


def _parameters(found: Listing) -> list[str]:
    return list(dict.fromkeys(title_of(claim) for own in found["disciplines"] for claim in own["claims"]))


def _figure(match: Match) -> str:
    unit = match.entry.cmc.unit
    shown = with_prefix(unit, match.expanded * unit.factor)
    return shown.after(plain(round_significant(match.expanded * unit.factor / shown.factor, 3, "up").normalize()))


@require_safe
def lookup(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    try:
        if request.GET.get("parameter", "").strip():
            (found,) = looked_up([Query(**checked_by(QuerySerializer, request.GET))])
            context["found"] = found
            if isinstance(found, Found):
                context["figure"] = _figure(found.match)
            else:
                context["candidates"] = [(own, _figure(own)) for own in found.candidates]
    except RefusalError as error:
        context["problem"] = str(error)
    return render(request, "claims/_lookup.html", context)


@require_POST
def report(request: HttpRequest) -> HttpResponse:
    return started(request, lambda: request_scope(actor(request), _day(request.POST), pack="pack" in request.POST))
