"""Gathers a calibration's records, works out its tests, and says what keeps it from being issued."""

from dataclasses import replace
from datetime import date

from budgets.engine import quote
from budgets.engine.points import Conditions, Item, Refusal, work_out
from budgets.links.offers import Records
from budgets.models import Customer, Instrument, Revision
from labapp.models import Lab, State

from ..models import Calibration, ClaimRevision
from ..models.certificate_content import Content
from ..models.work_content import Work
from ..procedures.departures import departures
from ..procedures.following import followed_by
from .ancestry import loop_from, overtaking
from .assessed import AssessedTest, Assessment
from .conditions import check_conditions
from .curves import fit_curve
from .gathering import gather, master_ids
from .next_due import agreed_due_date
from .released import opened
from .same_work import check_same_work
from .stated import stated_tests
from .work import AT_THE_LAB

_NEEDED = {
    "instrument": "Choose the instrument.",
    "condition": "Say what condition the instrument came in.",
    "method": "Name the method.",
    "place": "Say where the work was done.",
    "received_on": "Give the date of receipt.",
    "calibrated_on": "Give the date of the work.",
    "temperature": "Record the temperature.",
}


def assess(
    work: Work,
    amends: Calibration | None,
    again: Content | None = None,
    example: Instrument | None = None,
) -> Assessment:
    """`again` is the frozen content of this very work, to be worked out on the revisions and the item that it had.

    `example` stands in for the instrument, and need not be on record.
    """
    tests = [AssessedTest(own, own.test) for own in stated_tests(work)]
    found = Assessment(work, Lab.current(), tests, amends, instrument=example)
    if procedure := followed_by(work):
        found.procedure, found.off_procedure = procedure, departures(work, procedure.definition)
    for name, cure in _NEEDED.items():
        if not work.get(name):
            found.refuse(name, cure)
    if found.site == "on-site" and work["place"] == AT_THE_LAB:
        found.refuse("place", "The work was done on site. Say where.")
    if amends and not work["reason"]:
        found.refuse("reason", "Say why the certificate is amended.")
    # Mending a name must not move the uncertainty.
    original = opened(amends.frozen) if amends and not work["latest_budget"] else again
    _find_item(found, Item(**again["inputs"]["item"]) if again else None)
    for own in found.tests:
        _find_revisions(found, own, original)
    _check_dates(found)
    records = Records(found.day or found.lab.today())
    _check_masters(found, records)
    if not again:
        _check_loops(found)
    check_conditions(found, original)
    for own in found.tests:
        _gather(found, own, records, original)
    _work_out(found)
    found.next_due = again["next_due"] if again else work["next_due"] or agreed_due_date(found)
    if amends:
        check_same_work(found, amends)
    return found


def _find_item(found: Assessment, item: Item | None) -> None:
    work = found.work
    on_record = Instrument.objects.select_related("owner", "material").filter(pk=work["instrument"] or 0)
    instrument = found.instrument = found.instrument or on_record.first()
    found.customer = Customer.objects.filter(pk=work["customer"] or 0).first() or getattr(instrument, "owner", None)
    if instrument:
        found.item = item or Item(instrument.tolerance, instrument.resolution, instrument.span)


def _find_revisions(found: Assessment, own: AssessedTest, original: Content | None) -> None:
    stated, place = own.stated, own.stated.place
    if own.test.undeclared and not stated.budget:
        found.refuse("budget", "Choose the approved budget.")
    if not own.test.points:
        found.problems.add(place.field("points"), "Add at least one point.")
    for name in ("budget", "claim"):
        model = Revision if name == "budget" else ClaimRevision
        if not (key := getattr(stated, name)):
            continue
        cited = filter(None, (test[name] for test in (original["tests"] if original else ())))
        number = next((earlier["revision"] for earlier in cited if earlier["id"] == key), None)
        revisions = model.objects.filter(series=key).select_related("submission")
        revision = revisions.get(number=number) if number else revisions.filter(state=State.APPROVED).first()
        setattr(own, name, revision)
        if revision is None:
            found.problems.add(place.field(name), f"This {name} is not approved. Have it approved, or choose another.")
    if own.claim and found.site and own.claim.definition["site"] not in (found.site, "both"):
        where = own.claim.printed["site"].lower()
        found.problems.add(place.field("claim"), f"This claim holds only {where}. Choose another, or none.")
    if stated.claim and not stated.budget:
        found.problems.add(place.field("claim"), "Accredited results need an uncertainty. Choose the budget too.")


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


def _check_masters(found: Assessment, records: Records) -> None:
    keys = {*found.work["masters"], *(key for budget in found.budgets for key in master_ids(budget))}
    masters = filter(None, (records.get("master", key) for key in keys))
    found.masters = sorted(masters, key=lambda master: (master.code, master.pk))
    is_measured = any(
        own.budget or (own.test.reads not in ("", "check") and not own.test.undeclared) for own in found.tests
    )
    if is_measured and not found.masters:
        found.refuse("masters", "Name the masters that were used, so that the results can be traced.")
    assert records.day is not None
    for master in found.masters:
        if unfit := master.unfit(master.latest, records.day):
            found.refuse("masters", f"“{master}” was out of calibration on {records.day}: it {unfit}.")
        elif void := next((words for words, is_sure in overtaking(master, records.day) if is_sure), ""):
            found.refuse("masters", f"{void} Its earlier figures no longer hold. The master’s page says what to do.")


def _check_loops(found: Assessment) -> None:
    """An amendment may keep the masters that its original had."""
    kept = {own["id"] for own in found.amends.frozen["masters"]} if found.amends else set()
    instrument = found.instrument and found.instrument.pk
    for master in found.masters:
        if instrument and master.latest and master.pk not in kept and (loop := loop_from(master.latest, instrument)):
            found.refuse("masters", f"A master cannot rest on itself. {loop} Use another master, or its budget.")


def _gather(found: Assessment, own: AssessedTest, records: Records, original: Content | None) -> None:
    if own.budget is None or found.instrument is None:
        return
    with found.problems.at(own.stated.place.field("budget")):
        as_issued = own.as_issued(original) if original else None
        own.footing = gather(own.stated, own.budget, own.claim, found.instrument, records, as_issued)
        own.test = own.footing.under(own.test)


def _work_out(found: Assessment) -> None:
    def is_ready(own: AssessedTest) -> bool:
        return bool(own.footing) or not (own.stated.budget or own.test.undeclared)

    # One whose budget is at fault gives no result, but later tests can still draw on its readings.
    tests = [own.test if is_ready(own) else replace(own.test, sets=()) for own in found.tests]
    recorded = Conditions(found.work["temperature"], found.work["humidity"])
    for own, result in zip(found.tests, work_out(tests, found.item, recorded), strict=True):
        if result.refusal and (is_ready(own) or result.refusal.field == "unit" or not own.test.reads):
            found.problems.add(own.stated.place.field(result.refusal.field), result.refusal.message)
        if not is_ready(own):
            continue
        own.result = result
        for index, point in enumerate(result.points):
            if isinstance(point, Refusal):
                found.problems.add(own.stated.point_place(index).field(point.field), point.message)
        if not result.refusal:
            fit_curve(found, own, recorded)
