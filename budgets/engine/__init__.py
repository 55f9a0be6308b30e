"""The mathematics of Gaugebook: a budget document in, its result out. No Django, no I/O."""

from .errors import BudgetError, Problem
from .evaluation import Examination, evaluate, examine
from .result import Result
from .shape import require_shape
from .text import parse_document, parse_overrides

# Frozen with each result. Raise it with any change that can alter a figure.
VERSION = 1

__all__ = [
    "VERSION",
    "BudgetError",
    "Examination",
    "Problem",
    "Result",
    "evaluate",
    "examine",
    "parse_document",
    "parse_overrides",
    "require_shape",
]
