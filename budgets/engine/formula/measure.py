"""What kind of thing a formula gives: its unit and, for temperatures, whether it is on a scale."""

from dataclasses import dataclass
from enum import Enum, auto

from ..units import Unit


class Role(Enum):
    """What a formula is for, which decides how a lone `20 °C` is read."""

    VALUE = auto()  # a quantity or the model: a temperature
    SPREAD = auto()  # an estimate, a sensitivity or a divisor: a difference


class Kind(Enum):
    PLAIN = auto()
    DIFFERENCE = auto()  # known to be a difference of temperatures
    ON_SCALE = auto()  # a temperature, held in °C
    DEGREES = auto()  # worked out from figures in °C or °F, which may have been temperatures
    KELVIN = auto()  # in K, and large enough to be a temperature rather than a difference


@dataclass(frozen=True)
class Measure:
    unit: Unit
    kind: Kind = Kind.PLAIN

    def express(self, value: float) -> float:
        """An internal value as a number of this unit."""
        zero = self.unit.scale_zero if self.kind is Kind.ON_SCALE else None
        return float((value - float(zero or 0)) / self.unit.factor)

    def show(self, value: float) -> str:
        return self.unit.after(f"{self.express(value):.10g}")
