"""Tolerances, resolutions and masters' figures, as datasheets and certificates write them."""

from ..ranges.scope_words import read_span
from ..ranges.span import Size, Span, read_size
from .formulas import Setting, is_share_of
from .sized import Limits, Sized, require_unit

__all__ = ["Limits", "Setting", "Size", "Sized", "Span", "is_share_of", "read_size", "read_span", "require_unit"]
