"""The master's actual value at a point's nominal."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from ..errors import InputError
from ..sizes.span import Size, read_size
from ..specs import Between, Sized
from ..units import Unit, compatible, parse_unit
from .basis import Certified
from .bench import Bench
from .figures import difference_in, read_figure, size_of
from .placing import Placed
from .results import FieldError, blaming
from .stated import READS, Point, Test

_NEAR = 0.01  # a single standard serves the nominal that its value is within this share of
_NEAR_IN_DB = 0.5  # or, since the usual standard of level is 0 dBm, within this
_JUST_BEYOND = 0.02  # of the span of its calibrated points


def reference_of(bench: Bench, point: Placed) -> Decimal:
    """The nominal plus δ."""
    test, nominal = bench.test, point.nominal.digits
    if not READS[test.reads].applies_deviation:
        if point.stated.reference:
            raise FieldError("reference", "These readings hold the master's size already. Remove the reference.")
        return nominal
    if point.stated.reference:
        with blaming("reference"):
            return read_figure(point.stated.reference, bench.unit).digits
    certified = test.basis.certified if test.basis else ()
    if not certified:
        return nominal
    with blaming("reference", "The master's deviation must be applied.", "Type the reference value."):
        if len(certified) > 1:
            raise InputError("The budget takes several masters by certificate, and the test names none as its own.")
        return _certified(certified[0], bench, point)


def _certified(master: Certified, bench: Bench, point: Placed) -> Decimal:
    nominal, size = point.nominal.digits, point.size
    deviations = Sized(master.deviation, exact=True)
    if (between := Between.of(master.deviation)) and not point.blocks:
        is_unlisted = between.neighbours(size) is not None
        if master.interpolated and (nominal or is_unlisted):
            return nominal + difference_in(between.deviation_at(size), bench.unit)
        if is_unlisted and (nominal or not _is_artefact(size)):
            raise InputError(
                f"The table has no line for {size}. If “{master.name}” is read between its calibrated points, "
                "say so on its record."
            )
    if not point.blocks and is_bare_zero(size, master.deviation):
        return nominal
    if master.deviation:
        return nominal + sum(difference_in(deviations.at(block), bench.unit) for block in point.blocks or [size])
    value = size.measure.express(read_size(master.value).like(size.measure)) if master.value else None
    if value is None or point.blocks or not stands_for(value, float(nominal), bench.unit):
        raise InputError(f"“{master.name}” has no deviation, and no calibrated value near this nominal.")
    return Decimal(f"{value:.15g}")


def _is_artefact(size: Size) -> bool:
    return any(compatible(size.measure.unit, parse_unit(unit)) for unit in ("m", "kg"))


def is_bare_zero(size: Size, deviation: str) -> bool:
    """At zero no block or weight is used, unless the master's deviation has a figure there."""
    if size.value or not _is_artefact(size):
        return False
    table = Sized(deviation, exact=True).table
    return not deviation or (table is not None and all(line.nominal.value for line in table.lines))


def is_interpolated(test: Test, point: Point, nominal: Decimal) -> bool:
    """Whether the reference of a point that was worked out rests on a deviation between two that are listed."""
    certified = test.basis.certified if test.basis and READS[test.reads].applies_deviation else ()
    if point.reference or point.stack or not (certified and certified[0].interpolated):
        return False
    between = Between.of(certified[0].deviation)
    return bool(between and between.neighbours(size_of(nominal, parse_unit(test.unit))))


def deviation_missed(bench: Bench, point: Placed, reading: Fraction) -> Fraction | None:
    """How far an interpolated deviation at the master's reading is from the one applied, which is the nominal's.

    None where the reading is well beyond its calibrated points. Just past the last one is usual in a bath.
    """
    certified = bench.test.basis.certified if bench.test.basis else ()
    between = Between.of(certified[0].deviation) if certified and certified[0].interpolated else None
    if between is None or point.stated.reference or point.blocks:
        return Fraction(0)
    measure = point.size.measure
    low, high = (measure.express(between.table.lines[end].nominal.like(measure)) for end in (0, -1))
    within = min(max(float(reading), low), high)
    if abs(reading - within) > _JUST_BEYOND * (high - low):
        return None
    with suppress(InputError):  # a zero at which no master is used
        sizes = (Size(measure.value_of(within), measure), point.size)
        there, applied = (difference_in(between.deviation_at(own), bench.unit) for own in sizes)
        return Fraction(abs(there - applied))
    return Fraction(0)


def stands_for(value: float, nominal: float, unit: Unit) -> bool:
    """Whether a single standard of this value serves that nominal."""
    return abs(value - nominal) <= max(_NEAR * abs(value), _NEAR_IN_DB if unit.is_level else 0)


def is_far(reference: Fraction, nominal: Fraction, expanded: Fraction) -> bool:
    """Too far from the nominal for a U that was worked out there."""
    return abs(reference - nominal) > max(abs(nominal) / 20, 100 * expanded)
