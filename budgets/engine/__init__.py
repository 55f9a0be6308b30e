"""The mathematics of Gaugebook: a budget document in, its result out. No Django, no I/O."""

from .errors import BudgetError, Problem
from .evaluation import Examination, evaluate, examine
from .result import Result
from .shape import require_shape
from .text import parse_document, parse_overrides

__all__ = [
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
