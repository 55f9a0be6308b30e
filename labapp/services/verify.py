"""Checks that nothing in the records was changed behind Gaugebook's back."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.apps import apps
from django.conf import settings
from django.utils.module_loading import import_string

from .. import guards
from ..canonical import digest
from ..models import AuditEntry, AuditHead, Controlled, Decision, Sealed, State, Submission
from . import evidence
from .audit import kind_of


@dataclass(frozen=True)
class Fault:
    message: str
    is_warning: bool = False


def faults() -> Iterator[Fault]:
    if names := guards.missing():
        yield Fault(f"Triggers are missing or altered: {', '.join(names)}. `gaugebook migrate` installs them again.")
    checks = [_chain, _seals, _frozen_rows, _evidence, *map(import_string, settings.VERIFIERS)]
    for check in checks:
        try:
            yield from check()
        except (ValueError, KeyError, TypeError) as error:
            yield Fault(f"A stored row cannot be read as it was written ({type(error).__name__}: {error}).")


def _chain() -> Iterator[Fault]:
    length, previous = 0, ""
    for entry in AuditEntry.objects.order_by("pk").iterator(2000):
        length += 1
        if entry.pk != length:
            yield Fault(f"Audit entry {length} is missing.")
            return
        if entry.previous != previous or entry.hash != entry.seal():
            yield Fault(f"{entry} ({entry.action} {entry.kind} {entry.subject_id}) does not match its hash.")
            return
        previous = entry.hash
    head = AuditHead.objects.first() or AuditHead()
    if (head.length, head.hash) != (length, previous):
        yield Fault(f"Audit entry {min(length + 1, head.length)} is missing or replaced: the trail had {head}.")


def _seals() -> Iterator[Fault]:
    for model in apps.get_models():
        if issubclass(model, Sealed) and model is not AuditEntry:
            entries = AuditEntry.objects.filter(kind=kind_of(model)).exclude(row_seal="")
            seals = dict(entries.values_list("subject_id", "row_seal"))
            for row in model._default_manager.order_by("pk").iterator(100):
                if seals.pop(row.pk, None) != row.seal():
                    yield Fault(f"{row} is not what the audit trail sealed.")
            yield from (Fault(f"The sealed {model._meta.verbose_name} {key} is missing.") for key in seals)


def _frozen_rows() -> Iterator[Fault]:
    """Each submission that was not sent back still has its row, with its content and its last decided state."""
    states = dict.fromkeys(Submission.objects.values_list("pk", flat=True), State.SUBMITTED.value)
    states |= Decision.objects.order_by("pk").values_list("submission_id", "to_state")
    for model in apps.get_models():
        if issubclass(model, Controlled):
            frozen = model._default_manager.exclude(state=State.DRAFT).select_related("submission")
            for row in frozen.order_by("pk").iterator(200):
                if problem := _frozen_problem(row, states.pop(row.submission_id or 0, None)):
                    yield Fault(f"“{row}” ({row.subject}) {problem}.")
    for submission in Submission.objects.filter(
        pk__in=[key for key, state in states.items() if state != "draft"][:100]
    ):
        yield Fault(f"{submission} has lost the row that it froze, or that row was made a draft again.")


def _evidence() -> Iterator[Fault]:
    return (Fault(*fault) for fault in evidence.faults())


def _frozen_problem(row: Controlled, decided_state: str | None) -> str:
    if row.submission is None or row.submission.subject != row.subject:
        return "has no submission of its own"
    if digest(row.frozen) != row.submission.hash:
        return "does not match its frozen hash"
    if any(digest(getattr(row, name)) != digest(value) for name, value in row.frozen["source"].items()):
        return "differs from what was submitted"
    return "" if row.state == decided_state else f"is {row.state}, but its last decision left it {decided_state}"
