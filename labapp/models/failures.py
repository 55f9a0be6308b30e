from django.db import models


class FailureTally(models.Model):
    """How often one thing has failed for one account, on the last day that it did."""

    key = models.CharField(max_length=150, unique=True)
    day = models.DateField()
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.key}: {self.count}"
