"""One of the lab's certificates as a master's calibration. It is read from its DCC, as another lab would read it."""

from dataclasses import asdict
from datetime import date

from budgets.dcc import Dcc, KnownMaster, calibration_from, read_dcc
from budgets.engine import InputError, quote
from budgets.models import Master, MasterCalibration
from budgets.services.registers import CARRIED_OVER
from labapp.text import folded

from ..certificates import outcomes
from ..certificates.ancestry import loop_from, standards_of
from ..certificates.released import opened
from ..certificates.thawing import thawed
from ..dcc import write_dcc
from ..models import Calibration, Certificate

_ANY_COUNTRY = "ZZ"  # this DCC never leaves the process, so the lab's own need not be known
_BY_HAND = "Download its XML, and import that on the master’s page."
_NO_FIGURES = {"value": "", "deviation": "", "uncertainty": ""}


class NotTakenError(Exception):
    """Its text says why, and what to do."""


def values_from(certificate: Certificate, master: Master) -> dict[str, object]:
    """The fields of the `MasterCalibration`. Raises `NotTakenError` rather than guess at one."""
    work = certificate.calibration
    assert work.calibrated_on is not None
    assert master.instrument_id is not None
    if outcomes.is_failure(work.outcome):
        raise NotTakenError(f"It fails as left, so the master is out of use. To use it by its corrections: {_BY_HAND}")
    for standard in standards_of(work):
        if loop := loop_from(standard, master.instrument_id):
            raise NotTakenError(f"A master cannot rest on itself. {loop} Calibrate it with another.")
    # An amendment keeps what was added to its original's record.
    original = master.calibrations.filter(issued_as=work.amends.certificate.pk).first() if work.amends else None
    before = original or master.calibration_on(work.calibrated_on)
    due_on = _due_on(work, master, before)
    values: dict[str, object] = {name: getattr(before, name) for name in CARRIED_OVER} if before else {}
    if before and before.specs and not master.in_house_test:
        values |= _by_its_specs(work)
    else:
        values |= _by_its_figures(certificate, master, before, due_on)
    if outcomes.is_failure(work.outcome_found):
        values["found_out_of_tolerance"] = True
    return values | {
        "master": master,
        "issued_as": certificate.pk,
        "certificate_number": certificate.number,
        "calibrated_by": work.frozen["lab"]["name"],
        "calibrated_on": work.calibrated_on,
        "due_on": due_on,
    }


def _due_on(work: Calibration, master: Master, before: MasterCalibration | None) -> date:
    assert work.calibrated_on is not None
    assert master.instrument is not None
    if stated := work.frozen["next_due"]:
        return date.fromisoformat(stated)
    if by_interval := master.instrument.due_after(work.calibrated_on):
        return by_interval
    if before:
        return work.calibrated_on + (before.due_on - before.calibrated_on)
    raise NotTakenError("It states no due date. Give the instrument an interval.")


def _by_its_specs(work: Calibration) -> dict[str, object]:
    """A calibrator is used by its specs, and its certificate shows that it still meets them."""
    if not work.outcome:
        raise NotTakenError(f"It gives no verdict, so it does not bear out the master’s specs. {_BY_HAND}")
    return {**_NO_FIGURES, "notes": "From the lab’s own certificate, which it passed. Its specs are carried over."}


def _by_its_figures(
    certificate: Certificate, master: Master, before: MasterCalibration | None, due_on: date
) -> dict[str, object]:
    known = KnownMaster("", master.interpolated, *((before.deviation, before.tolerance) if before else ()))
    try:
        dcc = read_dcc(write_dcc(certificate, _ANY_COUNTRY))
    except InputError as error:
        raise NotTakenError(str(error)) from None
    if not dcc.usable:
        raise NotTakenError("It states no uncertainty. Calibrate the instrument with a budget.")
    intake = calibration_from(dcc, _result(dcc, certificate.calibration, master), {"due_on": str(due_on)}, known)
    if intake.unanswered:
        raise NotTakenError(f"It leaves a question. {intake.unanswered[0].words} {_BY_HAND}")
    if intake.values is None:
        raise NotTakenError(intake.refusal)
    return asdict(intake.values) | {"notes": "\n".join(["From the lab’s own certificate.", *intake.notes])}


def _result(dcc: Dcc, work: Calibration, master: Master) -> str:
    """The DCC names a result by its test's heading."""
    frozen, usable = opened(work.frozen), {folded(own.name): own.name for own in dcc.usable}
    tests = {
        test["name"] or section.heading: usable[folded(section.heading)]
        for test, section in zip(frozen["tests"], thawed(frozen["printed"]).sections, strict=True)
        if folded(section.heading) in usable
    }
    if not master.in_house_test and len(usable) == 1:
        return dcc.usable[0].name
    if named := [result for name, result in tests.items() if folded(name) == folded(master.in_house_test)]:
        return named[0]
    raise NotTakenError(f"Name one of its tests on the master’s record: {', '.join(map(quote, tests))}.")
