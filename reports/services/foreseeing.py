"""What a procedure's points will give: each is worked out once, as if the item read true."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from budgets.display.figures import prefixed, significant
from budgets.engine import DOCUMENT, InputError, Problem, examine, plain
from budgets.engine.document import number as read_number
from budgets.engine.points import READS, PointResult
from budgets.engine.risk import population_risk, read_share
from budgets.engine.sizes import Size
from budgets.engine.units import parse_unit
from budgets.models import Instrument
from budgets.services.budgets import BUDGETS
from labapp.models import Lab

from ..certificates.assessed import AssessedTest, Assessment
from ..certificates.assessment import assess
from ..certificates.work import read_work
from ..models import ProcedureRevision
from ..models.work_content import ProcedureDefinition, WrittenPoint, WrittenTest
from ..procedures.fitting import newest_that_fits

_FIGURE = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?![0-9.eE])(.*)")
_ORDINARY_DAY = {"temperature": "20 °C", "humidity": "45 %RH", "place": "Anywhere"}  # so a claim for one site serves
_OF_THE_PROCEDURE = ("tests", "environment", "masters", "method", "rule", "r")
_MOST_NAMED = 8


@dataclass(frozen=True)
class Expected:
    """A point, in words."""

    test: int
    label: str
    nominal: str
    at: str
    range: str
    tolerance: str = ""
    expanded: str = ""
    tur: str = ""
    outside_claim: bool = False
    problem: str = ""  # why it has no U
    false_accept: float | None = None  # shares of all the items, where the procedure says how many are in tolerance
    false_reject: float | None = None
    no_risk: str = ""  # why a point that is judged has neither

    @property
    def remark(self) -> str:
        return self.problem or f"{'Outside the claim, so not accredited.' * self.outside_claim} {self.no_risk}".strip()

    @property
    def risks(self) -> dict[str, str]:
        return {"false_accept": _percent(self.false_accept), "false_reject": _percent(self.false_reject)}


def _percent(share: float | None) -> str:
    if share is None:
        return ""
    return "< 0.0001 %" if 0 < share < 1e-6 else f"{significant(100 * share, 3 if share >= 0.01 else 2)} %"


@dataclass(frozen=True)
class Foreseen:
    assessment: Assessment
    example: Instrument | None
    points: list[Expected]
    problems: list[Problem]  # these stop a submission

    def cautions(self) -> dict[str, str]:
        """A point's refusal may be the example's fault, so it is for the approver to judge."""
        found = {}
        for own in self.assessment.tests:
            points = list(enumerate((point for point in self.points if point.test == own.stated.index), start=1))
            number, title = own.stated.index + 1, own.stated.title
            places: dict[str, list[str]] = {}
            for place, point in points:
                places.setdefault(point.problem, []).append(str(place))
            if refused := [f"{_points(where).capitalize()}: {why}" for why, where in places.items() if why]:
                more = " There are more like this." * (len(refused) > _MOST_NAMED)
                found[f"no-result:{number}"] = f"{title}: {' '.join(refused[:_MOST_NAMED])}{more}"
            if outside := [str(place) for place, point in points if point.outside_claim]:
                found[f"outside-claim:{number}"] = (
                    f"{title}: the claim does not cover {_points(outside)}, so not as accredited work."
                )
        return found


def _points(places: list[str]) -> str:
    return f"point{'s' * (len(places) > 1)} {', '.join(places)}"


def foresee(procedure: ProcedureRevision) -> Foreseen:
    definition, today = procedure.definition, str(Lab.current().today())
    example = Instrument.objects.filter(pk=definition["instrument"] or 0).first() or newest_that_fits(procedure)
    work = {name: definition.get(name) for name in _OF_THE_PROCEDURE} | _ORDINARY_DAY | {"calibrated_on": today}
    work["tests"] = [
        test | {"points": [_read_true(test, own) for own in test["points"]]} for test in definition["tests"]
    ]
    found = assess(read_work(work), None, example=example or Instrument())
    refusals: dict[tuple[str | int, ...], str] = {
        own.place.path[:4]: own.message for own in found.problems.found if len(own.place.path) == 5
    }
    problems, share = list(_problems(definition, found)), None
    try:
        share = read_share(text) if (text := definition.get("in_tolerance")) else None  # earlier ones lack it
    except InputError as error:
        problems.append(Problem(DOCUMENT.field("in_tolerance"), str(error)))
    points = [point for own in found.tests if definition["tests"] for point in _expected(own, refusals, share)]
    return Foreseen(found, example, points, problems)


def _problems(definition: ProcedureDefinition, found: Assessment) -> Iterator[Problem]:
    if not definition["title"]:
        yield Problem(DOCUMENT.field("title"), "Give the procedure a title.")
    if not definition["tests"]:
        yield Problem(DOCUMENT.field("tests"), "Add at least one test.")
        return
    for problem in found.problems.found:
        match problem.place.path:
            case ("tests", int(test), "points", int(point), "nominal"):
                if not definition["tests"][test]["points"][point]["nominal"]:
                    yield problem
            case ("tests", _, _) | ("method" | "r",):
                yield problem


def _read_true(test: WrittenTest, point: WrittenPoint) -> WrittenPoint:
    if not test["reads"]:
        return point
    if test["reads"] == "model":
        by_column = _models_own(test, point)
    else:
        figure = {"check": "pass", "difference": _finely("0")}.get(test["reads"]) or _finely(point["nominal"] or "0")
        by_column = dict.fromkeys(READS[test["reads"]].columns, figure)
    count = 2 if test["series"] == "up-down" or test["id"] else 1  # a later test may need their scatter
    return {**point, "found": {name: [figure] * count for name, figure in by_column.items()}}


def _finely(text: str) -> str:
    """Readings that stop at a coarse digit would belie the resolution."""
    found = _FIGURE.fullmatch(text)
    return f"{Decimal(found[1]):.12f}{found[2]}"[:60] if found and len(found[1]) < 20 else text


def _models_own(test: WrittenTest, point: WrittenPoint) -> dict[str, str]:
    if (budget := BUDGETS.in_force(test["budget"] or 0)) is None:
        return {}
    size = point["nominal"] + f" {test['unit']}" * bool(re.fullmatch(r"[-+0-9.eE]+", point["nominal"]))
    over = budget.document.get("range")
    values = examine(budget.document, {over["quantity"]: size} if over else None, sweep=False).quantities
    return {name: str(Size(*values[name])) for name in test["columns"] if name in values}


def _expected(
    own: AssessedTest, refusals: Mapping[tuple[str | int, ...], str], share: Fraction | None
) -> Iterator[Expected]:
    for index, (point, result) in enumerate(zip(own.test.points, own.points, strict=True)):
        nominal = (
            parse_unit(own.test.unit).after(plain(result.nominal)) if result and result.nominal is not None else ""
        )
        at = ", ".join(text for _, text in point.at)
        problem = refusals.get(own.stated.point_place(index).path, "")
        figures = _figures(own, result) if result else {}
        expected = Expected(
            own.stated.index, point.label, nominal or point.nominal, at, point.range, problem=problem, **figures
        )
        yield _with_risks(expected, own, result, share) if result and share else expected


def _with_risks(point: Expected, own: AssessedTest, result: PointResult, share: Fraction) -> Expected:
    """Under the test's rule, and on the U that would be printed, as the decision is."""
    if not (result.found and result.found.conformity and (uncertainty := result.found.uncertainty)):
        return point
    lower, upper, test = result.tolerance.lower, result.tolerance.upper, own.test
    if lower is None or upper is None:
        return replace(point, no_risk="No risk is given for a single limit.")
    try:
        risk = population_risk(share, uncertainty.expanded, uncertainty.k, lower, upper, test.rule, read_number(test.r))
    except InputError as error:
        return replace(point, no_risk=str(error))
    return replace(point, false_accept=risk.false_accept, false_reject=risk.false_reject)


def _figures(own: AssessedTest, result: PointResult) -> dict[str, Any]:
    if result.found is None or result.nominal is None:
        return {}
    limits, unit = result.tolerance, parse_unit(own.test.unit).difference
    lower, upper = (None if end is None else prefixed(end, unit) for end in (limits.lower, limits.upper))
    is_even = limits.upper is not None and limits.lower == -limits.upper
    bounds = " and ".join(f"{sign} {end}" for sign, end in (("≥", lower), ("≤", upper)) if end)
    figures: dict[str, Any] = {"tolerance": f"±{upper}" if is_even else bounds}
    if uncertainty := result.found.uncertainty:
        tur = result.found.conformity and result.found.conformity.tur
        figures |= {
            "expanded": prefixed(uncertainty.reported, parse_unit(uncertainty.unit), keeps_zeros=True),
            "tur": significant(float(tur), 2) if tur else "",
            "outside_claim": bool(own.claim) and uncertainty.cmc is None,
        }
    return figures
