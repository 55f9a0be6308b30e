"""A row's type, distribution, divisor and dof, from the words that sheets have for them."""

import math
import re
from dataclasses import dataclass
from typing import Any

from labapp.search import searchable

from ...engine.distributions import DISTRIBUTIONS
from ...engine.errors import InputError, quote
from ...engine.fields import DECIMAL, degrees_of_freedom
from ...engine.formula import Role, compile_formula, parse
from ..sheet import one_line
from ..units import NOTHING

_DISTRIBUTIONS = {
    "normal": r"n|norm(?:al|ale)?|gauss\w*|normalverteilung|student(?: s)?(?: t)?|t student",
    "rectangular": r"r|rect\w*|rec|unif\w*|uni|rechteck\w*|gleich\w*",
    "triangular": r"t|tri|trian\w*|dreieck\w*",
    "u-shaped": r"u|u ?(?:shaped?|formig)|arc ?sine?",
    "resolution": r"res|resolution|digital",
}
_LEVEL = re.compile(r"(?:k ?=? ?([0-9.]+)|([0-9.]+) ?(?:σ|s\b|sigma))|([0-9.]+) ?%", re.IGNORECASE)
MARK = re.compile(r"\s*[(\[](?:type )?([AB])[)\]]$", re.IGNORECASE)


def read_type(text: str) -> str:
    if found := re.fullmatch(r"\(?(?:type?|tipo)? ?([ab])\)?\.?", one_line(text), re.IGNORECASE):
        return found[1].upper()
    raise InputError(f"Found {quote(text)}. Write A or B.")


def read_dof(text: str) -> float:
    words = one_line(text).removesuffix(".").lstrip(">≥ ")  # the bound errs on the safe side
    if NOTHING.fullmatch(words) or words.lower() in ("oo", "infin", "+inf", "unendlich"):
        return math.inf
    if words == "?":  # no code page has ∞, and no other dof would be lost
        return math.inf
    return degrees_of_freedom(words)


@dataclass(frozen=True)
class Divisor:
    text: str
    value: float

    @classmethod
    def read(cls, text: str) -> "Divisor":
        words = re.sub(r"^(?:k ?)?= ?", "", one_line(text).lower())
        if "?" in words:
            raise InputError(f"The ? in {quote(text)} is a √ lost in saving. Save the sheet as .xlsx or CSV UTF-8.")
        # Windows saves √ as v in its code pages.
        words = re.sub(r"(?:sqrt|root|wurzel|racine|v) ?(?=[0-9(])", "√", words)
        words = re.sub(r"(?<=[0-9]) ?[x*·×]? ?(?=√)", "", words)
        formula = compile_formula(parse(words), {}, Role.SPREAD)
        if formula.measure.unit.symbols or (value := float(formula.evaluate({}))) <= 0:
            raise InputError(f"Found {quote(text)}. Write a plain number above zero, such as 2 or √3.")
        return cls(words, value)

    def is_about(self, exact: float) -> bool:
        """1.732 and 1.73 stand for √3."""
        decimals = len(self.text.partition(".")[2]) if DECIMAL.fullmatch(self.text) else 0
        return abs(self.value - exact) <= (10.0**-decimals if 2 <= decimals < 9 else 1e-9)


def read_distribution(text: str) -> tuple[str, dict[str, Any]]:
    """Its name, and the k or confidence that is written with it."""
    words = one_line(text)
    level: dict[str, Any] = {}
    for found in _LEVEL.finditer(words):
        level |= {"confidence": f"{found[3]} %"} if found[3] else {"k": found[1] or found[2]}
    key = " ".join(re.findall(r"[^\W_]+", searchable(_LEVEL.sub(" ", words))))
    key = re.sub(r" ?\b(?:distribution|distr|dist|at|approx|confidence)\b", "", key).strip()
    for name, pattern in _DISTRIBUTIONS.items():
        if re.fullmatch(pattern, key) or (level and not key):
            is_whole_width = name != "normal" and level == {"confidence": "100 %"}
            return name, {"k": level["k"]} if "k" in level else {} if is_whole_width else level
    raise InputError(f"Found {quote(text)}. Write normal, rectangular, triangular, U-shaped or resolution.")


def shape_fields(name: str, level: dict[str, Any], divisor: Divisor | None) -> dict[str, Any]:
    """`name` may be blank where there is a divisor to tell it by."""
    if divisor is None:
        return {"distribution": name, **level}
    if "k" in level and not math.isclose(Divisor.read(level["k"]).value, divisor.value, rel_tol=0.005):
        raise InputError(f"The divisor is {divisor.text}, but the distribution says k = {level['k']}. Correct one.")
    usual = next((own for own, shape in DISTRIBUTIONS.items() if divisor.is_about(shape.divisor)), None)
    if usual and (name in ("", usual) or (name, usual) == ("rectangular", "resolution")):
        return {"distribution": usual}
    is_k = name in ("", "normal") and usual is None and DECIMAL.fullmatch(divisor.text)
    return {"distribution": name or "normal", "k" if is_k else "divisor": divisor.text}
