"""A document, and overrides for it, from the text that they arrive as."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from .errors import DOCUMENT, BudgetError, Place, quote
from .shape import MAX_BYTES, TOO_LARGE

# Indented or in UTF-16, a document within the limit takes more room.
MAX_TEXT_BYTES = 4 * MAX_BYTES


def parse_document(data: bytes) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with nothing dropped: no repeated key, and no digit."""
    if len(data) > MAX_TEXT_BYTES:
        raise BudgetError.at(DOCUMENT, TOO_LARGE)
    try:
        return json.loads(data, object_pairs_hook=_unique_keys, parse_float=_number, parse_constant=str)
    except BudgetError:
        raise
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        reason = f"Line {line} is not UTF-8 text, so µ and ° cannot be trusted. Save the file again as UTF-8."
    except json.JSONDecodeError as error:
        reason = f"This is not JSON: {error.msg} at line {error.lineno}, column {error.colno}. Correct it there."
    except (ValueError, RecursionError):
        reason = "The JSON nests too deeply or holds a number thousands of digits long. Remove that part."
    raise BudgetError.at(DOCUMENT, reason)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise BudgetError.at(DOCUMENT, f"{quote(key)} is given twice in one object. Keep one.")
        found[key] = value
    return found


def _number(digits: str) -> float | str:
    """A float where that keeps the figure; else the digits, which every numeric field also takes."""
    number = float(digits)
    try:
        return number if Decimal(repr(number)) == Decimal(digits) else digits
    except ArithmeticError:
        return digits


def parse_overrides(settings: Iterable[str]) -> dict[str, str]:
    """`["L=4 in"]` as the `at` of `evaluate`."""
    overrides: dict[str, str] = {}
    for setting in settings:
        name, equals, formula = (part.strip() for part in setting.partition("="))
        if not (name and equals and formula):
            raise BudgetError.at(Place(("at",), "at"), f"Found {quote(setting)}. Write a name and a value: L=4 in.")
        if name in overrides:
            raise BudgetError.at(Place(("at",), "at"), f"{quote(name)} is set twice. Keep one.")
        overrides[name] = formula
    return overrides
