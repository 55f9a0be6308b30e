"""One record's past, from the audit trail."""

from django.apps import apps
from django.db.models import F, Q, QuerySet

from ..models import Attachment, AuditEntry, Record
from .audit import kind_of
from .evidence import file_fields


def entries_about(kind: str, key: int) -> Q:
    """With those of the records that are part of it, as a master's calibrations are."""
    about = Q(kind=kind, subject_id=key)
    for model in apps.get_models():
        if issubclass(model, Record) and model.part_of == kind:
            parts = model._default_manager.filter(**{kind: key}).values("pk")
            about |= Q(kind=kind_of(model)) & (Q(subject_id__in=parts) | Q(subject_id__in=_deleted(model, kind, key)))
    return about


def _deleted(model: type[Record], kind: str, key: int) -> list[int]:
    """Such a part's last entry names what it belonged to, as that was called at the time."""
    label = str(model._meta.get_field(kind).verbose_name).capitalize()  # type: ignore[union-attr]
    own = AuditEntry.objects.filter(kind=kind, subject_id=key).order_by("-pk")
    names = list(own.values_list("pk", "subject"))
    return [
        entry.subject_id
        for entry in AuditEntry.objects.filter(kind=kind_of(model), action="deleted")
        if [label, next((name for at, name in names if at < entry.pk), None), ""] in entry.changes
    ]


def earlier_files(record: Record) -> QuerySet[Attachment]:
    """A file is sealed in the entry just before that of the change which attached it."""
    fields = file_fields(type(record))
    if not fields:
        return Attachment.objects.none()
    own = AuditEntry.objects.filter(kind=kind_of(record), subject_id=record.pk).annotate(before=F("pk") - 1)
    sealed = AuditEntry.objects.filter(pk__in=own.values("before"), kind=kind_of(Attachment)).values("subject_id")
    present = [key for name in fields if (key := record.serializable_value(name))]
    return Attachment.objects.filter(pk__in=sealed).exclude(pk__in=present).defer("content").order_by("-pk")
