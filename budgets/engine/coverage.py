"""The coverage factor, and the reason for it in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from . import fields as read
from .combination import Combination, largest_first
from .convolution import Spread, exact_factor
from .distributions import student_factor
from .errors import DOCUMENT, BudgetError, InputError
from .fields import Fields
from .rows import Row

METHODS = ("rules", "fixed", "student", "exact")
USUAL_PROBABILITY = 0.95
# EA-4/02 S9.14: the rest is negligible up to this share of the dominant rows.
DOMINANCE = 0.3 * (1 + 1e-12)
EXACT_NEEDS_INDEPENDENCE = "An exact k needs independent rows. Choose another method, and check it by Monte Carlo."
MANY_DOF = 30
DOMINANT_RECTANGLE_K = 1.65


@dataclass(frozen=True)
class Coverage:
    method: str = "rules"
    k: float = 2.0
    probability: float = USUAL_PROBABILITY


class CoverageFactor(NamedTuple):
    k: float
    reason: str
    # For the statement: the distribution that k was taken from, and the probability that it stands for.
    basis: str = ""
    probability: float | None = USUAL_PROBABILITY
    dof: float | None = math.inf  # of that distribution, if it is normal or t


def read_coverage(fields: Fields) -> Coverage:
    method = fields.choice("method", METHODS) or "rules"
    if not fields.sound:
        return Coverage()
    if method == "fixed":
        fields.require("k", "A fixed coverage factor needs its value. Write k, such as 2.")
    elif "k" in fields:
        fields.refuse("k", f"The method {method} works k out itself. Remove k, or choose the method fixed.")
    probability = fields.read("probability", read.probability) or USUAL_PROBABILITY
    if method in ("rules", "fixed") and probability != USUAL_PROBABILITY:
        fields.refuse(
            "probability", f"The method {method} stands for 95 %. For another probability, choose student or exact."
        )
    return Coverage(method, fields.read("k", _fixed_k) or 2.0, probability)


def _fixed_k(text: str) -> float:
    k = read.positive(text)
    if not 0.01 <= k <= 1000:
        raise InputError(f"Found {k:g}. Write a coverage factor from 0.01 to 1000, such as 2.")
    return k


def choose_factor(coverage: Coverage, rows: Sequence[Row], combination: Combination, added: float) -> CoverageFactor:
    """`added` is the variance of the second-order terms."""
    if coverage.method == "fixed":
        # Any other k at "about 95 %" would be a false statement on a certificate.
        probability = USUAL_PROBABILITY if 1.96 <= coverage.k <= 2 else None
        return CoverageFactor(coverage.k, f"The budget fixes k at {coverage.k:g}.", probability=probability)
    if coverage.method == "exact":
        return _exact(coverage.probability, rows, combination)
    if coverage.method == "student":
        return _student(coverage.probability, combination.dof, "The budget asks for Student's t")
    if combination.independent and (factor := _dominated(rows, math.sqrt(abs(added)))):
        return factor
    if whole_dof(combination.dof) < MANY_DOF:
        return _student(USUAL_PROBABILITY, combination.dof, f"ν_eff is below {MANY_DOF}, so k is Student's t")
    opening = "No rectangular row dominates" if combination.independent else "Some rows are correlated"
    return CoverageFactor(2.0, f"{opening}, and ν_eff is {MANY_DOF} or more, so k = 2.", "a normal distribution")


def whole_dof(dof: float) -> float:
    """ν_eff cut down to a whole number (GUM G.4.1), without taking float noise for 7 where 8 is meant."""
    return dof if dof > 1e12 else math.floor(dof * (1 + 1e-9))


def percent(probability: float) -> str:
    return f"{probability * 100:.10g} %"


def _student(probability: float, dof: float, opening: str) -> CoverageFactor:
    whole = whole_dof(dof)
    if whole < 1:
        raise BudgetError.at(
            DOCUMENT.field("coverage"),
            f"ν_eff is {dof:.2g}, and Student's t needs at least 1 degree of freedom. "
            "Check the dof and reliability of the largest rows.",
        )
    return _whole_student(probability, whole, opening)


@lru_cache(maxsize=1024)
def _whole_student(probability: float, whole: float, opening: str) -> CoverageFactor:
    if whole > 1e12:
        freedom, basis = "infinite degrees of freedom", "a normal distribution"
    elif whole > 1000:
        freedom, basis = "over 1000 degrees of freedom", "a nearly normal distribution"
    else:
        degrees = "degree" if whole == 1 else "degrees"
        freedom = f"{whole:.0f} {degrees} of freedom"
        basis = f"a t-distribution with {whole:.0f} effective {degrees} of freedom"
    reason = f"{opening} for {percent(probability)} at {freedom}."
    return CoverageFactor(student_factor(probability, whole), reason, basis, probability, whole)


def spreads_of(rows: Sequence[Row]) -> list[Spread]:
    return [Spread(row.contributor.distribution.shape, row.contribution, row.contributor.dof) for row in rows]


def _exact(probability: float, rows: Sequence[Row], combination: Combination) -> CoverageFactor:
    try:
        if not combination.independent:
            raise InputError(EXACT_NEEDS_INDEPENDENCE)
        k = exact_factor(spreads_of(rows), probability)
    except InputError as error:
        raise BudgetError.at(DOCUMENT.field("coverage").field("method"), str(error)) from None
    reason = f"k is exact for {percent(probability)}: it comes from the convolution of the rows' own distributions."
    return CoverageFactor(k, reason, "the convolution of the contributors' distributions", probability, None)


def _dominated(rows: Sequence[Row], second_order: float) -> CoverageFactor | None:
    largest = max(rows, key=lambda row: abs(row.signed), default=None)
    if largest is None or largest.contributor.distribution.shape != "rectangular":
        return None  # the usual case, which then needs no ranking
    ranked = largest_first([row for row in rows if row.signed])
    for leading in (1, 2):
        top, rest = ranked[:leading], ranked[leading:]
        if len(top) < leading or top[-1].contributor.distribution.shape != "rectangular":
            return None
        ratio = math.hypot(second_order, *(row.signed for row in rest)) / math.hypot(*(row.signed for row in top))
        if ratio > DOMINANCE:
            continue
        names = " and ".join(f"“{row.contributor.source}”" for row in top)
        if leading == 1:
            reason = f"{names} is rectangular and dominates (the rest is {ratio:.2f} of it), so k = 1.65."
            return CoverageFactor(DOMINANT_RECTANGLE_K, reason, "a rectangular distribution", dof=None)
        reason = (
            f"{names} are rectangular and dominate (the rest is {ratio:.2f} of them), so k is that of their trapezoid."
        )
        return CoverageFactor(
            float(trapezoid(top[0].contribution, top[1].contribution)), reason, "a trapezoidal distribution", dof=None
        )
    return None


def trapezoid(first: Any, second: Any) -> Any:
    """k for the sum of two rectangles (EA-4/02 S10.13). β is the ratio of the top to the base."""
    beta, p = abs(first - second) / (first + second), USUAL_PROBABILITY
    half_width = np.where(beta > p / (2 - p), p * (1 + beta) / 2, 1 - np.sqrt((1 - p) * (1 - beta**2)))
    return half_width / np.sqrt((1 + beta**2) / 6)
