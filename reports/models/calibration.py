from typing import cast

from django.db import models
from django.urls import reverse

from budgets.models import Customer, Instrument, Master
from labapp.models import Controlled, Sealed
from labapp.models.fields import ExactJSONField

from .certificate_content import Particulars
from .check_key import LENGTH, new_key
from .work_content import Work


class Calibration(Controlled):
    source_fields = ("work", "amends_id", "customer_id", "instrument_id")
    indexed_text = "search_text"

    work: "models.Field[Work, Work]" = ExactJSONField()
    amends = models.ForeignKey("self", models.PROTECT, null=True, related_name="amendments")
    # Copied from the work and its results, for lists and tracing.
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    calibrated_on = models.DateField(null=True, db_index=True)
    title = models.CharField(max_length=400)
    customer_name = models.CharField(max_length=200, blank=True)
    outcome = models.CharField(max_length=20, blank=True)
    outcome_found = models.CharField(max_length=20, blank=True)

    class Meta:
        indexes = [models.Index(fields=["instrument", "state", "calibrated_on"])]  # for an instrument's latest
        constraints = [
            models.UniqueConstraint(fields=["amends"], condition=~models.Q(state="withdrawn"), name="one_amendment")
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    @property
    def frozen(self) -> Particulars:  # type: ignore[override]
        """`released.opened` gives the rest."""
        return cast(Particulars, super().frozen)


class MasterUse(models.Model):
    calibration = models.ForeignKey(Calibration, models.CASCADE, related_name="master_uses")
    master = models.ForeignKey(Master, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["master", "calibration"], name="one_use_of_a_master")]

    def __str__(self) -> str:
        return f"master {self.master_id}"


class Certificate(Sealed):
    """What issuing adds to the frozen calibration."""

    sealed_fields = ("id", "calibration_id", "number", "issued_on")
    indexed_text = "number"

    id = models.BigIntegerField(primary_key=True)  # counted by us: a database sequence leaves gaps
    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="certificate")
    number = models.CharField(max_length=80, unique=True)
    issued_on = models.DateField()
    # Given even while the check is off, so that every backup holds the key of any label printed later.
    check_key = models.CharField(max_length=LENGTH, unique=True, default=new_key)

    def __str__(self) -> str:
        return f"Certificate {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.calibration_id])

    @property
    def job_subject(self) -> str:
        return f"certificate:{self.pk}"


class CertificatePdf(Sealed):
    sealed_fields = ("id", "certificate_id", "content", "sha256")

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="pdf")
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"The PDF of {self.certificate}"


class Recheck(models.Model):
    """A certificate of an earlier engine, and how today's rules would change it."""

    certificate = models.OneToOneField(Certificate, models.CASCADE, related_name="recheck")
    findings = ExactJSONField(null=True)  # null until it has been worked out again
    stands = models.BooleanField(default=False)  # a quality manager has judged it right as issued

    def __str__(self) -> str:
        return f"The recheck of {self.certificate}"
