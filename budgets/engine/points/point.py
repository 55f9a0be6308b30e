"""One point, from its readings to its verdict."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ..decision import decide
from ..errors import quote
from .bench import Bench
from .columns import Deviation, Run, pooled, scattering
from .doubts import doubts_of
from .errors import Errors, from_readings, from_the_model, worst_of
from .inputs import Facts, given_by, sized
from .placing import Placed
from .reference import is_far, reference_of
from .results import Doubt, FieldError, Measured, PointResult, Tolerance, blaming
from .stated import SERIES, Column, Point
from .tolerance import FOR_INFORMATION, limits_field, tolerance_of
from .uncertainty import Evaluator, reported

_NO_READING = "There is no reading. Give those as found, as left, or both."


class Shared(NamedTuple):
    """What one series of a point takes from the other points and tests."""

    series: str
    deviations: tuple[Deviation, ...]  # none unless the scatter is pooled
    facts: Facts


def checked(point: Point) -> PointResult:
    measured: dict[str, Measured | None] = {}
    for series in SERIES:
        words = tuple(word.strip().lower() for column in getattr(point, series) for word in column.readings)
        if wrong := next((word for word in words if word not in ("pass", "fail")), None):
            raise FieldError(series, f"Found {quote(wrong)}. Write pass or fail.")
        measured[series] = Measured((Column("", words),), "fail" if "fail" in words else "pass") if words else None
    if not any(measured.values()):
        raise FieldError("found", "Say whether the check passed.")
    return PointResult(point.label, measured["found"], measured["left"])


def result_of(bench: Bench, point: Placed, shared: tuple[Shared, ...]) -> PointResult:
    if not shared:
        raise FieldError("found", _NO_READING)
    if bench.test.basis:
        with blaming("nominal"):
            sized(bench, point)  # its refusal says more than those that follow from it
    reference = reference_of(bench, point)
    tolerance = tolerance_of(bench, point, reference)
    measured, doubts = {}, list[Doubt]()
    for own in shared:
        with blaming(own.series):
            measured[own.series] = _measured(bench, point, own, reference, tolerance, doubts)
    return PointResult(
        label=point.stated.label,
        found=measured.get("found"),
        left=measured.get("left"),
        nominal=point.nominal.digits,
        reference=reference,
        tolerance=tolerance,
        resolution=str(point.resolution or ""),
        doubts=tuple(dict.fromkeys(doubts)),
    )


def _measured(
    bench: Bench, point: Placed, shared: Shared, reference: Decimal, tolerance: Tolerance, doubts: list[Doubt]
) -> Measured:
    test, nominal, runs = bench.test, point.nominal.value, point.runs[shared.series]
    deviation = Fraction(reference) - Fraction(point.nominal.digits)
    if test.basis is None:
        return _figures(bench, point, runs, from_readings(test.reads, runs, nominal, deviation), tolerance)
    given = given_by(bench, point, runs, shared.facts)
    deviations = shared.deviations or [pooled([run]) for run in scattering(bench, runs)]
    on_the_day, largest = Evaluator(bench, point, runs, deviations, given).evaluations()
    uncertainty = reported(bench, point, largest)
    if is_far(nominal + deviation, nominal, uncertainty.expanded):
        raise FieldError("reference", "This is far from the nominal, at which U is worked out. Correct one of them.")
    if test.reads == "model":
        errors = from_the_model(bench, point, runs, on_the_day.workings)
    else:
        errors = from_readings(test.reads, runs, nominal, deviation)
    _require_plausible(bench, shared.series, errors.error, nominal, uncertainty.expanded)
    doubts += doubts_of(bench, point, runs, errors, on_the_day.workings, uncertainty)
    measured = replace(_figures(bench, point, runs, errors, tolerance), uncertainty=uncertainty)
    if test.rule == "none" or tolerance.text == FOR_INFORMATION:
        return measured
    judged = errors.error if measured.worst is None else measured.worst
    with blaming(limits_field(bench)):
        limits = (tolerance.lower, tolerance.upper)
        conformity = decide(
            judged, uncertainty.expanded, uncertainty.k, *limits, test.rule, bench.r, largest.expansion.distribution()
        )
    return replace(measured, conformity=conformity, outcome=conformity.outcome)


def _require_plausible(bench: Bench, series: str, error: Fraction, nominal: Fraction, expanded: Fraction) -> None:
    """A gage is never out by its whole size, so the readings are then not what the test says they are."""
    if bench.test.is_gage and nominal and abs(error) > max(abs(nominal) * Fraction(9, 10), 1000 * expanded):
        size = bench.unit.after(f"{float(nominal + error):.8g}")
        raise FieldError(series, f"These readings make its size {size}. Check their unit, and what the test reads.")


def _figures(bench: Bench, point: Placed, runs: Sequence[Run], errors: Errors, tolerance: Tolerance) -> Measured:
    test = bench.test
    lower, upper = (None if end is None else Fraction(end) for end in (tolerance.lower, tolerance.upper))
    directed = scattering(bench, runs)[0] if test.series == "up-down" and test.reads != "model" else None
    return Measured(
        columns=tuple(Column(run.name, run.texts) for run in runs),
        finest=None if test.reads == "model" else min(run.finest for run in runs),
        mean=errors.mean,
        reference=errors.reference,
        size=point.nominal.value + errors.error if test.is_gage else None,
        error=errors.error,
        worst=worst_of(errors.each, lower, upper) if test.judge == "each" else None,
        hysteresis=directed.hysteresis if directed else None,
        spread=directed.spread if directed else None,
        each=() if test.reads == "model" else tuple(errors.each),
    )
