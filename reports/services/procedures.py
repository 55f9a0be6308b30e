"""Procedures in the approval workflow."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet

from budgets.models import Instrument
from budgets.services.budgets import refusal
from labapp.errors import WrongStateError
from labapp.models import User
from labapp.search import searchable
from labapp.services.audit import Change, differences
from labapp.services.revisions import RevisionWorkflow

from ..certificates.stated import written_tests
from ..models import Calibration, Procedure, ProcedureBasis, ProcedureRevision
from ..models.work_content import ProcedureDefinition
from ..procedures.definition import read_procedure
from ..procedures.standing import reasons
from .calibrations import described_work, require_records
from .foreseeing import Foreseen, foresee
from .starting import without_readings

UNTITLED = "Untitled procedure"


def all_procedures() -> QuerySet[Procedure]:
    return Procedure.objects.select_related("latest__updated_by").order_by("latest__title", "pk")


def unsaved(definition: Any) -> ProcedureRevision:
    PROCEDURES.fill(revision := ProcedureRevision(), {"definition": definition})
    return revision


def content_of(foreseen: Foreseen) -> dict[str, Any]:
    found = foreseen.assessment
    return {
        "example": str(foreseen.example or ""),
        "tests": [own.cited() for own in found.tests if not own.test.undeclared],
        "masters": [str(master) for master in found.masters],
        "expected": [asdict(point) for point in foreseen.points],
        "cautions": foreseen.cautions(),
        "problems": [str(problem) for problem in foreseen.problems],
    }


def content(revision: ProcedureRevision) -> dict[str, Any]:
    return content_of(foresee(revision)) if revision.is_draft else revision.frozen


class ProcedureWorkflow(RevisionWorkflow[ProcedureRevision]):
    noun = "procedure"
    series_model = Procedure
    model = ProcedureRevision

    def fill(self, item: ProcedureRevision, source: Mapping[str, Any]) -> None:
        definition = item.definition = read_procedure(source["definition"])
        require_records(definition)
        item.title = definition["title"] or UNTITLED
        item.kind, item.maker, item.model = definition["kind"], definition["maker"], definition["model"]
        item.search_text = searchable(item.title, item.serves, definition["method"])

    def changes(self, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> list[Change]:
        return differences(described_work(old["definition"]) if old else {}, described_work(new["definition"]))

    def freeze(self, item: ProcedureRevision) -> dict[str, Any]:
        foreseen = foresee(item)
        if foreseen.problems:
            raise refusal(foreseen.problems[:20], "The procedure cannot be submitted.", WrongStateError)
        item.bases.all().delete()
        cited = {
            (name, own)
            for test in foreseen.assessment.tests
            for name in ("budget", "claim")
            if (own := getattr(test, name))
        }
        ProcedureBasis.objects.bulk_create(ProcedureBasis(revision=item, **{name: own}) for name, own in cited)
        return content_of(foreseen)

    def frozen_cautions(self, frozen: Mapping[str, Any]) -> dict[str, str]:
        return dict(frozen["cautions"])

    def check_approval(self, item: ProcedureRevision) -> None:
        if changed := reasons(item):
            raise WrongStateError(f"{' '.join(changed)} Reject the procedure, to be submitted again.")

    def carried_over(self, last: ProcedureRevision) -> Mapping[str, Any]:
        return {"definition": _with_records_left(last.definition)}


PROCEDURES = ProcedureWorkflow()


def _with_records_left(definition: ProcedureDefinition) -> ProcedureDefinition:
    """Its example may have been deleted since."""
    is_kept = Instrument.objects.filter(pk=definition["instrument"] or 0).exists()
    return {**definition, "instrument": definition["instrument"] if is_kept else None}


def copy_procedure(user: User, original: ProcedureRevision) -> ProcedureRevision:
    title = f"{original.title[:190]} (copy)"
    return PROCEDURES.create(user, {"definition": _with_records_left(original.definition) | {"title": title}})


def from_calibration(user: User, calibration: Calibration) -> ProcedureRevision:
    """A draft for instruments of the same model, with that work's method, tests and points."""
    work, instrument = calibration.work, calibration.instrument
    served = {name: getattr(instrument, name, "") for name in ("kind", "maker", "model")}
    tests = [without_readings(test) for test in written_tests(work)]
    definition = {name: work.get(name) for name in ("method", "rule", "r", "masters", "environment", "instrument")}
    title = " ".join(filter(None, served.values()))[:200]
    return PROCEDURES.create(user, {"definition": definition | served | {"title": title, "tests": tests}})
