"""What budgets, claims and certificates share: a draft is frozen by a submission, and decisions sign its hash."""

from typing import Any, ClassVar

from django.db import models
from django.utils import timezone

from .fields import ExactJSONField
from .sealed import Sealed
from .state import State
from .user import User


class Submission(Sealed):
    sealed_fields = ("id", "subject", "content", "hash", "by_id", "by_name", "at")

    subject = models.CharField(max_length=60, db_index=True)
    content = ExactJSONField()
    hash = models.CharField(max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Submission {self.pk} of {self.subject}"


class Decision(Sealed):
    """A move from one state to another. Triggers allow a frozen row no move that is not recorded here."""

    sealed_fields = (
        "id", "submission_id", "action", "from_state", "to_state", "hash", "by_id", "by_name", "at", "reason",
        "own_work", "accepted",
    )  # fmt: skip

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="decisions")
    action = models.CharField(max_length=12)
    from_state = models.CharField(max_length=12)
    to_state = models.CharField(max_length=12)
    hash = models.CharField(max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)
    own_work = models.BooleanField(default=False)
    accepted = ExactJSONField(default=list)  # the cautions that the approver acknowledged

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "from_state"], name="one_decision_per_state")]

    def __str__(self) -> str:
        return f"Decision {self.pk} on submission {self.submission_id}"


class Controlled(models.Model):
    """A draft until it is submitted. After that, triggers let only `state` and `version` change."""

    # What a person edits. A submission freezes these under "source".
    source_fields: ClassVar[tuple[str, ...]]

    state = models.CharField(max_length=12, choices=State, default=State.DRAFT, db_index=True)
    # Counts the changes, so that one made from an older reading can be told apart.
    version = models.PositiveIntegerField(default=0)
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    editors = ExactJSONField(default=list)  # user ids
    submission = models.OneToOneField(Submission, models.PROTECT, null=True, related_name="+")
    search_text = models.TextField()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def owner(self) -> models.Model:
        """What the audit trail files its changes under."""
        return self

    @property
    def tag(self) -> str:
        return f"{self.pk}.{self.version}"

    @property
    def subject(self) -> str:
        return f"{self._meta.model_name}:{self.pk}"

    @property
    def job_subject(self) -> str:
        """Changes with each save and each decision, so that a page never offers an outdated PDF."""
        return f"{self.subject}:{self.version}"

    @property
    def is_draft(self) -> bool:
        return self.state == State.DRAFT

    @property
    def hash(self) -> str | None:
        return self.submission.hash if self.submission else None

    @property
    def frozen(self) -> dict[str, Any]:
        assert self.submission is not None
        content: dict[str, Any] = self.submission.content
        return content

    def source(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.source_fields}


class Series(models.Model):
    """The identity that a run of numbered revisions shares. A subclass adds `latest`."""

    latest: Any
    revisions: Any

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.latest.title)


class SeriesRevision(Controlled):
    """A subclass adds `series`."""

    series: Any
    series_id: int

    number = models.PositiveIntegerField(default=1)
    title = models.CharField(max_length=200)

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["series", "number"], name="%(class)s_number_is_unique"),
            models.UniqueConstraint(
                fields=["series"], condition=models.Q(state="approved"), name="%(class)s_one_is_approved"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title}, revision {self.number}"

    @property
    def owner(self) -> models.Model:
        series: models.Model = self.series
        return series
