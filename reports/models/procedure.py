from typing import Any

from django.db import models
from django.urls import reverse

from budgets.models import Revision
from labapp.models import Series, SeriesRevision
from labapp.models.fields import ExactJSONField

from .claim import ClaimRevision
from .work_content import ProcedureDefinition


class Procedure(Series):
    """The approved datasheet for a kind or model of instrument."""

    latest: Any = models.OneToOneField("ProcedureRevision", models.SET_NULL, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("procedure", args=[self.pk])


class ProcedureRevision(SeriesRevision):
    source_fields = ("definition",)

    series = models.ForeignKey(Procedure, models.CASCADE, related_name="revisions")
    definition: "models.Field[ProcedureDefinition, ProcedureDefinition]" = ExactJSONField()
    # Copied from the definition, to find the one that fits an instrument.
    kind = models.CharField(max_length=100, blank=True)
    maker = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("procedure-revision", args=[self.series_id, self.number])

    @property
    def serves(self) -> str:
        return " ".join(filter(None, [self.kind, self.maker, self.model]))


class ProcedureBasis(models.Model):
    """A budget's or a claim's revision, as a procedure was submitted with it."""

    revision = models.ForeignKey(ProcedureRevision, models.CASCADE, related_name="bases")
    budget = models.ForeignKey(Revision, models.CASCADE, null=True, related_name="+")
    claim = models.ForeignKey(ClaimRevision, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return f"budget revision {self.budget_id}" if self.budget_id else f"claim revision {self.claim_id}"
