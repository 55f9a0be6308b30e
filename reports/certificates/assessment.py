"""Gathers a calibration's records, works out its points, and says what keeps it from being issued."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from budgets import engine
from budgets.engine.errors import DOCUMENT, InputError, Place, Problems, quote
from budgets.engine.fields import number
from budgets.engine.units import parse_unit, with_symbols
from budgets.links.offers import calibration_facts
from budgets.links.resolving import resolve
from budgets.models import Customer, Environment, Impact, Instrument, Master, Revision
from budgets.services.budgets import BUDGETS
from labapp.models import Lab
from labapp.services.revisions import RevisionWorkflow

from ..models import Calibration, ClaimRevision
from ..services.claims import CLAIMS
from . import conditions
from .points import PointError, results

_NEEDED = {
    "instrument": "Choose the instrument.",
    "budget": "Choose the approved budget.",
    "condition": "Say what condition the instrument came in.",
    "method": "Name the method.",
    "place": "Say where the work was done.",
    "received_on": "Give the date of receipt.",
    "calibrated_on": "Give the date of the work.",
    "temperature": "Record the temperature.",
    "unit": "Give the unit of the readings.",
    "points": "Add at least one point.",
}
_SHOWN = ("condition", "method", "place", "received_on", "calibrated_on", "next_due", "humidity")


@dataclass
class Assessment:
    work: Mapping[str, Any]
    lab: Lab
    problems: Problems = field(default_factory=Problems)
    instrument: Instrument | None = None
    customer: Customer | None = None
    budget: Revision | None = None
    claim: ClaimRevision | None = None
    day: date | None = None
    masters: list[dict[str, Any]] = field(default_factory=list)
    certified: list[dict[str, str]] = field(default_factory=list)
    departures: list[str] = field(default_factory=list)
    inputs: dict[str, Any] | None = None
    points: list[dict[str, Any] | None] = field(default_factory=list)

    def refuse(self, name: str, message: str) -> None:
        self.problems.add(DOCUMENT.field(name), message)

    def content(self) -> dict[str, Any]:
        """All that the certificate prints, bar what issuing adds, and all that its figures came from."""
        work, instrument, customer = self.work, self.instrument, self.customer
        item = {name: getattr(instrument, name, "") for name in ("kind", "maker", "model", "serial")}
        item |= {name: with_symbols(getattr(instrument, name, "")) for name in ("range_from", "range_to", "resolution")}
        return {
            "engine": engine.VERSION,
            "lab": self.lab.letterhead(),
            "customer": {name: getattr(customer or self.lab, name) for name in ("name", "address")},
            "instrument": item,
            **{name: work[name] for name in (*_SHOWN, "remarks", "reason", "rule", "r", "unit")},
            "temperature": with_symbols(work["temperature"]),
            "departures": [*filter(None, [work["departures"]])],
            "accepted_departures": self.departures,
            "budget": _cited(self.budget),
            "claim": _cited(self.claim),
            "masters": self.masters,
            "inputs": self.inputs,
            "points": self.points,
        }


def _cited(revision: Revision | ClaimRevision | None) -> dict[str, Any] | None:
    if revision is None:
        return None
    return {"id": revision.series_id, "revision": revision.number, "title": revision.title, "hash": revision.hash}


def assess(work: Mapping[str, Any], amends: Calibration | None) -> Assessment:
    found = Assessment(work, Lab.current())
    for name, cure in _NEEDED.items():
        if not work[name]:
            found.refuse(name, cure)
    if amends and not work["reason"]:
        found.refuse("reason", "Say why the certificate is amended.")
    _find_records(found, amends)
    _check_dates(found)
    _check_masters(found)
    _check_conditions(found)
    _work_out(found)
    _check_budget_still_holds(found)
    return found


def _find_records(found: Assessment, amends: Calibration | None) -> None:
    work = found.work
    found.instrument = Instrument.objects.select_related("owner").filter(pk=work["instrument"] or 0).first()
    found.customer = Customer.objects.filter(pk=work["customer"] or 0).first() or getattr(
        found.instrument, "owner", None
    )
    workflows: Mapping[str, RevisionWorkflow[Any]] = {"budget": BUDGETS, "claim": CLAIMS}
    for name, workflow in workflows.items():
        original = amends.frozen[name] if amends and not work["latest_budget"] else None
        if original and original["id"] == work[name]:  # mending a name must not move the uncertainty
            revision = workflow.model.objects.get(series=original["id"], number=original["revision"])
        else:
            revision = workflow.in_force(work[name]) if work[name] else None
        setattr(found, name, revision)
        if work[name] and revision is None:
            found.refuse(name, f"This {name} is not approved. Have it approved, or choose another.")


def _check_dates(found: Assessment) -> None:
    days: dict[str, date] = {}
    for name in ("received_on", "calibrated_on", "next_due"):
        try:
            days |= {name: date.fromisoformat(found.work[name])} if found.work[name] else {}
        except ValueError:
            found.refuse(name, f"Found {quote(found.work[name])}. Write the date as 2026-03-31.")
    found.day = day = days.get("calibrated_on")
    if day and day > found.lab.today():
        found.refuse("calibrated_on", "That day is still to come. Check the date.")
    if day and days.get("received_on", day) > day:
        found.refuse("received_on", "It cannot have been received after the work. Check both dates.")
    if day and days.get("next_due", date.max) <= day:
        found.refuse("next_due", "The next date must be after the work. Check it, or leave it blank.")


def _check_masters(found: Assessment) -> None:
    links = [
        link
        for link in (found.budget.links.get("quantities", {}).values() if found.budget else ())
        if link["record"] == "master"
    ]
    by_certificate = {link["id"] for link in links if link["field"] == "uncertainty"}
    masters = Master.objects.filter(pk__in=[*found.work["masters"], *(link["id"] for link in links)])
    if found.budget and not masters:
        found.refuse("masters", "Name the masters that were used, so that the results can be traced.")
    for master in masters:
        day = found.day or found.lab.today()
        calibration = master.calibrations.filter(retired=False, calibrated_on__lte=day).first()
        if unfit := master.unfit(calibration, day):
            found.refuse("masters", f"“{master}” was out of calibration on {day}: it {unfit}.")
        found.masters.append(
            {
                "id": master.pk,
                "name": str(master),
                "serial": master.serial,
                "calibration": calibration and calibration_facts(calibration),
            }
        )
        if calibration and master.pk in by_certificate:
            found.certified.append(
                {"name": str(master), "deviation": calibration.deviation, "value": calibration.value}
            )


def _check_conditions(found: Assessment) -> None:
    work, errors = found.work, len(found.problems.found)
    # The spec as the budget was approved with it, since that is what its uncertainty assumes.
    specs = {
        source["name"]: source["limits"]
        for source in (found.budget.frozen["sources"] if found.budget else ())
        if "limits" in source
    }
    if chosen := Environment.objects.filter(pk=work["environment"] or 0).first():
        specs.setdefault(str(chosen), chosen.limits())
    if found.budget and not specs:
        found.refuse(
            "environment", "The budget draws on no environment spec. Choose the one that the work was done in."
        )
    if not work["humidity"] and any(spec["humidity_low"] or spec["humidity_high"] for spec in specs.values()):
        found.refuse("humidity", "The environment spec limits the humidity. Record it.")
    for name, reader in (("temperature", conditions.read_temperature), ("humidity", conditions.read_humidity)):
        with found.problems.at(DOCUMENT.field(name)):
            if work[name]:
                reader(work[name])
    if work["temperature"] and len(found.problems.found) == errors:
        for name, limits in specs.items():
            found.departures += conditions.departures(work["temperature"], work["humidity"], name, limits)


def _work_out(found: Assessment) -> None:
    work, errors = found.work, len(found.problems.found)
    found.points = [None] * len(work["points"])
    with found.problems.at(DOCUMENT.field("unit")):
        if work["unit"]:
            parse_unit(work["unit"])
    with found.problems.at(DOCUMENT.field("r")):
        if not 0 <= (r := number(work["r"] or "1")) <= 10:
            raise InputError("Write the guard band as a multiple of U, from 0 to 10.")
    if not (found.budget and found.instrument and work["unit"]) or len(found.problems.found) > errors:
        return
    found.inputs = {
        "document": found.budget.document,
        "claim": found.claim.printed if found.claim else None,
        "resolution": found.instrument.resolution,
        "tolerance": found.instrument.tolerance,
        "certified": found.certified,
        "r": repr(r),
        **{name: work[name] for name in ("unit", "quantity", "rule")},
    }
    for index, result in enumerate(results(found.inputs, work["points"])):
        if isinstance(result, PointError):
            found.problems.add(Place(("points", index), f"Point {index + 1}").field(result.field), str(result))
        else:
            found.points[index] = result


def _check_budget_still_holds(found: Assessment) -> None:
    """A certificate must not cite a master's newer, worse calibration beside the U of the older one."""
    budget = found.budget
    if not (budget and found.inputs and Impact.objects.filter(revision=budget).exists()):
        return
    today = resolve(budget.document, budget.links)
    used = {master["id"]: master["calibration"] and master["calibration"]["id"] for master in found.masters}
    if any(used.get(record.pk) != record.latest_id for record in today.records.values() if isinstance(record, Master)):
        return  # the work was done before the recalibration
    again = results(found.inputs | {"document": today.document}, found.work["points"])
    for position, (approved, now) in enumerate(zip(found.points, again, strict=True), start=1):
        if approved and (
            isinstance(now, PointError) or float(now["found"]["reported"]) > float(approved["found"]["reported"])
        ):
            found.refuse(
                "budget",
                f"The budget is out of date, and with today's records U at point {position} is larger. Revise it.",
            )
            return
