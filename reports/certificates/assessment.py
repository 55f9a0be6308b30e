"""Gathers a calibration's records, works out its tests, and says what keeps it from being issued."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from budgets import engine
from budgets.engine import DOCUMENT, Problems, quote
from budgets.engine.points import Conditions, Item, PointResult, Refusal, Test, TestResult, work_out
from budgets.engine.units import with_symbols
from budgets.links.offers import Records, calibration_facts
from budgets.models import Customer, Environment, Instrument, Master, Revision
from budgets.services.budgets import BUDGETS
from labapp.models import Lab, State
from labapp.services.revisions import RevisionWorkflow

from ..models import Calibration, ClaimRevision
from ..services.claims import CLAIMS
from . import conditions
from .footing import Document, Footing
from .gathering import gather, master_ids
from .released import opened
from .same_work import Measurement, first_issued_on, measurements, moved_from
from .stated import StatedTest, stated_tests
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
_SHOWN = ("condition", "method", "place", "received_on", "calibrated_on", "next_due", "humidity", "remarks", "reason")


@dataclass
class AssessedTest:
    stated: StatedTest
    test: Test  # on its footing, once it has one
    budget: Revision | None = None
    claim: ClaimRevision | None = None
    footing: Footing | None = None
    result: TestResult | None = None

    @property
    def points(self) -> list[PointResult | None]:
        outcomes = self.result.points if self.result else [None] * len(self.test.points)
        return [own if isinstance(own, PointResult) else None for own in outcomes]

    @property
    def lapsed(self) -> dict[str, Revision | ClaimRevision]:
        """What it rests on that is no longer in force, as only an amendment can."""
        cited = {"budget": self.budget, "claim": self.claim}
        return {noun: own for noun, own in cited.items() if own and own.state != State.APPROVED}

    def cited(self) -> dict[str, Any]:
        return {"name": self.stated.name, "budget": _cited(self.budget), "claim": _cited(self.claim)}


@dataclass
class Assessment:
    work: Mapping[str, Any]
    lab: Lab
    tests: list[AssessedTest]
    amends: Calibration | None
    problems: Problems = field(default_factory=Problems)
    instrument: Instrument | None = None
    item: Item = field(default_factory=Item)
    customer: Customer | None = None
    day: date | None = None
    masters: list[Master] = field(default_factory=list)  # each with its calibration of that day as `latest`
    rooms: list[Environment] = field(default_factory=list)
    departures: list[str] = field(default_factory=list)

    def refuse(self, name: str, message: str) -> None:
        self.problems.add(DOCUMENT.field(name), message)

    @property
    def site(self) -> str:
        """Blank where no one has said, and the place's words do not."""
        site: str = self.work.get("site") or ("lab" if self.work["place"] == AT_THE_LAB else "")
        return site

    @property
    def budgets(self) -> list[Revision]:
        return [own.budget for own in self.tests if own.budget]

    def content(self) -> dict[str, Any]:
        """All that the certificate says, bar its wording and what issuing adds, and all that its figures came from."""
        work, instrument, customer = self.work, self.instrument, self.customer
        item = {name: getattr(instrument, name, "") for name in ("kind", "maker", "model", "serial")}
        for name in ("range_from", "range_to", "resolution"):
            item[name] = "; ".join(with_symbols(getattr(instrument, name, "")).splitlines())
        return {
            "engine": engine.VERSION,
            "lab": self.lab.letterhead(),
            "customer": {name: getattr(customer or self.lab, name) for name in ("name", "address")},
            "instrument": item,
            **{name: work[name] for name in _SHOWN},
            "temperature": with_symbols(work["temperature"]),
            "departures": [*filter(None, [work["departures"]])],
            "accepted_departures": self.departures,
            "tests": [own.cited() for own in self.tests],
            "masters": [_traced(master) for master in self.masters],
            "inputs": {
                "item": asdict(self.item),
                "footings": [own.footing and own.footing.as_dict() for own in self.tests],
            },
            "points": [entry(point, own.stated.index) for own in self.tests for point in own.points],
        }


def entry(point: PointResult | None, test: int) -> dict[str, Any] | None:
    """A point as the API gives it and the record keeps it."""
    return {"test": test, **point.as_dict()} if point else None


def _cited(revision: Revision | ClaimRevision | None) -> dict[str, Any] | None:
    if revision is None:
        return None
    return {"id": revision.series_id, "revision": revision.number, "title": revision.title, "hash": revision.hash}


