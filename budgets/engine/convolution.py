"""The distribution of a sum of independent rows, from their characteristic functions.

P(|sum| ≤ x) = (2/π) ∫ φ(t) sin(xt)/t dt, summed at equal steps (Davies, 1973). The step is set so that
the tails that it folds back are negligible, and the sum ends where φ has died away.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, j0, k1e, kve, stdtr

from .distributions import student_factor
from .errors import InputError

Array = NDArray[np.float64]

_HALF_WIDTHS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}
# |φ| is at most (factor ÷ angle) to that power.
_ENVELOPES = {"rectangular": (1, 1), "triangular": (2, 2), "u-shaped": (2 / math.pi, 0.5)}
_NEGLIGIBLE = 1e-9
_MOST_TERMS = 2**18
# With the sum in units of u_c, this resolves an edge to about 1e-4.
_HIGHEST_FREQUENCY = 2e4
_PROBES = np.geomspace(0.05, _HIGHEST_FREQUENCY, 80)
_LOG_PROBES = np.log(_PROBES)
_KNOTS = np.arange(300)
_NORMAL_DOF = 1e7


class Spread(NamedTuple):
    """A row's shape and |c|·u. A normal one with finite dof is a t distribution scaled by that."""

    shape: str
    scale: float
    dof: float


def _normalised(spreads: Sequence[Spread]) -> tuple[list[Spread], float]:
    total = math.hypot(*(spread.scale for spread in spreads))
    kept = [
        Spread(shape, scale / total, dof if shape == "normal" and dof < _NORMAL_DOF else math.inf)
        for shape, scale, dof in spreads
        if scale > _NEGLIGIBLE * total
    ]
    if any(spread.dof < 1 for spread in kept):
        raise InputError(
            "A normal row has less than 1 degree of freedom, so its tails cannot be summed. Raise its dof."
        )
    normal = [spread for spread in kept if spread.shape == "normal" and math.isinf(spread.dof)]
    others = [spread for spread in kept if spread not in normal]
    return others + ([Spread("normal", math.hypot(*(own.scale for own in normal)), math.inf)] if normal else []), total


def coverage_of(spreads: Sequence[Spread], half_width: float) -> float:
    """The probability that the sum lies within ±`half_width`."""
    return coverage_up_to(spreads, half_width)(half_width)


def coverage_up_to(spreads: Sequence[Spread], reach: float) -> Callable[[float], float]:
    """`coverage_of`, for any half-width up to `reach`."""
    rows, total = _normalised(spreads)
    if not rows:
        return lambda _: 1.0
    within = _distribution(rows, reach / total, 1e-6)
    return lambda half_width: min(max(within(half_width / total), 0.0), 1.0)


def exact_factor(spreads: Sequence[Spread], probability: float) -> float:
    """The k for which ±k·u_c holds this probability."""
    from scipy.optimize import brentq  # slow to import

    rows, _ = _normalised(spreads)
    if all(row.shape == "normal" for row in rows) and len(rows) < 2:
        return student_factor(probability, rows[0].dof if rows else math.inf)
    reach = 1.2 * math.hypot(*(row.scale * max(student_factor(probability, row.dof), 2) for row in rows))
    while (within := _distribution(rows, reach, 1e-5 * (1 - probability)))(reach) < probability:
        reach *= 2
    return float(brentq(lambda x: within(x) - probability, 0, reach, rtol=1e-10))


def _distribution(rows: Sequence[Spread], reach: float, tolerance: float) -> Callable[[float], float]:
    """x → P(|sum| ≤ x), good for x up to `reach`."""
    if len(rows) == 1:
        return lambda x: _lone(rows[0], x)
    bounded = [(row.shape, row.scale * _HALF_WIDTHS[row.shape]) for row in rows if row.shape != "normal"]
    smooth = [row for row in rows if row.shape == "normal"]
    period = 2 * reach + min(sum(width for _, width in bounded), 7) + _tails(smooth, reach, tolerance)
    envelope = _log_smooth(smooth, _PROBES) + sum(_log_envelope(shape, width) for shape, width in bounded)
    highest = 1.6 * _PROBES[min(int((-envelope).searchsorted(-math.log(tolerance / 10))), len(_PROBES) - 1)]
    step = 2 * math.pi / period
    halves = np.arange(min(int(highest / step) + 8, _MOST_TERMS)) + 0.5
    t = halves * step
    # The last factor fades the sum out, where an abrupt end would ring.
    fading = np.square(np.square(t / t[-1]))
    weights = np.exp(_log_smooth_quickly(smooth, t) - 30 * fading * fading * fading) * (2 / math.pi) / halves
    for shape, width in bounded:
        weights *= _characteristic(shape, width * t)
    return lambda x: float((weights * np.sin(x * t)).sum())


