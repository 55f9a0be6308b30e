"""What an amendment must have in common with its original."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from budgets.engine.points import SERIES
from budgets.engine.sizes import read_size
from budgets.engine.units import parse_unit
from budgets.models import Customer

from ..models import Calibration
from ..models.certificate_content import Content
from .assessed import Assessment
from .released import opened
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


def measurements(frozen: Content) -> Counter[Measurement]:
    tests = written_tests(frozen["source"]["work"])
    return Counter(
        Measurement.of(noun, key, series, point["nominal"], test["unit"])
        for point in frozen["points"]
        for test in [tests[point["test"]]]
        for noun in ("budget", "claim")
        for series in SERIES
        if (key := test[noun]) and point[series]
    )


def moved_from(original: Calibration, customer: Customer | None, day: date | None) -> dict[str, str]:
    """In words → the field, for each of the two that would change."""
    moved = {"customer": "customer"} if (customer and customer.pk) != original.customer_id else {}
    return moved | ({"date of the work": "calibrated_on"} if day and day != original.calibrated_on else {})


def renamed(found: Assessment, original: Calibration) -> list[str]:
    """A record can be edited into another item, so its id alone proves nothing. More counts on a lapsed basis."""
    is_lapsed, was = any(own.lapsed for own in found.tests), original.frozen
    names = ("kind", "maker", "model", "serial") if is_lapsed else ("kind", "serial")
    pairs = {f"item's {name}": (was["instrument"].get(name), getattr(found.instrument, name, "")) for name in names}
    if was["instrument"].get("asset") and (is_lapsed or not was["instrument"]["serial"]):
        pairs["item's asset number"] = was["instrument"]["asset"], getattr(found.instrument, "asset", "")
    if is_lapsed:
        pairs |= {name: (was[name], found.work[name]) for name in ("place", "method")}
        pairs["customer's name"] = was["customer"]["name"], (found.customer or found.lab).name
        pairs["masters"] = ", ".join(own["name"] for own in was["masters"]), ", ".join(map(str, found.masters))
    return [f"the {name} from “{old}” to “{new}”" for name, (old, new) in pairs.items() if old != new]


def first_issued_on(calibration: Calibration) -> date:
    while calibration.amends:
        calibration = calibration.amends
    return calibration.certificate.issued_on


def check_same_work(found: Assessment, original: Calibration) -> None:
    anew = "For other work, record a new calibration, and withdraw the original if it is wrong."
    if found.instrument and found.instrument.pk != original.instrument_id:
        found.refuse("instrument", f"An amendment corrects the same work, so it stays with {original.title}. {anew}")
    if found.day and found.day > (issued_on := first_issued_on(original)):
        found.refuse(
            "calibrated_on", f"The work cannot have been done after its first certificate, of {issued_on}. {anew}"
        )
    cure = "Leave it as it was, or use the budgets and claims now in force."
    if any(own.lapsed for own in found.tests):
        for words, name in moved_from(original, found.customer, found.day).items():
            found.refuse(name, f"On a budget or claim that is no longer in force, the {words} cannot change. {cure}")
    done = measurements(opened(original.frozen))
    for own in found.tests:
        for index, point in enumerate(own.points):
            claimed = [
                Measurement.of(noun, revision.series_id, series, point.nominal, own.test.unit)
                for noun, revision in own.lapsed.items()
                if point
                for series in point.measured()
            ]
            done.subtract(claimed)
            if any(done[measurement] < 0 for measurement in claimed):
                words = f"This is new work, on a budget or claim that is no longer in force. {cure}"
                found.problems.add(own.stated.point_place(index).field("nominal"), words)
