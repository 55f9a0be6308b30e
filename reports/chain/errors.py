"""How far out a master was: by its as-found figures, or as a person states it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from budgets.engine import InputError
from budgets.engine.formula import Measure
from budgets.engine.points import READS, is_bare_zero, stands_for
from budgets.engine.sizes import Size, read_size
from budgets.engine.specs import Between, Sized
from budgets.engine.units import Unit, parse_unit
from budgets.models import Master, MasterCalibration
from labapp.errors import RefusalError
from labapp.text import folded

from ..certificates.released import opened
from ..certificates.stated import stated_tests
from ..models import Certificate
from ..models.certificate_content import Content


class UnreadableError(RefusalError):
    """Of an error that a person stated."""


@dataclass(frozen=True)
class Stated:
    """The most by which the master may have differed, either way, from the value that the work took for it."""

    text: str

    def at(self, size: Size, unit: Unit) -> float:
        return abs(_in(Sized(self.text).at(size), unit))


@dataclass(frozen=True)
class Deviations:
    """Actual less nominal, as one calibration gives it."""

    deviation: str
    value: str = ""
    interpolated: bool = False

    def at(self, size: Size, unit: Unit) -> float:
        deviations = Sized(self.deviation, exact=True)
        if not self.interpolated and is_bare_zero(size, self.deviation):
            return 0
        if self.deviation:
            between = Between.of(self.deviation) if self.interpolated else None
            return _in(between.deviation_at(size) if between else deviations.at(size), unit)
        value, nominal = (size.measure.express(own.like(size.measure)) for own in (read_size(self.value), size))
        if not stands_for(value, nominal, unit):
            raise InputError("Its value is not near this nominal.")
        return value - nominal


Error = Stated | Deviations


@lru_cache(maxsize=4096)  # most certificates have the same few nominals
def figure_at(error: Error, nominal: str, unit: str) -> float:
    """In `unit`. Raises `InputError` where it has no figure, or one of another kind."""
    figure = error.at(read_size(nominal), parse_unit(unit))
    if not abs(figure) < 1e100:
        raise InputError("The error is too large to compute with.")
    return figure


def _in(figure: Size, unit: Unit) -> float:
    return figure.as_difference.like(Measure(unit.difference)) / unit.difference.factor


def stated(text: str) -> Stated:
    try:
        Sized(text).check()
    except InputError as error:
        raise UnreadableError(f"The error cannot be read. {error}") from None
    return Stated(text)


def has_figures(calibration: MasterCalibration) -> bool:
    return bool(calibration.deviation.strip() or calibration.value)


def as_found(master: Master, failed: Sequence[MasterCalibration], is_declared: bool) -> dict[int, Deviations]:
    """By the calibration's id, where they are known.

    A record holds the figures that the master came back with. After an adjustment these are good ones, which would
    clear every certificate. So they count only where a person declares that they are as found.
    """
    issued = Certificate.objects.select_related("calibration__submission")
    certificates = issued.in_bulk([own.issued_as for own in failed if own.issued_as])
    found = {}
    for own in failed:
        certificate = certificates.get(own.issued_as)
        if certificate and (table := _table(opened(certificate.calibration.frozen), master.in_house_test)):
            found[own.pk] = Deviations(table, interpolated=master.interpolated)
        elif is_declared and has_figures(own) and not certificate:
            found[own.pk] = Deviations(own.deviation.strip(), own.value, master.interpolated)
    return found


def _table(frozen: Content, test_name: str) -> str:
    """The as-found results of the lab's own certificate, where each nominal has just one."""
    tests = [own for own in stated_tests(frozen["source"]["work"]) if own.test.reads != "check"]
    named = [own for own in tests if len(tests) == 1 or folded(own.name) == folded(test_name)]
    if len(named) != 1:
        return ""
    test, points = named[0].test, [own for own in frozen["points"] if own["test"] == named[0].index]
    is_signed = not test.undeclared and (test.is_gage or READS[test.reads].applies_deviation)
    if (
        not is_signed
        or any(own.at for own in test.points)
        or len({float(str(own["nominal"])) for own in points}) < len(points)
    ):
        return ""
    # A gage's error is its deviation. An instrument that reads high stands for less than it shows.
    sign, unit = 1 if test.is_gage else -1, parse_unit(test.unit)
    return "\n".join(
        f"{unit.after(nominal)}: {unit.difference.after(format(sign * found['error'] + 0.0, '.15g'))}"
        for nominal, found in ((own["nominal"], own["found"]) for own in points)
        if nominal and found
    )
