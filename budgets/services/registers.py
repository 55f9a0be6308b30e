"""The lab's registers, and what follows from a change to each."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.module_loading import import_string

from labapp.models import Record
from labapp.services.audit import kind_of
from labapp.services.records import Register
from labapp.text import folded

from ..engine import quote
from ..models import Customer, Dependency, Environment, Instrument, Master, MasterCalibration, Material, Study
from .impact import records_changed
from .signalling import note_signals

# These fields of a calibration describe the master, not one certificate.
CARRIED_OVER = ("grade", "tolerance", "drift", "specs")


def _is_linked(record: Record) -> bool:
    return Dependency.objects.filter(kind=kind_of(record), record_id=record.pk).exists()


def _calibrations_changed(calibrations: Iterable[MasterCalibration]) -> None:
    masters = {calibration.master for calibration in calibrations}
    for master in masters:
        Master.objects.filter(pk=master.pk).update(latest=master.calibrations.filter(retired=False).first())
    records_changed(masters)


def _carried_over(values: Mapping[str, Any]) -> dict[str, Any]:
    """Specs describe the master, not one certificate."""
    master, day = values.get("master"), values.get("calibrated_on")
    before = master.calibration_on(day) if master and day and "specs" not in values else None
    return {"specs": before.specs} if before else {}


def _check_instrument(instrument: Instrument) -> None:
    alike = Instrument.objects.filter(owner=instrument.owner, asset_key=instrument.asset_key)
    if instrument.asset_key and (twin := alike.exclude(pk=instrument.pk or 0).first()):
        raise ValidationError({"asset": f"“{twin}” has this asset number already. Edit that one, or give another."})
    # A due date from before the certificate may stay. A new one would be ignored in silence.
    unchanged = Instrument.objects.filter(pk=instrument.pk or 0, outside_due_on=instrument.outside_due_on)
    if instrument.outside_due_on and instrument.follows_certificate and not unchanged.exists():
        words = f"Its due date follows the certificate for {instrument.certified_on}. Leave this blank, and "
        raise ValidationError({"outside_due_on": words + "change the interval or amend the certificate."})


def _study_saved(study: Study, before: Study | None) -> None:
    note_signals(study, before)
    for listener in settings.STUDY_LISTENERS:
        import_string(listener)(study)


def _check_master(master: Master) -> None:
    instrument = master.instrument
    if instrument and master.serial and instrument.serial and folded(master.serial) != folded(instrument.serial):
        words = f"Its serial is {quote(instrument.serial)}, and the master’s is {quote(master.serial)}."
        raise ValidationError({"instrument": f"{words} Choose the instrument that is this master, or correct one."})


def _tell_of_standard(record: Record, before: Record | None) -> None:
    for listener in settings.STANDARD_LISTENERS:
        import_string(listener)(record, before)


MASTERS = Register(Master, _is_linked, records_changed, check=_check_master, saved=_tell_of_standard)
MASTER_CALIBRATIONS = Register(
    MasterCalibration,
    lambda calibration: bool(calibration.issued_as) or _is_linked(calibration.master),
    _calibrations_changed,
    _carried_over,
    saved=_tell_of_standard,
)
INSTRUMENTS = Register(Instrument, _is_linked, records_changed, check=_check_instrument, saved=_tell_of_standard)
CUSTOMERS = Register(Customer)
ENVIRONMENTS = Register(Environment, _is_linked, records_changed)
MATERIALS = Register(Material, _is_linked, records_changed)
STUDIES = Register(Study, _is_linked, records_changed, saved=_study_saved)
