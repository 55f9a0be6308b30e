"""Tolerances, resolutions and masters' figures, as datasheets and certificates write them."""

from .formulas import Setting
from .sized import Limits, Sized, require_unit

__all__ = ["Limits", "Setting", "Sized", "require_unit"]
