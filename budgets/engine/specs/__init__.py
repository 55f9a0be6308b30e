"""Tolerances, resolutions and masters' figures, as datasheets and certificates write them."""

from . import spellings
from .between import Between
from .formulas import Setting, is_share_of
from .function import FunctionSpec, function_named, functions_of
from .lines import LINE_FIELDS, MAX_LINES, Confidence, SpecLine, function_key
from .reading import is_dashed_pair
from .sized import Limits, Sized, require_unit

__all__ = [
    "LINE_FIELDS", "MAX_LINES", "Between", "Confidence", "FunctionSpec", "Limits", "Setting", "Sized", "SpecLine",
    "function_key", "function_named", "functions_of", "is_dashed_pair", "is_share_of", "require_unit", "spellings",
]  # fmt: skip
