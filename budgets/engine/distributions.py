"""The distributions that an estimate can describe, and Student's t."""

import math
from dataclasses import dataclass
from functools import lru_cache

from scipy.special import ndtri, stdtrit


@dataclass(frozen=True)
class Distribution:
    name: str
    label: str
    shape: str
    divisor: float
    divisor_text: str


DISTRIBUTIONS = {
    distribution.name: distribution
    for distribution in [
        Distribution("normal", "Normal", "normal", 1.0, "1"),  # GUM 4.3.3
        Distribution("rectangular", "Rectangular", "rectangular", math.sqrt(3), "√3"),  # GUM 4.3.7
        Distribution("triangular", "Triangular", "triangular", math.sqrt(6), "√6"),  # GUM 4.3.9
        Distribution("u-shaped", "U-shaped", "u-shaped", math.sqrt(2), "√2"),  # GUM H.1.3.4
        Distribution("resolution", "Resolution", "rectangular", 2 * math.sqrt(3), "2√3"),  # GUM F.2.2.1
    ]
}
NORMAL = DISTRIBUTIONS["normal"]


@lru_cache(maxsize=1024)
def student_factor(probability: float, dof: float) -> float:
    """The t for which ±t holds this probability (GUM G.3.2)."""
    upper = (1 + probability) / 2
    return float(ndtri(upper) if dof > 1e12 else stdtrit(dof, upper))
