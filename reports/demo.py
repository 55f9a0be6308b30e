"""The example lab's scope and PDFs."""

from typing import Any

from budgets.demo import Users, approve
from budgets.models import Revision
from budgets.services.budgets import BUDGETS
from labapp.models import Role

from .budget_report import request_report
from .claims.definition import REQUIRED_CATEGORIES
from .services.claims import CLAIMS

_REASONS = {
    "repeatability": "Readings do not vary at this resolution.",
    "resolution": "Smaller than the repeatability, which includes it.",
    "reproducibility": "The repeatability was found over several operators and days.",
    "stability": "The blocks' history shows no drift within their uncertainty.",
}


def load(users: Users) -> None:
    rings = [_approved(users, "0.5 in plain ring gage"), _approved(users, "10 in plain ring gage")]
    claims = [
        _claim(users, "Plain ring gages", rings, "Comparison with gage blocks"),
        _claim(users, "Calipers", [_approved(users, "Calipers to 6 in")], "Gage blocks", site="both"),
        _claim(users, "Micrometers", [_approved(users, "Micrometers to 4 in")], "Gage blocks", device="r-term"),
        _claim(
            users,
            "DC voltage, hand-held meters",
            [_approved(users, "Hand-held multimeter at 100 V")],
            "Calibrator",
            discipline="Electrical",
            quantity="Vs",
        ),
    ]
    for key in claims:
        approve(users, CLAIMS, key)
    waiting = _claim(
        users, "Plain plug gages", [_approved(users, "Plain plug gages to 4 in")], "Comparison with gage blocks"
    )
    CLAIMS.submit(users[Role.METROLOGIST], waiting)
    request_report(users[Role.METROLOGIST], BUDGETS.current(rings[0]))


def _approved(users: Users, title: str) -> int:
    revision = Revision.objects.get(title=title)
    if revision.is_draft:
        approve(users, BUDGETS, revision.series_id)
    return revision.series_id


def _claim(users: Users, parameter: str, budgets: list[int], method: str, **more: Any) -> int:
    documents = [BUDGETS.current(key).document for key in budgets]
    covered = set.intersection(*({row.get("category") for row in document["contributors"]} for document in documents))
    reasons = {
        name: _REASONS.get(name, "Covered by the calibrator's specification.")
        for name in REQUIRED_CATEGORIES
        if name not in covered
    }
    definition = {"parameter": parameter, "budgets": budgets, "method": method, "reasons": reasons, **more}
    return CLAIMS.create(users[Role.METROLOGIST], {"definition": definition}).series_id
