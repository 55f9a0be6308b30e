"""Units as metrologists spell them, with exact factors to SI."""

from .reading import parse_unit, with_symbols
from .unit import ONE, RADIAN, Unit, compatible, divide, mismatch_hint, multiply, per, power

__all__ = [
    "ONE",
    "RADIAN",
    "Unit",
    "compatible",
    "divide",
    "mismatch_hint",
    "multiply",
    "parse_unit",
    "per",
    "power",
    "with_symbols",
]
