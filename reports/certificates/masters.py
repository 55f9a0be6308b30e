"""What an authoriser must know of a master before signing work that used it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache

from budgets.engine import InputError
from budgets.engine.formula import Measure
from budgets.engine.points import stands_for
from budgets.engine.sizes import Size, read_size
from budgets.engine.specs import Between, Sized
from budgets.links.offers import between_points
from budgets.models import Master, MasterCalibration


def cautions_of(master: Master, day: date, by_tolerance: Sequence[Size] | None) -> Iterator[tuple[str, str]]:
    """`master.latest` is its calibration on that day. `by_tolerance` has the sizes, if a budget relies on that."""
    if master.retired:
        yield f"master-retired:{master.pk}", f"“{master}” is retired. Confirm that it was fit for use on {day}."
    if finding := next_found_out(master, day):
        yield (
            f"master-failed:{master.pk}",
            f"“{master}” was next found out of tolerance, {finding}, so it may have been on {day}.",
        )
    if master.latest is None or by_tolerance is None:
        return
    if excess := _beyond_tolerance(master.latest, by_tolerance, between_points(master)):
        yield f"master-deviation:{master.pk}", f"The budget relies on the tolerance of “{master}”, but {excess}."


def next_found_out(master: Master, day: date) -> str:
    following = master.calibrations.filter(retired=False, calibrated_on__gt=day).last()
    checked_on = master.out_of_tolerance_on
    if checked_on and day < checked_on and (following is None or checked_on <= following.calibrated_on):
        return f"on {checked_on}"
    if following and following.found_out_of_tolerance:
        return f"on {following.calibrated_on} by certificate {following.certificate_number}"
    return ""


def _beyond_tolerance(calibration: MasterCalibration, sizes: Sequence[Size], between: Between | None) -> str:
    texts = (calibration.deviation, calibration.value, calibration.tolerance)
    if not (calibration.tolerance and (calibration.deviation or calibration.value)):
        return ""
    # Any block of a set may have been in a stack.
    table = Sized(calibration.deviation, exact=True).table
    listed = [line.nominal for line in table.lines] if table else sizes
    excesses = (_excess_at(size, *texts, bool(between)) for size in ([*listed, *sizes] if between else listed))
    return next(filter(None, excesses), "")


@lru_cache(maxsize=2000)  # a keystroke changes one size of perhaps hundreds
def _excess_at(size: Size, deviations: str, value: str, tolerance: str, is_interpolated: bool) -> str:
    between = Between.of(deviations) if is_interpolated else None
    deviation_at = between.deviation_at if between else Sized(deviations, exact=True).at
    with suppress(InputError):  # a size that the tolerance does not reach is refused where it is used
        deviation, limit = deviation_at(size) if deviations else _of_value(value, size), Sized(tolerance).at(size)
        if deviation and abs(deviation.as_difference.like(limit.as_difference.measure)) > limit.value * (1 + 1e-9):
            return f"its deviation at {size} is {deviation}, beyond ±{limit}"
    return ""


def _of_value(text: str, size: Size) -> Size | None:
    """A single standard's value, less a nominal that it stands for."""
    value = read_size(text).like(size.measure) if text else None
    is_near = value is not None and stands_for(value, size.value, size.measure.unit)
    return Size(value - size.value, Measure(size.measure.unit.difference)) if value is not None and is_near else None
