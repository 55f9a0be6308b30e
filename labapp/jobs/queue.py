"""Puts jobs in the queue, and keeps Celery told of them."""

import logging
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from ..errors import TooOftenError, WrongStateError
from ..models import Job, JobState, User

KEPT_FOR = timedelta(days=30)
RESEND_AFTER = timedelta(seconds=15)

logger = logging.getLogger(__name__)


def enqueue(user: User | None, kind: str, subject: str, payload: dict[str, Any]) -> Job:
    # Issuing a certificate must never fail for this.
    if user and kind != "certificate" and waiting().filter(created_by=user).count() >= settings.WAITING_JOBS:
        raise TooOftenError(f"You have {settings.WAITING_JOBS} jobs waiting. Let some finish first.")
    job = Job.objects.create(kind=kind, subject=subject, payload=payload, created_by=user)
    if settings.REDIS_URL:
        transaction.on_commit(lambda: send(job.pk))
    return job


def latest(kind: str, subject: str) -> Job | None:
    return Job.objects.filter(kind=kind, subject=subject).order_by("-created_at").first()


def waiting() -> QuerySet[Job]:
    return Job.objects.filter(state__in=[JobState.QUEUED, JobState.RUNNING])


def due() -> QuerySet[Job]:
    """Jobs that are ready to start, or whose worker has stopped answering."""
    return waiting().filter(due_at__lte=timezone.now()).order_by("created_at")


def send(job_id: UUID) -> bool:
    from ..celery import run_job  # slow to import, and unused without Redis

    try:
        run_job.delay(str(job_id))
    except Exception as error:  # whatever the broker does, the row is safe and the sweep will try again
        logger.warning("Redis did not take job %s (%s); it will be sent again.", job_id, type(error).__name__)
        return False
    return True


def sweep() -> None:
    """Send again whatever is overdue. A job that arrives twice runs once."""
    for job_id in due().filter(sent_at__lte=timezone.now() - RESEND_AFTER).values_list("pk", flat=True)[:100]:
        if not send(job_id):
            return
        Job.objects.filter(pk=job_id).update(sent_at=timezone.now())


def forget_old() -> None:
    """Their files can be made again. A certificate's PDF is not kept in its job."""
    ended = Job.objects.filter(state__in=[JobState.DONE, JobState.FAILED], created_at__lt=timezone.now() - KEPT_FOR)
    still_needed = Q(kind="certificate") | Q(created_by=None)  # these have to be tried again
    ended.exclude(kind="validation").exclude(still_needed, state=JobState.FAILED).delete()


def retry(job: Job) -> Job:
    again = {
        "state": JobState.QUEUED,
        "attempts": 0,
        "error": "",
        "due_at": timezone.now(),
        "created_at": timezone.now(),
    }
    if not Job.objects.filter(pk=job.pk, state=JobState.FAILED).update(**again):
        raise WrongStateError(f"The job is {job.state}, and only a failed one can be tried again.")
    if settings.REDIS_URL:
        send(job.pk)
    return Job.objects.get(pk=job.pk)
