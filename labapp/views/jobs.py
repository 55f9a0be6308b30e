from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from ..errors import RefusalError, WrongStateError
from ..jobs import queue
from ..models import Job
from .context import actor


def progress(request: HttpRequest, job: Job) -> HttpResponse:
    """A fragment that keeps asking for itself until the job has ended."""
    return render(
        request, "jobs/_status.html", {"job": job, "stored": queue.stored(job), "failure": queue.failure(job)}
    )


def started(request: HttpRequest, start: Callable[[], Job]) -> HttpResponse:
    try:
        return progress(request, start())
    except RefusalError as error:
        return render(request, "jobs/_status.html", {"refusal": str(error)})


def download(job: Job) -> FileResponse:
    if job.content is None:
        raise WrongStateError(f"The job is {job.state}, and has no file of its own to give.")
    return FileResponse(BytesIO(job.content), as_attachment=True, filename=job.filename)


@require_safe
def status(request: HttpRequest, job_id: UUID) -> HttpResponse:
    return progress(request, get_object_or_404(Job, pk=job_id))


@require_safe
def file(_request: HttpRequest, job_id: UUID) -> FileResponse:
    return download(get_object_or_404(Job, pk=job_id))


@require_POST
def retry(request: HttpRequest, job_id: UUID) -> HttpResponse:
    if "HX-Request" in request.headers:
        return started(request, lambda: queue.retry(actor(request), job_id))
    with suppress(WrongStateError):  # someone else was quicker, as the home page will show
        queue.retry(actor(request), job_id)
    return redirect("home")
