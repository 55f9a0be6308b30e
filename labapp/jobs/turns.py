"""Long work under the write lock, in turns so short that no one else waits long."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.utils import timezone

from ..models import AuditHead, Job
from ..services import audit
from .rights import require_right_still
from .running import LEASE, JobError, held

T = TypeVar("T")
TURN_SECONDS = 0.2
PAUSE_SECONDS = 0.12  # SQLite's waiting writers look for the lock only every 0.1 s
_MOST_PAUSES = 3


def _give_way() -> None:
    """For longer while others are writing, so that the last in their line does not sit through several turns."""
    entries = AuditHead.objects.values_list("length", flat=True)
    for _ in range(_MOST_PAUSES):
        before = entries.first()
        time.sleep(PAUSE_SECONDS)
        if entries.first() == before:
            return


def in_turns(
    job: Job,
    items: Sequence[T],
    at_once: int,
    work: Callable[[Sequence[T]], object],
    so_far: Callable[[], dict[str, Any] | None] = lambda: None,
    progress_from: float = 0,
) -> None:
    """Calls `work` on a few items at a time. Each turn is a transaction.

    `so_far` becomes the job's outcome in that same transaction, so it is true whenever the job is stopped.
    """
    done = 0
    while done < len(items):
        if done:
            _give_way()
        with audit.writing():
            require_right_still(job)
            end = time.monotonic() + TURN_SECONDS
            while done < len(items):
                work(items[done : done + at_once])
                done = min(done + at_once, len(items))
                if time.monotonic() >= end:
                    break
            progress = progress_from + (1 - progress_from) * done / len(items)
            # With the lease renewed, a worker that read the earlier outcome can no longer claim the job.
            if not held(job).update(outcome=so_far(), progress=progress, due_at=timezone.now() + LEASE):
                raise JobError("Another worker has taken the job over.")
