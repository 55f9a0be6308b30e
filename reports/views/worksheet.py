"""The worksheet's cells, and the requests that its script makes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from budgets.display.sheet import sheet
from budgets.engine import examine
from budgets.models import Budget, Customer, Environment, Instrument, Master
from budgets.views.budgets import approved_budgets
from labapp.api.errors import checked_by
from labapp.errors import RefusalError
from labapp.views.forms import CHOICES_SHOWN, on_offer
from labapp.views.scripts import cells, keyed, rows_of_cells, saved_or_conflict, script_request

from ..certificates.assessment import assess
from ..certificates.points import Point
from ..certificates.printing import printed
from ..certificates.work import RULE_NAMES, SERIES, WorkSerializer
from ..models import Calibration, Claim
from ..services.calibrations import CALIBRATIONS
from .claims import approved_claims

_BETWEEN_READINGS = re.compile(r"[\s;]+|, ")
_OUTPUTS = ("mean", "error", "k", "tur", "conformance", "outcome")


def worksheet_context(calibration: Calibration) -> dict[str, Any]:
    work = calibration.work
    points = [point | {name: " ".join(point[name]) for name in SERIES} for point in work["points"]]
    start = {
        "fields": {name: str(value or "") for name, value in work.items() if not isinstance(value, list)},
        "masters": keyed("masters", [{"master": str(key)} for key in work["masters"]]),
        "points": keyed("points", points or [{}]),
    }
    offered: Mapping[str, tuple[Any, Any]] = {
        "instrument": (Instrument, on_offer(Instrument.objects.all())),
        "customer": (Customer, on_offer(Customer.objects.all())),
        "environment": (Environment, on_offer(Environment.objects.all())),
        "masters": (Master, on_offer(Master.objects.all())),
        "budget": (Budget, approved_budgets()),
        "claim": (Claim, approved_claims()),
    }
    choices = {
        name: list(
            dict.fromkeys(
                [
                    *model.objects.filter(pk__in=work[name] if name == "masters" else [work[name] or 0]),
                    *rows[:CHOICES_SHOWN],
                ]
            )
        )
        for name, (model, rows) in offered.items()
    }
    return {"start": {"cells": start, "preview": _preview(start, calibration)}, "choices": choices, "rules": RULE_NAMES}


def _filled_points(sent: dict[str, Any]) -> list[dict[str, str]]:
    return [row for row in rows_of_cells(sent, "points") if any(text for name, text in row.items() if name != "key")]


def _work(sent: dict[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = cells(sent.get("fields"))
    fields |= {name: fields.get(name) or None for name in ("instrument", "customer", "budget", "claim", "environment")}
    fields["latest_budget"] = bool(fields.get("latest_budget"))
    fields["masters"] = [row["master"] for row in rows_of_cells(sent, "masters") if row.get("master")]
    fields["points"] = [
        {**row, **{name: list(filter(None, _BETWEEN_READINGS.split(row.get(name, "")))) for name in SERIES}}
        for row in _filled_points(sent)
    ]
    return checked_by(WorkSerializer, fields)


def _preview(sent: dict[str, Any], calibration: Calibration) -> dict[str, Any]:
    found, keys = assess(_work(sent), calibration.amends), [row.get("key", "") for row in _filled_points(sent)]
    content = found.content()
    shown = printed(content)
    lines: dict[int, list[Mapping[str, Any]]] = {}
    for line in (line for table in shown["tables"] for line in table["lines"]):
        lines.setdefault(line["number"] - 1, []).append(line)
    first = shown["tables"][0] if shown["tables"] else {}
    context = content | {"printed": shown, "problems": found.problems.found}
    return {
        "html": {
            "summary": render_to_string("calibrations/_summary.html", context),
            "own-masters": render_to_string("calibrations/_masters.html", context),
        },
        "units": {name: first.get(name, "") for name in ("unit", "error_unit", "uncertainty_unit")},
        "rows": {keys[index]: _row(own, found.points[index] or {}) for index, own in lines.items()},
        "problems": [
            {"key": keys[int(path[1])] if len(path) > 1 else None, "field": path[-1], "message": problem.message}
            for problem in found.problems.found
            for path in [problem.place.path]
        ],
    }


def _row(lines: list[Mapping[str, Any]], result: Mapping[str, Any]) -> dict[str, Any]:
    outputs = {name: "\n".join(line[name] for line in lines) for name in _OUTPUTS}
    outputs["expanded"] = "\n".join(("CMC " if line["raised_to_cmc"] else "") + line["expanded"] for line in lines)
    marks = {
        "outside_scope": "outside the claim's range, so not accredited",
        "nothing_can_pass": "the guard bands meet, so nothing can pass",
    }
    outputs["remarks"] = " · ".join(words for mark, words in marks.items() if any(line[mark] for line in lines))
    limits = {end: result[end] or "none" for end in ("lower", "upper")}
    return {"outputs": outputs, "hints": {"reference": result["reference"], **limits}}


def point_budget_context(
    inputs: Mapping[str, Any], written: Mapping[str, Any], result: Mapping[str, Any], series: Iterable[str]
) -> dict[str, Any]:
    point, budgets = Point(inputs, written), []
    for name in series:
        if result[name]:
            document = point.budget(name)
            budgets.append(
                {"title": SERIES[name], "result": result[name], "sheet": asdict(sheet(document, examine(document), {}))}
            )
    return {"nominal": point.unit.after(result["nominal"]), "budgets": budgets}


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return _preview(sent, Calibration.objects.filter(pk=key).first() or Calibration())


@script_request
def point(_request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    """The full budget of the one point that is sent."""
    work = _work(sent)
    found = assess(work, CALIBRATIONS.current(key).amends)
    if not (found.inputs and found.points and found.points[0]):
        raise RefusalError("This point has no result yet.")
    context = point_budget_context(found.inputs, work["points"][0], found.points[0], SERIES)
    return {"html": {"point-budget": render_to_string("calibrations/_point.html", context)}}


@script_request
def save(request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return saved_or_conflict(request, CALIBRATIONS, key, {"work": _work(sent)}, sent)
