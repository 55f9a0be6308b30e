import uuid

from django.db import models
from django.utils import timezone

from .fields import ExactJSONField
from .user import User


class JobState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class JobManager(models.Manager["Job"]):
    def get_queryset(self) -> models.QuerySet["Job"]:
        return super().get_queryset().defer("content", "payload")


class Job(models.Model):
    """Slow work, such as a PDF. The row is the truth; a Celery message is only a nudge."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=40)
    # What it was made for, such as "revision:12", so that a page can find its latest job.
    subject = models.CharField(max_length=60, db_index=True)
    payload = ExactJSONField()
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.FloatField(default=0)  # from 0 to 1, for the jobs that can tell
    outcome = ExactJSONField(null=True)  # for those whose page shows more than a link
    error = models.TextField(blank=True)
    # Queued: not before this. Running: taken for dead after this.
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for Gaugebook's own
    filename = models.CharField(max_length=200, blank=True)
    content = models.BinaryField(null=True)

    objects = JobManager()

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"

    @property
    def is_waiting(self) -> bool:
        return self.state in (JobState.QUEUED, JobState.RUNNING)

    @property
    def subject_id(self) -> str:
        return self.subject.split(":")[1]