def _traced(master: Master) -> dict[str, Any]:
    calibration = master.latest and calibration_facts(master.latest)
    return {"id": master.pk, "name": str(master), "serial": master.serial, "calibration": calibration}


def assess(work: Mapping[str, Any], amends: Calibration | None, again: Document | None = None) -> Assessment:
    """`again` is the frozen content of this very work, to be worked out on the revisions and the item that it had."""
    found = Assessment(work, Lab.current(), [AssessedTest(own, own.test) for own in stated_tests(work)], amends)
    for name, cure in _NEEDED.items():
        if not work[name]:
            found.refuse(name, cure)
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
    _check_conditions(found, original)
    for own in found.tests:
        _gather(found, own, records, original)
    _work_out(found)
    if amends:
        _check_same_work(found, amends)
    return found


def _find_item(found: Assessment, item: Item | None) -> None:
    work = found.work
    instrument = Instrument.objects.select_related("owner", "material").filter(pk=work["instrument"] or 0).first()
    found.instrument = instrument
    found.customer = Customer.objects.filter(pk=work["customer"] or 0).first() or getattr(instrument, "owner", None)
    if instrument:
        found.item = item or Item(instrument.tolerance, instrument.resolution, instrument.span)


def _find_revisions(found: Assessment, own: AssessedTest, original: Document | None) -> None:
    stated, place = own.stated, own.stated.place
    if own.test.undeclared and not stated.budget:
        found.refuse("budget", "Choose the approved budget.")
    if not own.test.points:
        found.problems.add(place.field("points"), "Add at least one point.")
    workflows: Mapping[str, RevisionWorkflow[Any]] = {"budget": BUDGETS, "claim": CLAIMS}
    for name, workflow in workflows.items():
        if not (key := getattr(stated, name)):
            continue
        cited = [test[name] for test in (original["tests"] if original else ()) if test[name]]
        number = next((earlier["revision"] for earlier in cited if earlier["id"] == key), None)
        revision = workflow.model.objects.get(series=key, number=number) if number else workflow.in_force(key)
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


def _check_conditions(found: Assessment, original: Document | None) -> None:
    work, errors = found.work, len(found.problems.found)
    # Each spec as a budget was approved with it, since its uncertainty assumes that, and as it stands now.
    sources = [source for budget in found.budgets for source in budget.frozen["sources"] if "limits" in source]
    found.rooms = list(Environment.objects.filter(pk__in=[work["environment"] or 0, *(own["id"] for own in sources)]))
    specs = [(own["name"], own["limits"]) for own in sources]
    approved = [(own["id"], own["limits"]) for own in sources]
    specs += [(str(room), room.limits()) for room in found.rooms if (room.pk, room.limits()) not in approved]
    if found.budgets and not specs:
        found.refuse("environment", "No budget draws on an environment spec. Choose the one that the work was done in.")
    recorded = ("temperature", "humidity", "environment")
    is_as_before = original and all(work[name] == original["source"]["work"][name] for name in recorded)
    if original and is_as_before and all(any(_as_issued(own, original)) for own in found.tests if own.budget):
        found.departures = original["accepted_departures"]  # a spec that has changed since says nothing of that day
        return
    if not work["humidity"] and any(spec["humidity_low"] or spec["humidity_high"] for _, spec in specs):
        found.refuse("humidity", "The environment spec limits the humidity. Record it.")
    for name, reader in (("temperature", conditions.read_temperature), ("humidity", conditions.read_humidity)):
        with found.problems.at(DOCUMENT.field(name)):
            if work[name]:
                reader(work[name])
    if work["temperature"] and len(found.problems.found) == errors:
        outside = (
            words for spec in specs for words in conditions.departures(work["temperature"], work["humidity"], *spec)
        )
        found.departures = list(dict.fromkeys(outside))


def _gather(found: Assessment, own: AssessedTest, records: Records, original: Document | None) -> None:
    if own.budget is None or found.instrument is None:
        return
    with found.problems.at(own.stated.place.field("budget")):
        as_issued = next(_as_issued(own, original), None) if original else None
        own.footing = gather(own.stated, own.budget, own.claim, found.instrument, records, as_issued)
        own.test = own.footing.under(own.test)


def _as_issued(own: AssessedTest, original: Document) -> Iterator[Document]:
    for cited, footing in zip(original["tests"], original["inputs"]["footings"], strict=True):
        if footing and cited["budget"] == _cited(own.budget):
            yield footing["document"]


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


def _check_same_work(found: Assessment, original: Calibration) -> None:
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
