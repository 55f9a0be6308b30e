import hashlib
from datetime import UTC, date, datetime
from typing import ClassVar

from django.db import models

from ..canonical import digest


class Sealed(models.Model):
    """A row that is written once. Triggers guard it, and the audit trail holds a hash of it."""

    # Named one by one, so that a column added later does not break the seals of older rows.
    sealed_fields: ClassVar[tuple[str, ...]]

    class Meta:
        abstract = True

    def seal(self) -> str:
        return digest({name: _plain(getattr(self, name)) for name in self.sealed_fields})


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date):
        return value.isoformat()
    return hashlib.sha256(value).hexdigest() if isinstance(value, bytes | memoryview) else value
