from io import BytesIO
from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from ..errors import WrongStateError
from ..models import Job


def progress(request: HttpRequest, job: Job) -> HttpResponse:
    """A fragment that keeps asking for itself until the job has ended."""
    return render(request, "jobs/_status.html", {"job": job})


def download(job: Job) -> FileResponse:
    if job.content is None:
        raise WrongStateError(f"The job is {job.state}, so it has no file. Ask again when it is done.")
    return FileResponse(BytesIO(job.content), as_attachment=True, filename=job.filename)


@require_safe
def status(request: HttpRequest, job_id: UUID) -> HttpResponse:
    return progress(request, get_object_or_404(Job, pk=job_id))


@require_safe
def file(_request: HttpRequest, job_id: UUID) -> FileResponse:
    return download(get_object_or_404(Job, pk=job_id))
