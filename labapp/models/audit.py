from django.db import models

from .fields import ExactJSONField
from .sealed import Sealed


class AuditEntry(Sealed):
    """One change. Its `hash` covers the entry before it, so the trail is a chain."""

    sealed_fields = ("id", "at", "who", "action", "kind", "subject_id", "subject", "changes", "row_seal", "previous")
    indexed_text = "subject"

    id = models.BigIntegerField(primary_key=True)  # counted by us: a database sequence leaves gaps
    at = models.DateTimeField(db_index=True)
    who = models.CharField(max_length=150)
    action = models.CharField(max_length=40)
    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    subject = models.TextField()
    changes = ExactJSONField()  # a list of [what, old, new]
    # Set where the entry records a new sealed row. Such entries are for `verify`, and lists leave them out.
    row_seal = models.CharField(max_length=64, blank=True)
    previous = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        indexes = [
            models.Index(fields=["kind", "subject_id"]),
            models.Index(fields=["kind", "id"]),
            models.Index(fields=["who", "id"]),
        ]

    def __str__(self) -> str:
        return f"Audit entry {self.pk}"


class AuditHead(models.Model):
    """The end of the chain. Every change locks this one row first."""

    length = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"{self.length} entries"
