"""A calibration's points, from readings to verdict. What was read is declared; nothing is inferred from a name."""

from .basis import Basis, Certified, Floor, Linked, ReadyBudget
from .calibration import work_out
from .doubts import MODEL_LEFT_OUT, PERHAPS_A_GAGE
from .materials import covers_unlike_materials
from .reference import is_bare_zero, is_interpolated, stands_for
from .results import Doubt, Measured, PointResult, Refusal, TestResult, Tolerance, Uncertainty
from .stated import READS, SERIES, Column, Conditions, Item, Point, Reads, Test

__all__ = [
    "MODEL_LEFT_OUT",
    "PERHAPS_A_GAGE",
    "READS",
    "SERIES",
    "Basis",
    "Certified",
    "Column",
    "Conditions",
    "Doubt",
    "Floor",
    "Item",
    "Linked",
    "Measured",
    "Point",
    "PointResult",
    "Reads",
    "ReadyBudget",
    "Refusal",
    "Test",
    "TestResult",
    "Tolerance",
    "Uncertainty",
    "covers_unlike_materials",
    "is_bare_zero",
    "is_interpolated",
    "stands_for",
    "work_out",
]
