"""The procedure editor, which is the worksheet's cards with no readings."""

from dataclasses import asdict, replace
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from labapp.views.scripts import cells, saved_or_conflict, script_request

from ..certificates.assessed import AssessedTest
from ..models import ProcedureRevision
from ..models.work_content import WrittenTest
from ..services.foreseeing import Expected, Foreseen, foresee
from ..services.procedures import PROCEDURES, unsaved
from .worksheet import card_context
from .worksheet_cells import cells_with, masters_of, sent_tests, tests_of
from .worksheet_guide import Guide, guide
from .worksheet_problems import placed

_BLANK_TEST: WrittenTest = {"budget": None, "claim": None, "unit": "", "quantity": "", "points": []}


def editor_context(revision: ProcedureRevision) -> dict[str, Any]:
    definition = revision.definition
    tests = definition["tests"] or [_BLANK_TEST]
    start = cells_with(definition, tests)
    return {"start": {"cells": start, "preview": _preview(start)}, **card_context(definition, tests)}


def _definition(sent: dict[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = cells(sent.get("fields"))
    fields |= {name: fields.get(name) or None for name in ("instrument", "environment")}
    return fields | {"masters": masters_of(sent), "tests": tests_of(sent)}


def _outputs(point: Expected, is_marked: bool) -> dict[str, Any]:
    """A row that is marked shows its problem already."""
    remark = "" if is_marked else point.remark
    figures = {"limits": point.tolerance, "expanded": point.expanded, "tur": point.tur}
    return {"outputs": figures | point.risks | {"remarks": remark}}


def _guide(own: AssessedTest, foreseen: Foreseen) -> Guide:
    made = guide(own, foreseen.assessment, [])
    has_risks = any(point.test == own.stated.index and point.false_accept is not None for point in foreseen.points)
    return replace(made, traits=[*made.traits, *["risks"] * has_risks])


def _preview(sent: dict[str, Any]) -> dict[str, Any]:
    foreseen, tests = foresee(unsaved(_definition(sent))), sent_tests(sent)
    found, keys = foreseen.assessment, [row.get("key", "") for _, rows in tests for row in rows]
    guides = {
        settings.get("key", ""): asdict(_guide(own, foreseen))
        for own, (settings, _) in zip(found.tests, tests, strict=False)
    }
    problems = placed(foreseen.problems, sent, guides)
    marked = {own.key for own in problems if not own.is_awaited}
    context = {
        "foreseen": foreseen,
        "problems": [own for own in problems if not own.is_awaited],
        "awaited": [own for own in problems if own.is_awaited],
        "cautions": foreseen.cautions(),
        "masters": found.content()["masters"],
    }
    return {
        "html": {
            "summary": render_to_string("procedures/_summary.html", context),
            "cautions": render_to_string("calibrations/_cautions.html", context),
            "own-masters": render_to_string("calibrations/_masters.html", context),
        },
        "tests": guides,
        "rows": {key: _outputs(point, key in marked) for key, point in zip(keys, foreseen.points, strict=False)},
        "problems": [asdict(own) for own in problems],
    }


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any]) -> dict[str, Any]:
    return _preview(sent)


@script_request
def save(request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return saved_or_conflict(request, PROCEDURES, key, {"definition": unsaved(_definition(sent)).definition}, sent)
