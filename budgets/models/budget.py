from django.db import models
from django.urls import reverse
from django.utils import timezone

from labapp.models import State, User
from labapp.models.fields import ExactJSONField


class Budget(models.Model):
    """A budget's identity. All that it says is in its revisions."""

    latest = models.OneToOneField("Revision", models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.current.title

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    @property
    def current(self) -> "Revision":
        assert self.latest is not None  # null only inside the transaction that creates the budget
        return self.latest


class Revision(models.Model):
    budget = models.ForeignKey(Budget, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField(default=1)
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT)
    document = ExactJSONField()
    # Counts the changes, so that a save made from an older reading can be told apart.
    version = models.PositiveIntegerField(default=0)
    updated_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # Copied from the document and its result, for lists.
    title = models.CharField(max_length=200)
    reported = models.CharField(max_length=200, blank=True)
    search_text = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["budget", "number"], name="one_revision_per_number")]

    def __str__(self) -> str:
        return f"{self.title}, revision {self.number}"

    @property
    def tag(self) -> str:
        return f"{self.number}.{self.version}"

    @property
    def job_subject(self) -> str:
        """Changes with each save, so that a page never offers the PDF of an earlier one."""
        return f"revision:{self.pk}:{self.version}"
