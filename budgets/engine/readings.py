"""Type A statistics (GUM 4.2), from the decimal digits, so that 10000000.1 − 10000000.2 loses nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cached_property

from .errors import InputError, quote
from .fields import DECIMAL
from .units import Unit
from .units.reading import normalise

_ARITHMETIC = Context(prec=80)
_MAX_CHARACTERS = 60


@dataclass(frozen=True)
class Readings:
    values: tuple[Decimal, ...]
    unit: Unit

    @cached_property
    def _mean(self) -> Decimal:
        with localcontext(_ARITHMETIC):
            return sum(self.values, Decimal(0)) / len(self.values)

    @property
    def mean(self) -> Fraction:
        return Fraction(self._mean)

    @cached_property
    def _deviations(self) -> list[Decimal]:
        with localcontext(_ARITHMETIC):
            return [value - self._mean for value in self.values]

    @cached_property
    def _sum_of_squares(self) -> Decimal:
        return self._sum_of_products(self)

    def _sum_of_products(self, other: "Readings") -> Decimal:
        with localcontext(_ARITHMETIC):
            return sum((own * its for own, its in zip(self._deviations, other._deviations, strict=True)), Decimal(0))

    @cached_property
    def standard_deviation(self) -> float:
        """The sample standard deviation s, in SI (GUM 4.2.2)."""
        with localcontext(_ARITHMETIC):
            return float((self._sum_of_squares / (len(self.values) - 1)).sqrt()) * self.unit.factor

    def correlation(self, other: "Readings") -> float:
        """r of paired readings (GUM 5.2.3). Readings with no scatter are correlated with nothing."""
        with localcontext(_ARITHMETIC):
            scatter = (self._sum_of_squares * other._sum_of_squares).sqrt()
            return float(self._sum_of_products(other) / scatter) if scatter else 0.0


def read_values(written: Sequence[object]) -> tuple[Decimal, ...]:
    if len(written) < 2:
        raise InputError(
            f"A standard deviation needs at least two readings, and there {'is one' if written else 'are none'}. "
            "Add readings, or give a known standard deviation as the estimate."
        )
    return tuple(read_value(f"Reading {position}", str(reading)) for position, reading in enumerate(written, start=1))


def read_value(subject: str, text: str) -> Decimal:
    digits = normalise(text)
    if len(digits) > _MAX_CHARACTERS or not DECIMAL.fullmatch(digits):
        raise InputError(
            f"{subject} is {quote(text)}. Write each as a plain number with a decimal point, "
            "such as 10.002, without its unit."
        )
    if abs(int(digits.lower().partition("e")[2] or 0)) > 100:
        raise InputError(f"{subject} is {quote(text)}, which is too large or too small. Check its exponent.")
    return Decimal(digits)
