"""The import pages. The browser sends the file again with each answer, so nothing is stored until it is confirmed."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import URLPattern, path
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect

from labapp.errors import RefusalError
from labapp.models import Role
from labapp.services.access import require_role
from labapp.tables import WRITERS, table_response
from labapp.views.context import actor

from ..display.table import summary, table
from ..engine import BudgetError, review_result
from ..services import budgets
from ..services.imports import Importer
from ..services.mappings import with_memory
from ..spreadsheets.budgets.reading import Reading, read_budget
from ..spreadsheets.headings import IGNORED
from ..spreadsheets.upload import ALL_ANSWERS, Upload

_OF_THE_FILE = {"sheet", "encoding", "decimal", "dates", "unit"}  # these answers hold for each of its tables
Step = Callable[[Upload, bool], dict[str, Any] | HttpResponse]  # (upload, confirmed) → a preview's context, or a reply


class SentFile(NamedTuple):
    upload: Upload
    digest: str  # for the preview to send back
    was_previewed: bool


def sent_file(request: HttpRequest, answers: Callable[[HttpRequest], Mapping[str, str]]) -> SentFile:
    if not (file := request.FILES.get("file")):
        raise RefusalError("Choose a file.")
    content = file.read()
    digest = hashlib.sha256(content).hexdigest()
    was_previewed = request.POST.get("digest") == digest  # answers about another file do not apply
    return SentFile(Upload(content, file.name or "", answers(request) if was_previewed else {}), digest, was_previewed)


def import_page(request: HttpRequest, noun: str, step: Step, **context: Any) -> HttpResponse:
    require_role(actor(request), Role.METROLOGIST, f"import {noun}")
    context["noun"] = noun
    if request.method != "POST":
        return render(request, "imports/page.html", context)
    try:
        upload, digest, was_previewed = sent_file(request, _answers)
    except RefusalError as error:
        return render(request, "imports/_preview.html", {"refusal": str(error)})
    try:
        outcome = step(upload, was_previewed and "confirm" in request.POST)
    except (BudgetError, RefusalError) as error:
        is_a_question = any(str(error).startswith(question.words) for question in upload.questions.values())
        outcome = {} if is_a_question else {"refusal": str(error)}
    if isinstance(outcome, HttpResponse):
        return outcome
    return render(request, "imports/_preview.html", context | outcome | _choices(upload) | {"digest": digest})


def _answers(request: HttpRequest) -> dict[str, str]:
    sent = request.POST
    answers = {name: sent.get(name, "").strip() for name in ALL_ANSWERS}
    settings = dict(setting.partition("=")[::2] for setting in answers["columns"].split(",") if setting)
    for name in sent:
        if name.startswith("column-") and sent[name] != sent.get(f"was-{name}"):
            settings = {key: own for key, own in settings.items() if own != sent[name] or own in (IGNORED, "notes")}
            settings[name.removeprefix("column-")] = str(sent[name])
    rows = dict(setting.partition("=")[::2] for setting in answers["rows"].split(",") if setting)
    for name in sent:
        if name.startswith("was-row-") and (is_ticked := name.removeprefix("was-") in sent) != bool(sent[name]):
            rows[name.removeprefix("was-row-")] = "counted" if is_ticked else IGNORED
    is_same_table = answers["sheet"] == sent.get("was-sheet", "")
    answers["bad_rows"] = "skip" * (sent.get("confirm") == "good-rows")
    if not is_same_table:  # they were about another table's columns and lines
        answers |= dict.fromkeys(ALL_ANSWERS.keys() - _OF_THE_FILE, "")
    chosen = {"columns": settings, "rows": rows}
    return answers | {
        name: ",".join(map("=".join, own.items())) if is_same_table else "" for name, own in chosen.items()
    }


def _choices(upload: Upload) -> dict[str, Any]:
    questions = [(own, upload.answers.get(name) or own.default) for name, own in upload.questions.items()]
    context = {"upload": upload, "questions": questions}
    if found := upload.table:
        in_use = {column.meaning for column in found.columns}
        meanings = {
            name: own.label for name, own in found.vocabulary.meanings.items() if name in in_use or name != "vague"
        }
        shown = found.rows[: 3 if upload.counted_rows is None else 150]
        samples = [(row.number, [row.at(column.index) for column in found.columns]) for row in shown]
        context |= {"columns": found.columns, "meanings": {IGNORED: "Not read", **meanings}, "samples": samples}
    return context


@require_http_methods(["GET", "HEAD", "POST"])
def import_budget(request: HttpRequest) -> HttpResponse:
    def step(upload: Upload, confirmed: bool) -> dict[str, Any] | HttpResponse:
        reading = read_budget(with_memory(upload))
        if confirmed:
            return HttpResponseClientRedirect(budgets.import_budget(actor(request), reading).get_absolute_url())
        return _budget_preview(reading)

    return import_page(request, "a budget", step, takes_unit=True)


def _budget_preview(reading: Reading) -> dict[str, Any]:
    examination, pairs = reading.examination, reading.pairs
    result = examination.result
    lines = table(examination.rows, result)
    return {
        "reading": reading,
        "lines": [(line, pairs[line.index] if line.index < len(pairs) - 1 else []) for line in lines],
        "totals": pairs[-1] if pairs else [],
        "summary": summary(result) if result else None,
        "findings": [finding.message for finding in review_result(result).findings] if result else [],
    }


def import_url(root: str, importer: Importer) -> URLPattern:
    @require_http_methods(["GET", "HEAD", "POST"])
    def view(request: HttpRequest) -> HttpResponseBase:
        def step(upload: Upload, confirmed: bool) -> dict[str, Any] | HttpResponse:
            if confirmed:
                return render(request, "jobs/_status.html", {"job": importer.start(actor(request), upload)})
            return {"plan": importer.plan(actor(request), upload)}

        if (ending := request.GET.get("template")) in WRITERS:
            return table_response(f"{root}-template", str(ending), importer.template)
        return import_page(request, importer.vocabulary.noun, step, has_template=True)

    return path(f"{root}/import/", view, name=f"{importer.kind}-import")
