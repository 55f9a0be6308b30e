"""Calibrations in the approval workflow, where approving is issuing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from budgets.engine.points import Test, TestResult
from budgets.models import Customer, Environment, Instrument, Master
from budgets.services.budgets import refusal
from labapp.errors import RefusalError, WrongStateError
from labapp.jobs import queue
from labapp.models import Decision, Lab, Record, Role, State, User
from labapp.search import searchable
from labapp.services import audit
from labapp.services.access import ReadAs, require_role, require_unchanged
from labapp.services.audit import Change, differences
from labapp.services.workflow import Workflow
from labapp.text import cleaned

from ..certificates import amendment, outcomes
from ..certificates.assessed import Assessment
from ..certificates.assessment import assess
from ..certificates.cautions import cautions, of_departures
from ..certificates.comparing import first_difference
from ..certificates.printable import require_printable, spelled_out
from ..certificates.printing import printed
from ..certificates.rechecking import reassessed
from ..certificates.released import implied_work, is_single_table, opened
from ..certificates.replaying import replayed
from ..certificates.work import read_work
from ..models import Calibration, Certificate, MasterUse
from ..models.certificate_content import Content
from ..models.work_content import Plan
from ..procedures.following import with_procedure
from ..sealing.key import is_set
from . import in_house
from .numbering import next_sequence
from .recall import follow_certificates


def all_calibrations() -> QuerySet[Calibration]:
    return Calibration.objects.select_related("certificate").order_by("-pk")


def content_of(assessment: Assessment, amends: Calibration | None) -> Content:
    content = assessment.content()
    content["printed"] = asdict(printed(assessment))
    if amends:
        original = amends.certificate
        changes = amendment.changes(opened(amends.frozen), content)
        changed = [Change(spelled_out(where), spelled_out(old), new)._asdict() for where, old, new in changes]
        content["amends"] = {"number": original.number, "issued_on": str(original.issued_on), "changes": changed}
    return content


def content(calibration: Calibration) -> dict[str, Any]:
    if not calibration.is_draft:
        return dict(opened(calibration.frozen))
    assessment = assess(calibration.work, calibration.amends)
    return {
        **content_of(assessment, calibration.amends),
        "problems": [str(problem) for problem in assessment.problems.found],
        "cautions": of_departures(assessment.departures) | cautions(assessment),
    }


def worked_out(calibration: Calibration) -> list[tuple[Test, TestResult]]:
    """With the workings, which are not frozen. Engine 1's are those of today's rules."""
    if not (calibration.is_draft or is_single_table(calibration.frozen)):
        return replayed(opened(calibration.frozen))
    found = assess(calibration.work, calibration.amends) if calibration.is_draft else reassessed(calibration)
    return [(own.test, own.result or TestResult((None,) * len(own.points))) for own in found.tests]


def require_records(work: Plan, customer: int | None = None) -> None:
    named: Mapping[type[Record], Sequence[int | None]] = {
        Instrument: [work["instrument"]],
        Customer: [customer],
        Environment: [work["environment"]],
        Master: work["masters"],
    }
    for model, stated in named.items():
        keys = set(filter(None, stated))
        if unknown := keys - set(model._default_manager.filter(pk__in=keys).values_list("pk", flat=True)):
            raise RefusalError(f"There is no {model._meta.verbose_name} with the id {min(unknown)}. Choose another.")


class CalibrationWorkflow(Workflow[Calibration]):
    noun = "calibration"
    approved_state = State.ISSUED
    cautions_must_be_listed = True

    def current(self, key: int) -> Calibration:
        return get_object_or_404(Calibration, pk=key)

    def in_force(self, key: int) -> Calibration | None:
        return Calibration.objects.filter(pk=key, state=State.ISSUED).first()

    def replaced_by(self, item: Calibration) -> Calibration | None:
        return self.in_force(item.amends_id) if item.amends_id else None

    def fill(self, item: Calibration, source: Mapping[str, Any]) -> None:
        sent = cleaned(source["work"])
        work = item.work = with_procedure(read_work(sent), sent, item.work or None)
        require_records(work, work["customer"])
        found = assess(work, item.amends)
        item.instrument, item.customer, item.calibrated_on = found.instrument, found.customer, found.day
        item.title, item.customer_name = str(found.instrument or "New calibration")[:400], str(found.customer or "")
        points = found.content()["points"]
        item.outcome, item.outcome_found = outcomes.as_left(points), outcomes.as_found(points)
        item.search_text = searchable(item.title, item.customer_name, work["order"])

    def stored(self, item: Calibration) -> None:
        item.master_uses.all().delete()
        MasterUse.objects.bulk_create(
            MasterUse(calibration=item, master_id=own.pk) for own in assess(item.work, item.amends).masters
        )

    def changes(self, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> list[Change]:
        return differences(described_work(old["work"]) if old else {}, described_work(new["work"]))

    def freeze(self, item: Calibration) -> dict[str, Any]:
        self.fill(item, item.source())
        self.stored(item)
        frozen = content_of(_sound(item, "submitted"), item.amends)
        if item.amends and not frozen["amends"]["changes"]:
            raise WrongStateError("The amendment says the same as the original. Make the correction first.")
        require_printable(frozen, "submitted")
        return dict(frozen)

    def check_approval(self, item: Calibration) -> None:
        now, then = _sound(item, "issued").content(), opened(item.frozen)
        for name in ("budget", "claim"):
            if [test[name] for test in now["tests"]] != [test[name] for test in then["tests"]]:
                raise WrongStateError(
                    f"Its {name} has been revised since it was submitted. Reject it, to be submitted again."
                )
        if any(map(first_difference, then["points"], now["points"])) and then["engine"] < now["engine"]:
            raise WrongStateError("Its results would now be worked out differently. Reject it, to be submitted again.")
        if then["next_due"] and now["next_due"] != then["next_due"]:
            raise WrongStateError(
                f"It states the due date {then['next_due']}, but the interval or the customer’s agreement has changed "
                "since it was submitted. Reject it, to be submitted again."
            )
        has_moved = any(now[name] != then[name] for name in ("masters", "accepted_departures"))
        if has_moved or any(map(first_difference, then["points"], now["points"])):
            raise WrongStateError("A record that its results rest on has changed since it was submitted. Reject it.")

    def cited(self, item: Calibration) -> Iterable[Record]:
        found = assess(item.work, item.amends)
        masters = [own for master in found.masters for own in (master, master.latest)]
        material = found.instrument and found.instrument.material
        return [own for own in (found.instrument, found.customer, material, *found.rooms, *masters) if own]

    def frozen_cautions(self, frozen: Mapping[str, Any]) -> dict[str, str]:
        return of_departures(frozen["accepted_departures"])

    def live_cautions(self, item: Calibration, frozen: Mapping[str, Any]) -> dict[str, str]:
        return cautions(assess(item.work, item.amends))

    def decided(self, item: Calibration, decision: Decision) -> None:
        if item.instrument_id and State.ISSUED in (decision.from_state, decision.to_state):
            follow_certificates(item.instrument_id)
        if decision.from_state == State.ISSUED:
            in_house.on_lapse(decision.by, item)
        if decision.to_state != State.ISSUED:
            return
        assert item.submission is not None
        names = {"submitter's name": item.submission.by_name, "authoriser's name": decision.by_name}
        require_printable({**item.frozen, **names}, "issued")
        # The write lock is held, so no one else can take this number, and a failure gives it back.
        lab, sequence = Lab.current(), next_sequence()
        certificate = Certificate(
            id=sequence, calibration=item, number=lab.certificate_number(sequence), issued_on=lab.today()
        )
        if Certificate.objects.filter(number=certificate.number).exists():
            raise WrongStateError(f"The number {certificate.number} is taken. Change the lab's pattern for numbers.")
        audit.seal(decision.by, certificate)
        audit.record(decision.by, "numbered", item, [Change("Certificate", "", certificate.number)])
        queue.enqueue(
            decision.by, "certificate", certificate.job_subject, {"certificate": sequence, "sealed": is_set()}
        )
        in_house.on_issue(decision.by, certificate)

    @audit.writing()
    def create(self, user: User, work: Any, amends: Calibration | None = None) -> Calibration:
        require_role(user, Role.METROLOGIST, "record a calibration")
        item = Calibration(amends=amends)
        self.fill(item, {"work": work})
        self.store(user, item)
        self.stored(item)
        audit.record(user, "created", item, self.changes(None, item.source()))
        return item

    @audit.writing()
    def amend(self, user: User, key: int, reason: str = "", read_as: ReadAs = None) -> Calibration:
        require_role(user, Role.METROLOGIST, "amend a certificate")
        original = self.current(key)
        if original.state != State.ISSUED:
            raise WrongStateError(
                f"This calibration is {original.state}, and only an issued certificate can be amended."
            )
        require_unchanged(original.tag, read_as)
        if begun := original.amendments.exclude(state=State.WITHDRAWN).first():
            raise WrongStateError(
                f"An amendment has been begun already, as calibration {begun.pk}. Finish or delete it."
            )
        # Its customer is named, since the item may have been sold.
        kept = {"customer": original.customer_id, "reason": reason, "latest_budget": False}
        return self.create(user, original.work | implied_work(original.frozen) | kept, original)

    @audit.writing()
    def discard(self, user: User, key: int, read_as: ReadAs = None) -> None:
        draft = self.editable(user, key, read_as, "delete")
        audit.record(user, "deleted a draft", draft)
        draft.delete()


CALIBRATIONS = CalibrationWorkflow()


def _sound(item: Calibration, doing: str) -> Assessment:
    assessment = assess(item.work, item.amends)
    if assessment.problems.found:
        raise refusal(assessment.problems.found[:20], f"The calibration cannot be {doing}.", WrongStateError)
    return assessment


def _words(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{name} {_words(own)}" for name, own in value.items() if own and name != "points")
    return " ".join(map(str, value)) if isinstance(value, list) else str(value or "")


def described_work(work: Mapping[str, Any]) -> dict[str, str]:
    described = {name.replace("_", " "): _words(own) for name, own in work.items() if name not in ("points", "tests")}
    described |= {f"point {number}": _words(point) for number, point in enumerate(work.get("points", ()), start=1)}
    for index, test in enumerate(work.get("tests", ()), start=1):
        described[f"test {index}"] = _words(test)
        described |= {
            f"test {index}, point {number}": _words(own) for number, own in enumerate(test["points"], start=1)
        }
    return described
