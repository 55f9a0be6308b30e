"""What an amendment must have in common with its original."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from budgets.engine.points import SERIES
from budgets.engine.specs import read_size
from budgets.engine.units import parse_unit
from budgets.models import Customer

from ..models import Calibration
from .stated import written_tests


class Measurement(NamedTuple):
    """One series of one point, under one budget or claim."""

    noun: str
    key: int
    series: str
    size: str  # in SI, so that a change of unit is no new work

    @classmethod
    def of(cls, noun: str, key: int, series: str, nominal: object, unit: str) -> "Measurement":
        return cls(noun, key, series, f"{read_size(f'{nominal} [{parse_unit(unit).text}]').value:.10e}")


def measurements(frozen: Mapping[str, Any]) -> Counter[Measurement]:
    tests = written_tests(frozen["source"]["work"])
    return Counter(
        Measurement.of(noun, test[noun], series, point["nominal"], test["unit"])
        for point in frozen["points"]
        for test in [tests[point["test"]]]
        for noun in ("budget", "claim")
        for series in SERIES
        if test[noun] and point[series]
    )


def moved_from(original: Calibration, customer: Customer | None, day: date | None) -> dict[str, str]:
    """In words → the field, for each of the two that would change."""
    moved = {"customer": "customer"} if (customer and customer.pk) != original.customer_id else {}
    return moved | ({"date of the work": "calibrated_on"} if day and day != original.calibrated_on else {})


def first_issued_on(calibration: Calibration) -> date:
    while calibration.amends:
        calibration = calibration.amends
    return calibration.certificate.issued_on
