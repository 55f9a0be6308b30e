"""The registers' pages."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.module_loading import import_string

from labapp.models import Lab, Record
from labapp.services.uploads import pdf_attachment
from labapp.views.forms import AttachmentField
from labapp.views.lists import Column, page_of, shown
from labapp.views.registers import RegisterPages, facts, field_column

from ..display.specs import by_function
from ..models import Instrument, Master, MasterCalibration
from ..services import impact, registers
from ..spreadsheets.specs.export import as_cell
from . import check_standards, instruments, master_drift, specs, studies

_CALIBRATION = ("certificate_number", "calibrated_by", "calibrated_on", "due_on")


def used_by(request: HttpRequest, record: Record) -> dict[str, Any]:
    page = page_of(request, impact.used_by(record).select_related("impact"))
    columns = [
        Column("Budget", str),
        Column("State", lambda revision: revision.state, "state"),
        Column("Reported U", lambda revision: revision.reported, "figure"),
        Column("Since approval", lambda revision: getattr(revision, "impact", "")),
    ]
    return {"page": page, "used_by": shown(page, columns)}


def _master(request: HttpRequest, master: Master) -> dict[str, Any]:
    columns = [field_column(MasterCalibration, name) for name in _CALIBRATION]
    columns.append(Column("", lambda calibration: "retired" if calibration.retired else "", "state"))
    return {
        **used_by(request, master),
        **master_drift.drift_context(request, master),
        **master_drift.studies_context(master),
        **{name: own for part in settings.MASTER_PAGE_PARTS for name, own in import_string(part)(master).items()},
        "unfit": master.unfit(master.latest, Lab.current().today()),
        "latest_facts": facts(master.latest)[1:] if master.latest else [],
        "spec_tables": list(by_function(master.latest.specs)) if master.latest else [],
        "calibrations": shown(list(master.calibrations.all()), columns),
    }


def _master_columns() -> list[Column]:
    today = Lab.current().today()

    def standing(master: Master) -> str:
        if master.latest is None:
            return "uncalibrated"
        return (
            "overdue"
            if master.latest.due_on < today
            else "out of tolerance"
            if master.unfit(master.latest, today)
            else ""
        )

    def of_latest(name: str) -> Column:
        own = field_column(MasterCalibration, name)
        return Column(
            own.heading,
            lambda master: own.value(master.latest) if master.latest else "",
            only_in_export=name not in ("certificate_number", "due_on"),
        )

    figures = ("grade", "k", "dof", "value", "uncertainty", "deviation", "tolerance", "drift")
    lines = Column("Spec lines", lambda own: as_cell(own.latest.specs) if own.latest else "", only_in_export=True)
    return [*map(of_latest, (*_CALIBRATION, *figures)), lines, Column("Standing", standing, "state")]


def _carried_over(request: HttpRequest) -> dict[str, Any]:
    """The lab is likely the same too. The grid of specs fills itself."""
    key = request.GET.get("master", "")[:15]
    last = MasterCalibration.objects.filter(master=int(key), retired=False).first() if key.isdecimal() else None
    names = ("calibrated_by", *registers.CARRIED_OVER)
    return {name: getattr(last, name) for name in names if name != "specs"} if last else {}


def _instrument(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    """Few budgets link to an instrument, so their list is shown only where there are some."""
    budgets = used_by(request, instrument)
    return (budgets if budgets["used_by"]["lines"] else {}) | instruments.instrument_context(instrument)


PAGES = [
    RegisterPages(
        registers.MASTERS,
        listed=("code", "name", "material"),
        related=("material", "latest"),
        extra_columns=_master_columns,
        detail_template="records/master.html",
        detail_context=_master,
    ),
    RegisterPages(
        registers.MASTER_CALIBRATIONS,
        listed=("certificate_number", "master", "calibrated_by", "calibrated_on", "due_on"),
        related=("master",),
        suggested=_carried_over,
        form_fields={
            "certificate": lambda: AttachmentField(pdf_attachment, "application/pdf", help_text="A PDF, up to 10 MB."),
            "specs": specs.SpecsField,
        },
        form_template="records/calibration_form.html",
        form_context=specs.form_context,
        detail_template="records/calibration.html",
        detail_context=lambda _request, calibration: {"spec_tables": list(by_function(calibration.specs))},
    ),
    instruments.InstrumentPages(
        registers.INSTRUMENTS,
        listed=instruments.LISTED,
        suggested=instruments.copied,
        related=("owner", "material"),
        detail_template="records/instrument.html",
        detail_context=_instrument,
    ),
    RegisterPages(
        registers.CUSTOMERS,
        listed=("name", "contact", "address"),
        detail_template="records/customer.html",
        detail_context=instruments.customer_context,
    ),
    RegisterPages(
        registers.ENVIRONMENTS, listed=("name", "nominal", "limit", "scale", "control"), detail_context=used_by
    ),
    RegisterPages(registers.MATERIALS, listed=("name", "cte", "cte_doubt"), detail_context=used_by),
    studies.StudyPages(
        registers.STUDIES,
        listed=(),
        related=("master",),
        detail_template="studies/detail.html",
        detail_context=lambda request, study: (
            used_by(request, study) | studies.study_context(study) | check_standards.check_context(study)
        ),
    ),
]
