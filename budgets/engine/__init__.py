"""The mathematics of Gaugebook: a budget document in, its result out. No Django, no I/O."""

from .errors import BudgetError, Problem
from .evaluation import CompiledBudget, Examination, evaluate, examine
from .findings import Review, review
from .monte_carlo import Simulation, simulate
from .result import Result
from .shape import require_shape
from .text import parse_document, parse_overrides

# Frozen with each result. Raise it with any change that can alter a figure.
VERSION = 1

__all__ = [
    "VERSION",
    "BudgetError",
    "CompiledBudget",
    "Examination",
    "Problem",
    "Result",
    "Review",
    "Simulation",
    "evaluate",
    "examine",
    "parse_document",
    "parse_overrides",
    "require_shape",
    "review",
    "simulate",
]
