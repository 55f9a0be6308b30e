"""The records that a submission cites, as they stood, with the hashes of their files."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from django.apps import apps

from ..models import Attachment, Citation, Record, Submission
from .audit import kind_of
from .records import described, editable_fields


@dataclass(frozen=True)
class File:
    id: int
    name: str
    sha256: str


@dataclass(frozen=True)
class Cited:
    kind: str
    id: int
    name: str
    facts: Mapping[str, str]
    files: Sequence[File]

    @property
    def noun(self) -> str:
        return str(model_of(self.kind)._meta.verbose_name)


@cache
def model_of(kind: str) -> type[Record]:
    return next(model for model in apps.get_models() if issubclass(model, Record) and kind_of(model) == kind)


def file_fields(model: type[Record]) -> list[str]:
    return [field.name for field in editable_fields(model) if field.related_model is Attachment]


def frozen(records: Iterable[Record]) -> list[dict[str, Any]]:
    return [asdict(_cited(record)) for record in records]


def _cited(record: Record) -> Cited:
    attached = filter(None, (getattr(record, name) for name in file_fields(type(record))))
    facts = {label: text for label, text in described(record, leaving_out=["notes"]).items() if text}
    return Cited(
        kind_of(record), record.pk, str(record), facts, [File(own.pk, own.filename, own.sha256) for own in attached]
    )


def of(content: Mapping[str, Any]) -> list[Cited]:
    """The first release froze none."""
    return [
        Cited(**(own | {"files": [File(**file) for file in own["files"]]})) for own in content.get("cited_records", ())
    ]


def keep(submission: Submission, records: Iterable[Record]) -> None:
    Citation.objects.bulk_create(
        Citation(submission=submission, kind=kind_of(record), record_id=record.pk) for record in records
    )


def cautions(content: Mapping[str, Any]) -> dict[str, str]:
    return {f"file:{own.kind}:{own.id}": words for own in of(content) for words in _replaced(own)}


def _replaced(cited: Cited) -> Iterator[str]:
    model = model_of(cited.kind)
    if cited.files:
        now = model._default_manager.filter(pk=cited.id).values_list(*file_fields(model)).first() or ()
        if any(file.id not in now for file in cited.files):
            successors = ", ".join(f"file {key}" for key in now if key) or "nothing"
            yield f"The file of “{cited.name}” has been replaced by {successors}. This cites the earlier one."


def faults() -> Iterator[tuple[str, bool]]:
    """Each with whether it is only a warning: the first release let some cited records be deleted."""
    stored = {kind: set(model_of(kind)._default_manager.values_list("pk", flat=True)) for kind in _kinds()}
    hashes = {own.pk: own.sha256 for own in Attachment.objects.iterator(10)}
    for submission in Submission.objects.order_by("pk").prefetch_related("citations").iterator(200):
        indexed = {(own.kind, own.record_id) for own in submission.citations.all()}
        listed = of(submission.content)
        for own in listed:
            if own.id not in stored[own.kind] or (own.kind, own.id) not in indexed:
                yield f"{submission} cites the {own.noun} “{own.name}”, which is missing or unprotected.", False
            for file in own.files:
                if hashes.get(file.id) != file.sha256:
                    yield (
                        f"{submission} cites the file “{file.name}”, which is missing or does not match its hash.",
                        False,
                    )
        for kind, key in sorted(indexed - {(own.kind, own.id) for own in listed}):
            if key not in stored[kind]:
                yield f"{submission} cites the {model_of(kind)._meta.verbose_name} {key}, which has been deleted.", True


def _kinds() -> list[str]:
    return [kind_of(model) for model in apps.get_models() if issubclass(model, Record)]
