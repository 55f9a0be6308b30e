"""The worksheet's page, and the requests that its script makes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from budgets.display.sheet import sheet
from budgets.engine import plain
from budgets.engine.points import PointResult
from budgets.engine.units import parse_unit
from budgets.models import Budget, Customer, Environment, Instrument, Master
from budgets.views.budgets import approved_budgets
from labapp.errors import RefusalError
from labapp.views.forms import CHOICES_SHOWN, on_offer
from labapp.views.scripts import saved_or_conflict, script_request

from ..certificates.assessed import AssessedTest, traced
from ..certificates.assessment import assess
from ..certificates.cautions import cautions, of_departures
from ..certificates.columns import Line
from ..certificates.entries import remembered
from ..certificates.layout import SERIES_NAMES
from ..certificates.printing import printed
from ..certificates.stated import written_tests
from ..certificates.work import AT_THE_LAB, RULE_NAMES, SITE_NAMES
from ..models import Calibration, Claim
from ..models.work_content import Plan, WrittenTest
from ..procedures.departures import departures
from ..procedures.following import followed_by
from ..services.calibrations import CALIBRATIONS
from .claims import approved_claims
from .worksheet_cells import Cells, cells_of, sent_tests, work_of
from .worksheet_guide import READS_CHOICES, guide
from .worksheet_problems import awaited_words, placed

_OUTPUTS = ("error", "k", "tur", "outcome")
_MARKS = {"outside_scope": "not accredited", "nothing_can_pass": "the guard bands meet, so nothing can pass"}
_REMARKS = {
    "size": "size {}",
    "worst": "worst reading {}",
    "hysteresis": "hysteresis {}",
    "error_share": "{} of the reference",
}


def worksheet_context(calibration: Calibration, added: str = "") -> dict[str, Any]:
    """`added` is the id of an instrument that has just been added from this page."""
    work, start = calibration.work, cells_of(calibration.work)
    instrument = Instrument.objects.filter(pk=int(added)).first() if added.isdecimal() and len(added) < 18 else None
    procedure = followed_by(work)
    offered = work | {"instrument": instrument.pk} if instrument else work
    return card_context(offered, written_tests(work)) | {
        "start": {"cells": start, "preview": _preview(start, calibration)},
        "added": instrument,
        "own_place": AT_THE_LAB,
        "procedure": procedure,
        "readings_only": procedure and not departures(work, procedure.definition),
    }


def card_context(work: Plan, tests: Sequence[WrittenTest]) -> dict[str, Any]:
    """What the drop-downs offer, to a calibration's work or a procedure's definition."""
    offered: Mapping[str, tuple[Any, Any, Sequence[object]]] = {
        "instrument": (Instrument, on_offer(Instrument.objects.all()), [work["instrument"]]),
        "customer": (Customer, on_offer(Customer.objects.all()), [work.get("customer")]),
        "environment": (Environment, on_offer(Environment.objects.all()), [work["environment"]]),
        "masters": (Master, on_offer(Master.objects.all()), work["masters"]),
        "budget": (Budget, approved_budgets(), [test.get("budget") for test in tests]),
        "claim": (Claim, approved_claims(), [test.get("claim") for test in tests]),
    }
    choices = {
        name: list(dict.fromkeys([*model.objects.filter(pk__in=list(filter(None, chosen))), *rows[:CHOICES_SHOWN]]))
        for name, (model, rows, chosen) in offered.items()
    }
    return {
        "choices": choices,
        "rules": RULE_NAMES,
        "sites": SITE_NAMES,
        "reads": READS_CHOICES,
    }


def _preview(sent: dict[str, Any], calibration: Calibration) -> dict[str, Any]:
    tests = sent_tests(sent)
    found = assess(work_of(sent, tests), calibration.amends)
    shown, rows, guides = printed(found), dict[str, Any](), dict[str, Any]()
    number = 0
    for own, (settings, points) in zip(found.tests, tests, strict=False):
        tables = [table for table in shown.tables if table.test == own.stated.index]
        guides[settings.get("key", "")] = asdict(guide(own, found, tables, shown.sections[own.stated.index].curve))
        lines: dict[int, list[Line]] = {}
        for line in (line for table in tables for line in table.lines):
            lines.setdefault(line.number, []).append(line)
        units = tuple((column.key, column.unit) for table in tables[:1] for column in table.columns)
        for row, result in zip(points, own.points, strict=True):
            number += 1
            if result:
                rows[row.get("key", "")] = _row(tuple(lines[number]), result, tables[0].unit, units)
    problems = placed(found.problems.found, sent, guides) if found.problems.found else []
    context = {
        "masters": [traced(master) for master in found.masters],
        "lacks_number": any(own.claim for own in found.tests) and not found.lab.accreditation_number,
        "headlines": shown.conformity or [("Results", "–")],
        "is_accredited": shown.accredited,
        "problems": [own for own in problems if not own.is_awaited],
        "awaited": awaited_words(problems),
        "cautions": of_departures(found.departures) | cautions(found),
    }
    return {
        "html": {
            "summary": render_to_string("calibrations/_summary.html", context),
            "cautions": render_to_string("calibrations/_cautions.html", context),
            "own-masters": render_to_string("calibrations/_masters.html", context),
        },
        "tests": guides,
        "rows": rows,
        "problems": [asdict(own) for own in problems],
    }


@remembered
def _row(
    lines: tuple[Line, ...], result: PointResult, unit: str, columns: tuple[tuple[str, str], ...]
) -> dict[str, Any]:
    outputs = {name: "\n".join(getattr(line, name) for line in lines) for name in _OUTPUTS}
    outputs["expanded"] = "\n".join(("CMC " if line.raised_to_cmc else "") + line.expanded for line in lines)
    outputs["limits"] = lines[0].tolerance
    units = {key: f" {own}" for key, own in columns}
    remarks = [
        words.format(" → ".join(figures) + units.get(name, ""))
        for name, words in _REMARKS.items()
        if (figures := list(filter(None, (getattr(line, name) for line in lines))))
    ]
    if close := [line.conformance for line in lines if line.conformance[:1].isdigit()]:
        remarks.append(f"{' and '.join(close)} % likely to conform")
    if result.reference is not None and result.nominal is not None and result.reference != result.nominal:
        remarks.insert(0, f"δ = {parse_unit(unit).difference.after(f'{result.reference - result.nominal:+f}')}")
    remarks += [words for mark, words in _MARKS.items() if any(getattr(line, mark) for line in lines)]
    hints = {"reference": "" if result.reference is None else plain(result.reference), "resolution": result.resolution}
    return {"outputs": outputs | {"remarks": " · ".join(remarks)}, "hints": hints}


def point_budget_context(unit: str, result: PointResult, series: Iterable[str]) -> dict[str, Any]:
    budgets = []
    for name in series:
        if (measured := result.measured().get(name)) and (own := measured.uncertainty):
            shown = sheet(own.workings.document(), own.workings.examination(), {})
            budgets.append({"title": SERIES_NAMES[name], "result": own.as_dict(), "sheet": asdict(shown)})
    nominal = "" if result.nominal is None else parse_unit(unit).after(plain(result.nominal))
    return {"nominal": nominal, "budgets": budgets}


@script_request
def preview(_request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return _preview(sent, Calibration.objects.only("amends").filter(pk=key).first() or Calibration())


@script_request
def point(_request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    """The full budget of the point whose key is sent as `point`."""
    found = assess(work_of(sent), CALIBRATIONS.current(key).amends)
    tests: Iterable[tuple[AssessedTest, tuple[Cells, list[Cells]]]] = zip(found.tests, sent_tests(sent), strict=False)
    for own, (_, rows) in tests:
        for row, result in zip(rows, own.points, strict=True):
            if row.get("key") == sent.get("point") and result and own.budget:
                context = point_budget_context(own.test.unit, result, SERIES_NAMES)
                return {"html": {"point-budget": render_to_string("calibrations/_point.html", context)}}
    raise RefusalError("This point has no uncertainty yet.")


@script_request
def save(request: HttpRequest, sent: dict[str, Any], key: int) -> dict[str, Any]:
    return saved_or_conflict(request, CALIBRATIONS, key, {"work": work_of(sent)}, sent)
