"""Formulas with units: text → tokens → postfix → a checked program."""

from .compiler import compile_formula
from .measure import Kind, Measure, Role
from .operations import Number
from .parser import Parsed, parse
from .program import Formula

__all__ = ["Formula", "Kind", "Measure", "Number", "Parsed", "Role", "compile_formula", "parse"]
