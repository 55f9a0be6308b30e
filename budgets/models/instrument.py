from django.core.exceptions import ValidationError
from django.db import models

from labapp.models import Record

from ..engine.ranges.span import read_size
from . import validators
from .material import Material


class Customer(Record):
    name = models.CharField(max_length=200, db_index=True)
    contact = models.CharField(max_length=200, blank=True)
    address = models.TextField(blank=True, max_length=500)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class Instrument(Record):
    identity = ("owner", "maker", "model", "serial")
    indexed_text = "search_text"

    kind = models.CharField(max_length=100, help_text="Such as caliper, micrometer or comparator.")
    maker = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)
    serial = models.CharField(max_length=100)
    owner = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="instruments",
        help_text="Blank for the lab's own.",
    )
    range_from = models.CharField(max_length=60, blank=True, validators=[validators.size], help_text="Such as 0 in.")
    range_to = models.CharField(max_length=60, blank=True, validators=[validators.size])
    resolution = models.TextField(
        max_length=2000,
        blank=True,
        validators=[validators.step_size],
        help_text="One step, or lines by range such as “600 mV: 0.1 mV”. Blank for a gage.",
    )
    material = models.ForeignKey(Material, models.PROTECT, null=True, blank=True, related_name="instruments")
    tolerance = models.TextField(
        max_length=10000,
        blank=True,
        validators=[validators.item_tolerance],
        help_text="As its datasheet has it: 0.001 in, 0.25 % FS, 0.5 % rdg + 2 counts, +20 µin / -0. "
        "Or lines by size or range, such as “6 V: 0.5 % rdg”.",
    )

    class Meta:
        ordering = ["kind", "serial", "pk"]
        indexes = [models.Index(fields=["kind", "serial", "id"])]

    def __str__(self) -> str:
        return f"{' '.join(filter(None, [self.kind, self.maker, self.model]))}, serial {self.serial}"

    @property
    def span(self) -> str:
        """Its range, as a test would state it."""
        return f"{self.range_from} to {self.range_to}" if self.range_from and self.range_to else self.range_to

    def clean(self) -> None:
        if self.range_from and self.range_to:
            low = read_size(self.range_from)
            with validators.as_validation("range_to"):
                if read_size(self.range_to).like(low.measure) < low.value:
                    raise ValidationError({"range_to": "The range ends below its start. Swap the two."})
