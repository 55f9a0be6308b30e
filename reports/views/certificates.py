"""The list of certificates, from which several are downloaded or labelled."""

from django.db.models import Exists, OuterRef, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_POST, require_safe
from django_filters import rest_framework as filters

from labapp.api.errors import checked_by
from labapp.errors import RefusalError
from labapp.models import Job, Lab
from labapp.search import search
from labapp.views.context import actor
from labapp.views.jobs import started
from labapp.views.lists import Column, list_page

from ..api.batches import ChosenSerializer, LabelsSerializer
from ..api.filters import CalibrationFilter
from ..models import Calibration, CertificatePdf
from ..printouts import labels
from ..services import batches
from ..services.calibrations import all_calibrations
from ..services.finding import numbered

_FEW = 500
COLUMNS = [
    Column("Certificate", lambda calibration: calibration.certificate.number),
    Column("Instrument", lambda calibration: calibration.title),
    Column("Customer", lambda calibration: calibration.customer_name),
    Column("Calibrated on", lambda calibration: calibration.calibrated_on),
    Column("Issued on", lambda calibration: calibration.certificate.issued_on),
    Column("As left", lambda calibration: calibration.outcome.replace("-", " ")),
    Column("State", lambda calibration: calibration.state),
]


class CertificateFilter(CalibrationFilter):
    issued_since = filters.DateFilter("certificate__issued_on", "gte")
    issued_until = filters.DateFilter("certificate__issued_on", "lte")

    def matching(self, rows: QuerySet[Calibration], _name: str, words: str) -> QuerySet[Calibration]:
        # Beside a subquery, PostgreSQL does not use the index of words. That matters only where few match.
        keys = numbered(words).values_list("calibration", flat=True)
        few = list(keys[: _FEW + 1])
        return search(rows, words) | rows.filter(pk__in=few if len(few) <= _FEW else keys)


@require_safe
def certificate_list(request: HttpRequest) -> HttpResponseBase:
    user, ticked = actor(request), checked_by(ChosenSerializer, request.GET)["id"]
    rows = all_calibrations().filter(certificate__isnull=False).defer("work").order_by("-certificate__id")
    rows = rows.annotate(is_rendered=Exists(CertificatePdf.objects.filter(certificate=OuterRef("certificate"))))
    filtered = CertificateFilter(request.GET, rows.filter(certificate__in=ticked) if ticked else rows)
    if not filtered.is_valid():
        raise RefusalError("A filter cannot be read. Write dates as 2026-03-31.")
    return list_page(
        request,
        "Certificates",
        filtered.qs,
        COLUMNS,
        "certificates/list.html",
        search_field=None,
        states=["issued", "superseded", "withdrawn"],
        ticked=ticked,
        stocks=labels.STOCKS,
        stock=request.session.get("label_stock"),
        waiting=len(batches.waiting_for(user, Lab.current())) if user.can_approve else 0,
    )


@require_safe
def download_zip(request: HttpRequest) -> FileResponse:
    return batches.zipped(checked_by(ChosenSerializer, request.GET)["id"])


@require_POST
def make_labels(request: HttpRequest) -> HttpResponse:
    def start() -> Job:
        sent = checked_by(LabelsSerializer, request.POST)
        request.session["label_stock"] = sent["stock"]
        return labels.request_labels(actor(request), sent["id"], sent["stock"], sent["used"])

    return started(request, start)
