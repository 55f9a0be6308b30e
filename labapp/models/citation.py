from django.db import models

from .approval import Submission


class Citation(models.Model):
    """An index of the records that submissions cite, so that none of those is deleted."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="citations")
    kind = models.CharField(max_length=40)
    record_id = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "record_id", "submission"], name="one_citation")]

    def __str__(self) -> str:
        return f"{self.kind} {self.record_id}"
