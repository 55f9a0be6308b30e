from typing import Any

from django.db import models
from django.urls import reverse

from labapp.models import Series, SeriesRevision
from labapp.models.fields import ExactJSONField


class Budget(Series):
    latest: Any = models.OneToOneField("Revision", models.SET_NULL, null=True, related_name="+")
    starter = models.CharField(max_length=40, blank=True)  # the key in STARTERS of the one that it began as

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])


class Revision(SeriesRevision):
    source_fields = ("document", "links")

    series = models.ForeignKey(Budget, models.CASCADE, related_name="revisions")
    # Whole in itself: linked fields hold what the records said when it was last saved or submitted.
    document = ExactJSONField()
    links = ExactJSONField(default=dict)
    reported = models.CharField(max_length=200, blank=True)  # U, for lists

    def get_absolute_url(self) -> str:
        return reverse("budget-revision", args=[self.series_id, self.number])


class Dependency(models.Model):
    """A revision draws on a record, directly or through another record."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="dependencies")
    kind = models.CharField(max_length=20)
    record_id = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "record_id", "revision"], name="one_dependency")]

    def __str__(self) -> str:
        return f"{self.kind} {self.record_id}"


class Impact(models.Model):
    """An approved revision whose records have changed since it was frozen."""

    revision = models.OneToOneField(Revision, models.CASCADE, related_name="impact")
    reasons = ExactJSONField()
    approved = models.TextField()
    today = models.TextField()

    def __str__(self) -> str:
        return f"U as approved {self.approved}, today {self.today}" if self.today else "U today is being worked out"
