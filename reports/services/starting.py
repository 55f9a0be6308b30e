"""What a new calibration of an instrument starts with."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from budgets.engine.sizes import read_size
from budgets.models import Instrument
from labapp.models import Lab, State

from ..certificates.stated import column_names, written_tests
from ..models import ProcedureRevision
from ..models.work_content import Work, WrittenTest
from ..procedures.fitting import closeness
from .recall import issued_for

# What the next calibration of an instrument has in common with its last.
_WHERE = ("place", "site")
_HOW = ("masters", "environment", "method", "rule", "r")


def _last_work(instrument: Instrument) -> Work | None:
    return issued_for(instrument).values_list("work", flat=True).first()


@dataclass(frozen=True)
class Offer:
    procedure: ProcedureRevision
    reason: str  # nothing for one that does not fit
    is_chosen: bool


def offers(instrument: Instrument) -> list[Offer]:
    """All in force: the one that it had last time, then those that fit best. Between equals none is chosen."""
    last = work.get("procedure") if (work := _last_work(instrument)) else None
    approved = ProcedureRevision.objects.filter(state=State.APPROVED).defer("definition", "search_text")
    ranks = {
        own: 8 if own.series_id == last else closeness(own, instrument) for own in approved.order_by("title", "pk")
    }
    best = max(ranks.values(), default=0)
    is_clear = best > 0 and list(ranks.values()).count(best) == 1
    return [
        Offer(
            own,
            "as last time" if own.series_id == last else f"for {own.serves}" * (rank > 0),
            is_clear and rank == best,
        )
        for own, rank in sorted(ranks.items(), key=lambda pair: -pair[1])
    ]


def without_readings(test: WrittenTest, kept: tuple[str, ...] = ()) -> dict[str, Any]:
    """A typed reference goes too, since the master may have been calibrated again."""
    dropped = {"found", "left", "reference", "serial"}.difference(kept)
    points = [{name: own for name, own in point.items() if name not in dropped} for point in test["points"]]
    return {**test, "columns": column_names(test) if test.get("reads") == "model" else [], "points": points}


def starting_work(instrument: Instrument, procedure: ProcedureRevision | None = None) -> dict[str, Any]:
    """Today's dates, and the method and the points of the procedure, or else of its last calibration."""
    today, last = str(Lab.current().today()), _last_work(instrument)
    work: dict[str, Any] = {"instrument": instrument.pk, "received_on": today, "calibrated_on": today}
    work |= {name: last.get(name) for name in (*_WHERE, *(() if procedure else _HOW)) if last and name in last}
    if procedure:
        tests = _with_serials(procedure.definition["tests"], last.get("tests", []) if last else [])
        return work | {"procedure": procedure.series_id, "procedure_revision": procedure.number, "tests": tests}
    if last:
        return work | {"tests": [without_readings(test, kept=("serial",)) for test in written_tests(last)]}
    return work | {"tests": [{"unit": read_size(instrument.range_to).measure.unit.text if instrument.range_to else ""}]}


def _with_serials(planned: list[WrittenTest], last: list[WrittenTest]) -> list[WrittenTest]:
    """A set's pieces are those of last time, as far as the points are the same."""
    tests = deepcopy(planned)
    for test, earlier in zip(tests, last, strict=False):
        for point, was in zip(test["points"], earlier["points"], strict=False):
            if (point["label"], point["nominal"]) == (was["label"], was["nominal"]):
                point["serial"] = was.get("serial", "")
    return tests
