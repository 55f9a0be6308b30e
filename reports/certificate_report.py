"""The certificate's PDF: rendered once when it is issued, or as a preview before."""

import hashlib
from io import BytesIO
from typing import Any

from django.http import FileResponse

from labapp.errors import WrongStateError
from labapp.jobs import queue
from labapp.jobs.running import Output
from labapp.models import Job, JobState, State, User
from labapp.services import audit

from .certificates.released import opened
from .models import Calibration, Certificate, CertificatePdf
from .pdf import filename, render_pdf
from .services.calibrations import content

TEMPLATE = "reports/certificate.html"


def request_preview(user: User, calibration: Calibration) -> Job:
    if calibration.state not in (State.DRAFT, State.SUBMITTED):
        raise WrongStateError("This certificate has been issued. Download its own PDF.")
    shown = content(calibration)
    if not shown["points"] or not all(shown["points"]):
        raise WrongStateError("A preview needs every point to have a result. Put the worksheet right first.")
    return queue.enqueue(user, "certificate-preview", calibration.job_subject, shown)


def render_preview(job: Job) -> Output:
    return Output("draft-certificate.pdf", render_pdf(TEMPLATE, opened(job.payload)))


def context_of(certificate: Certificate) -> dict[str, Any]:
    calibration = certificate.calibration
    assert calibration.submission is not None
    return content(calibration) | {
        "certificate": certificate,
        "submission": calibration.submission,
        "authorisation": calibration.submission.decisions.get(to_state=State.ISSUED),
    }


def render_issued(job: Job) -> Output:
    certificate = Certificate.objects.select_related("calibration__submission").get(pk=job.payload["certificate"])
    pdf = render_pdf(TEMPLATE, context_of(certificate), archival=True)

    def keep() -> None:
        audit.seal(None, CertificatePdf(certificate=certificate, content=pdf, sha256=hashlib.sha256(pdf).hexdigest()))

    return Output(keep=keep)


def download(certificate: Certificate) -> FileResponse:
    pdf = CertificatePdf.objects.filter(certificate=certificate).first()
    if pdf is None:
        job = queue.latest("certificate", certificate.job_subject)
        failed = job and job.state == JobState.FAILED and f"Its job, {job.pk}, failed and can be retried. {job.error}"
        raise WrongStateError(f"The PDF is not ready. {failed or 'Ask again in a moment.'}")
    return FileResponse(
        BytesIO(pdf.content), as_attachment=True, filename=filename(f"certificate {certificate.number}")
    )
