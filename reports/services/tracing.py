"""From a master to the certificates that used it, and from an instrument to its errors over time."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db.models import QuerySet

from budgets.engine.units import compatible, parse_unit
from budgets.models import Instrument
from labapp.models import State

from ..models import Calibration

_MOST_LINES = 10


def using_master(calibrations: QuerySet[Calibration], master_id: int) -> QuerySet[Calibration]:
    return calibrations.filter(master_uses__master=master_id).order_by("-master_uses__calibration_id")  # as its index


def error_history(instrument: Instrument) -> Mapping[str, Any] | None:
    issued = (
        Calibration.objects.filter(instrument=instrument, state=State.ISSUED)
        .select_related("submission")
        .order_by("-calibrated_on", "-pk")
    )
    tables = [
        (calibration.calibrated_on, table)
        for calibration in issued[:50]
        for table in calibration.frozen["printed"]["tables"]
        if table["series"] == "found" and any(mark["expanded"] for mark in table["marks"])
    ]
    if not tables:
        return None
    unit, errors = (parse_unit(tables[0][1][name]) for name in ("unit", "error_unit"))
    lines: dict[str, tuple[list[date | None], list[float]]] = {}
    for day, table in tables:
        own, own_errors = parse_unit(table["unit"]), parse_unit(table["error_unit"])
        for mark in table["marks"] if compatible(own, unit) and own.scale_zero == unit.scale_zero else ():
            days, figures = lines.setdefault(unit.after(f"{mark['nominal'] * own.factor / unit.factor:.8g}"), ([], []))
            days.append(day)
            figures.append(mark["error"] * own_errors.factor / errors.factor)
    kept = sorted(lines, key=lambda nominal: -len(lines[nominal][0]))[:_MOST_LINES]
    return {"unit": errors.text, "lines": {nominal: lines[nominal] for nominal in kept}}