def _lone(row: Spread, x: float) -> float:
    if row.shape == "normal":
        return (
            math.erf(x / row.scale / math.sqrt(2))
            if math.isinf(row.dof)
            else float(2 * stdtr(row.dof, x / row.scale) - 1)
        )
    along = min(x / (row.scale * _HALF_WIDTHS[row.shape]), 1.0)
    return {"rectangular": along, "triangular": 1 - (1 - along) ** 2, "u-shaped": 2 / math.pi * math.asin(along)}[
        row.shape
    ]


def _tails(smooth: Sequence[Spread], reach: float, tolerance: float) -> float:
    """How far out the normal and t rows can still put `tolerance` into a window as wide as the reach."""
    distances = []
    for _, scale, dof in smooth:
        by_mass = student_factor(1 - max(tolerance / 10, 1e-15), dof)
        by_density = math.sqrt(dof) * (4 * reach / scale / tolerance) ** (1 / (dof + 1)) if dof < 10 else math.inf
        distances.append(scale * min(by_mass, by_density))
    return math.hypot(*distances)


def _characteristic(shape: str, angle: Array) -> Any:
    if shape == "u-shaped":
        return j0(angle)
    return np.sin(angle) / angle if shape == "rectangular" else (np.sin(angle / 2) / (angle / 2)) ** 2


def _log_envelope(shape: str, width: float) -> Any:
    """At each probe."""
    factor, power = _ENVELOPES[shape]
    return np.minimum(math.log(factor / width) - _LOG_PROBES, 0) * power


def _log_smooth_quickly(rows: Sequence[Spread], t: Array) -> Any:
    """Bessel functions are slow and this curve is gentle, so many points are read off a spline in log t."""
    if len(t) < 400 or all(math.isinf(row.dof) for row in rows):
        return _log_smooth(rows, t)
    pitch = math.log(t[-1] / t[0]) / _KNOTS[-1]
    return _spline(_log_smooth(rows, t[0] * np.exp(pitch * _KNOTS)), np.log(t / t[0]) / pitch)


def _spline(values: Array, places: Array) -> Any:
    """SciPy's `CubicSpline` through values at 0, 1, 2…, which spends ten times as long on checking its arguments."""
    from scipy.linalg.lapack import dgtsv  # slow to import

    rises = values[1:] - values[:-1]
    # Its ends are "not a knot": the third derivative does not jump at the second knot, or at the last but one.
    first, last = (5 * rises[0] + rises[1]) / 4, (5 * rises[-1] + rises[-2]) / 4
    diagonal, beside = np.full(len(values), 4.0), np.ones(len(rises))
    diagonal[0] = diagonal[-1] = 0.5
    slopes = dgtsv(beside, diagonal, beside, np.concatenate(([first], 3 * (rises[:-1] + rises[1:]), [last])))[3]
    cubic = slopes[:-1] + slopes[1:] - 2 * rises
    square = rises - slopes[:-1] - cubic
    knot = np.minimum(places.astype(np.intp), len(rises) - 1)
    past = places - knot
    return ((cubic.take(knot) * past + square.take(knot)) * past + slopes.take(knot)) * past + values.take(knot)


def _log_smooth(rows: Sequence[Spread], t: Array) -> Any:
    return sum(_log_student(row.scale * t, row.dof) for row in rows)


def _log_student(t: Array, dof: float) -> Any:
    if math.isinf(dof):
        return -0.5 * t**2
    order, z = dof / 2, math.sqrt(dof) * t
    if dof < 30:
        bessel = k1e(z) if order == 1 else kve(order, z)  # three readings are usual, and k1e is far quicker
        return np.log(bessel) - z + order * np.log(z) - gammaln(order) - (order - 1) * math.log(2)
    # Debye's expansion (DLMF 10.41.4), since K overflows at high orders.
    squared = (z / order) ** 2
    rise = squared / (1 + np.sqrt(1 + squared))

    def series(p: Any) -> Any:
        return 1 - (3 * p - 5 * p**3) / (24 * order) + (81 * p**2 - 462 * p**4 + 385 * p**6) / (1152 * order**2)

    return order * (np.log1p(rise / 2) - rise) - 0.25 * np.log1p(squared) + np.log(series(1 / (1 + rise)) / series(1.0))
