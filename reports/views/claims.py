"""The list of claims, a claim's page, and its editor."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from budgets.models import Budget
from budgets.views.budgets import approved_budgets
from labapp.api.errors import checked_by
from labapp.models import State
from labapp.views.context import actor
from labapp.views.forms import CHOICES_SHOWN, options_fragment
from labapp.views.lists import SERIES_STATES, Column, in_series_state, list_page, series_columns
from labapp.views.scripts import cells, keyed, rows_of_cells, saved_or_conflict, script_request
from labapp.views.workflow import series_context

from ..claims import definition as stated
from ..models import Claim, ClaimFailure, ClaimRevision
from ..services import claims
from ..services.claims import CLAIMS


@require_safe
def claim_list(request: HttpRequest) -> HttpResponseBase:
    failing = Exists(ClaimFailure.objects.filter(revision__series=OuterRef("pk")))
    approved = ClaimRevision.objects.filter(series=OuterRef("pk"), state=State.APPROVED).values("number")
    rows = in_series_state(request, claims.all_claims()).annotate(failing=failing, in_force=Subquery(approved))
    columns = series_columns(
        Column("CMC", lambda claim: claim.latest.text), flag=lambda claim: "failing" if claim.failing else ""
    )
    rows = rows.filter(failing) if request.GET.get("state") == "failing" else rows
    return list_page(
        request,
        "CMC claims",
        rows,
        columns,
        "claims/list.html",
        "latest__search_text",
        states=[*SERIES_STATES, "failing"],
    )


@require_POST
def new(request: HttpRequest) -> HttpResponse:
    definition = {"budgets": request.POST.getlist("budget"), "parameter": request.POST.get("parameter", "")}
    return redirect(CLAIMS.create(actor(request), {"definition": definition}).series)


@require_safe
def claim_page(request: HttpRequest, key: int, number: int | None = None) -> HttpResponse:
    revision = get_object_or_404(ClaimRevision, series_id=key, number=number) if number else CLAIMS.current(key)
    context = series_context(request, CLAIMS, revision)
    if revision.is_draft and actor(request).can_edit:
        return render(request, "claims/editor.html", context | _editor_context(revision.definition))
    if earlier := context["earlier"]:
        context["changes"] = CLAIMS.changes(earlier.source(), revision.source())
    context["failure"] = ClaimFailure.objects.filter(revision=revision).first()
    return render(request, "claims/detail.html", context | claims.content(revision) | {"printed": revision.printed})


def _editor_context(definition: Mapping[str, Any]) -> dict[str, Any]:
    fields = {name: value for name, value in definition.items() if isinstance(value, str)}
    start = {
        "fields": fields
        | {f"reasons_{name}": definition["reasons"].get(name, "") for name in stated.REQUIRED_CATEGORIES},
        "budgets": keyed("budgets", [{"budget": str(key)} for key in definition["budgets"] or [""]]),
        "ranges": keyed("ranges", definition["ranges"] or [{}]),
    }
    chosen = Budget.objects.filter(pk__in=definition["budgets"]).select_related("latest")
    return {
        "start": {"cells": start, "preview": _preview(start)},
        "records": list(dict.fromkeys([*chosen, *approved_budgets()[:CHOICES_SHOWN]])),
        "stated": stated,
    }


def _definition(sent: dict[str, Any]) -> dict[str, Any]:
    fields = cells(sent.get("fields"))
    ranges = [{"range": row.get("range", ""), "cmc": row.get("cmc", "")} for row in rows_of_cells(sent, "ranges")]
    while ranges and not any(ranges[-1].values()):
        ranges.pop()
    reasons = {name: fields.get(f"reasons_{name}", "") for name in stated.REQUIRED_CATEGORIES}
    budgets = [row["budget"] for row in rows_of_cells(sent, "budgets") if row.get("budget")]
    return checked_by(stated.DefinitionSerializer, fields | {"budgets": budgets, "ranges": ranges, "reasons": reasons})


def _preview(sent: dict[str, Any]) -> dict[str, Any]:
    assessment = claims.assessed(_definition(sent))
    shown, keys = assessment.shown(), [row.get("key") for row in rows_of_cells(sent, "ranges")]
    problems = []
    for problem in assessment.found:
        first, *rest = problem.place.path
        key = keys[int(rest[0])] if first == "ranges" and keys else None
        problems.append(
            {
                "key": key,
                "field": rest[-1] if key else "_".join(map(str, problem.place.path)),
                "message": problem.message,
            }
        )
    whole = len(shown.get("rows", [])) == max(len(assessment.definition["ranges"]), 1)
    context = {"evidence": shown, "printed": assessment.printed(), "problems": assessment.found, "editing": True}
    return {
        "html": {
            "summary": render_to_string("claims/_summary.html", context),
            "evidence": render_to_string("claims/_evidence.html", context),
        },
        "rows": {
            key: {"hints": {"range": row["range"], "cmc": row["fitted"]}}
            for key, row in zip(keys, shown["rows"] if whole else [], strict=False)
        },
        "hints": {
            f"reasons_{name}": "has a row" for name, words in shown.get("categories", []) if words == "has a row"
        },
        "problems": problems,
    }


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return _preview(sent)


@script_request
def save(request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return saved_or_conflict(request, CLAIMS, key, {"definition": _definition(sent)}, sent)


def approved_claims() -> QuerySet[Claim]:
    return claims.all_claims().filter(revisions__state=State.APPROVED)


@require_safe
def options(request: HttpRequest) -> HttpResponse:
    return options_fragment(request, approved_claims(), "latest__search_text")
