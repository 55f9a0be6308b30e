"""The main bar's search box."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from labapp.text import cleaned
from labapp.views.lists import Column, shown

from ..services import finding

_RETIRED = Column("", lambda record: "retired" if record.retired else "", "state")
_KINDS = {
    "instrument": (
        "Instruments",
        [
            Column("Instrument", str),
            Column("Asset", lambda own: own.asset),
            Column("Customer", lambda own: own.owner),
            _RETIRED,
        ],
    ),
    "certificate": (
        "Certificates",
        [
            Column("Certificate", lambda own: own.number),
            Column("Instrument", lambda own: own.calibration.title),
            Column("Customer", lambda own: own.calibration.customer_name),
            Column("Issued on", lambda own: own.issued_on, "word"),
            Column("State", lambda own: own.calibration.state, "state"),
        ],
    ),
    "calibration": (
        "Calibrations for that order",
        [
            Column("Instrument", str),
            Column("Customer", lambda own: own.customer_name),
            Column("Calibrated on", lambda own: own.calibrated_on, "word"),
            Column("State", lambda own: own.state, "state"),
        ],
    ),
    "master": (
        "Masters (reference standards)",
        [Column("Master", str), Column("Serial", lambda own: own.serial), _RETIRED],
    ),
    "mastercalibration": (
        "Masters’ certificates",
        [Column("Certificate", str), Column("Calibrated on", lambda own: own.calibrated_on, "word"), _RETIRED],
    ),
    "customer": ("Customers", [Column("Customer", str), Column("Contact", lambda own: own.contact), _RETIRED]),
}


@require_safe
def find(request: HttpRequest) -> HttpResponse:
    words = cleaned(request.GET.get("q", "")[:200]).replace("\x00", "").strip()
    found = finding.find(words) if words else []
    exact = [row for hits in found for row in hits.exact]
    if len(exact) == 1:
        return redirect(exact[0])
    tables = [(_KINDS[hits.kind][0], shown(hits.rows, _KINDS[hits.kind][1]), hits) for hits in found]
    return render(request, "find.html", {"sought": words, "tables": tables})
