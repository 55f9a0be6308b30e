from django.db import models
from django.utils import timezone

from labapp.models import Sealed, User


class NumberGap(Sealed):
    """Certificate numbers that an administrator passed over, such as those issued after a restored backup was made."""

    sealed_fields = ("id", "first", "last", "reason", "by_id", "by_name", "at")

    first = models.BigIntegerField(unique=True)
    last = models.BigIntegerField()
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(last__gte=models.F("first")), name="gap_runs_forward")]

    def __str__(self) -> str:
        return f"The gap in certificate numbers from {self.first} to {self.last}"
