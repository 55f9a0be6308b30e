"""The procedure that a calibration follows, and what it takes from it."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import cast

from budgets.engine.points import Doubt
from budgets.models import Instrument
from labapp.errors import RefusalError
from labapp.models import State

from ..models import ProcedureRevision
from ..models.work_content import Work
from .fitting import closeness
from .standing import reasons

_TAKEN = ("method", "rule", "r", "masters", "environment")


def followed_by(work: Work) -> ProcedureRevision | None:
    """The revision that it names, or else the one in force. Never one that has not been approved."""
    if not (key := work.get("procedure")):
        return None
    revisions = ProcedureRevision.objects.filter(series=key).select_related("submission")
    if number := work.get("procedure_revision"):
        return revisions.filter(number=number).exclude(state__in=[State.DRAFT, State.SUBMITTED]).first()
    return revisions.filter(state=State.APPROVED).first()


def with_procedure(work: Work, sent: Mapping[str, object], earlier: Work | None) -> Work:
    """It stays on the revision that it began with. `sent` tells what was stated from what is only a default."""
    if not work["procedure"]:
        return work | {"procedure_revision": None}
    is_new = not earlier or work["procedure"] != earlier.get("procedure")
    number = work["procedure_revision"] or (earlier["procedure_revision"] if earlier and not is_new else None)
    if (revision := followed_by(work | {"procedure_revision": number})) is None:
        raise RefusalError(
            f"The procedure with the id {work['procedure']} has no such approved revision. Choose another, or none."
        )
    work, planned = work | {"procedure_revision": revision.number}, deepcopy(revision.definition)
    has_tests = bool(work["tests"] or work["points"] or work["budget"])
    if is_new or not has_tests:
        work = cast(Work, {**work, **{name: planned.get(name) for name in _TAKEN if not sent.get(name)}})
    return work if has_tests else work | {"tests": planned["tests"]}


def cautions_of(
    revision: ProcedureRevision, departures: list[str], item: Instrument | None, is_amendment: bool
) -> Iterator[Doubt]:
    if departures:
        words = f"It departs from the procedure. {' '.join(departures)} Accept this, which the certificate will state."
        yield Doubt("departures", words)
    if is_amendment:  # it is the same work, whatever has been approved since
        return
    if item and any((revision.kind, revision.maker, revision.model)) and not closeness(revision, item):
        words = f"The procedure is for {revision.serves}, and this item is on record as another."
        yield Doubt("other-model", f"{words} Confirm that its points and tolerances apply.")
    if revision.state != State.APPROVED:
        yield Doubt(
            "procedure", f"The procedure “{revision}” is {revision.state}. Confirm that it applied to this work."
        )
    elif changed := reasons(revision):
        yield Doubt("procedure", f"The procedure is flagged. {' '.join(changed)} Confirm that it still serves.")
