"""The law of propagation (GUM 5.2.2) and Welch–Satterthwaite (GUM G.4.1)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from .contributor import Contributor
from .correlations import Correlations
from .rows import Row

_NO_TIE = 1 - 1e-10  # below this ratio, two figures differ within twelve digits


class Combination(NamedTuple):
    standard: float
    dof: float
    independent: bool


def tie_order(contributor: Contributor) -> tuple[bool, float, bool, str]:
    """A tie goes to the row that gives the larger k, so that neither row order nor units matter."""
    return contributor.distribution.shape == "rectangular", contributor.dof, contributor.device, contributor.id


def largest_first(rows: Sequence[Row]) -> list[Row]:
    def rank(row: Row) -> tuple[float, float, object]:
        unseen = 0.0 if row.signed else row.standard * row.unit.factor  # with no slope, it still counts at second order
        return -float(f"{row.contribution:.11e}"), -unseen, tie_order(row.contributor)

    ranked = sorted(rows, key=lambda row: -abs(row.signed))
    for larger, smaller in pairwise(ranked):
        if abs(smaller.signed) >= _NO_TIE * abs(larger.signed):
            return sorted(rows, key=rank)
    return ranked


def counted(rows: Sequence[Row]) -> list[Row]:
    """The rows that count: of those that share a `larger_of` label, only the largest."""
    if not (rivals := [row for row in rows if row.contributor.larger_of]):
        return list(rows)
    winners: dict[str, Row] = {}
    for row in largest_first(rivals):
        winners.setdefault(row.contributor.larger_of, row)
    return [row for row in rows if winners.get(row.contributor.larger_of, row) is row]


def combine(rows: Sequence[Row], correlations: Correlations) -> Combination:
    return propagate({row.contributor.id: (row.signed, row.contributor.dof) for row in rows}, correlations)


def combined_standard(rows: Sequence[Row], correlations: Correlations) -> float:
    """`combine(…).standard` to the last bit, without the work of the dof."""
    if correlations:
        return combine(rows, correlations).standard
    sizes = [abs(row.signed) for row in rows]
    scale = max(sizes, default=0.0)
    return scale * math.sqrt(math.fsum([(size / scale) * (size / scale) for size in sizes if size]))


def propagate(terms: Mapping[str, tuple[float, float]], correlations: Correlations) -> Combination:
    """Combine id → (c·u, dof).

    Welch–Satterthwaite holds only for independent terms, so each group of correlated rows enters
    it as one term, with the group's variance and its smallest dof.
    """
    if len(terms) == 1 and not correlations:  # as most inputs have; it is what the sums below come to
        ((signed, dof),) = terms.values()
        return Combination(abs(signed), 1 / (1 / dof) if signed and dof < math.inf else math.inf, True)
    scale = max([abs(signed) for signed, _ in terms.values()], default=0.0)
    scaled = {key: signed / scale for key, (signed, _) in terms.items() if signed}
    if not correlations:
        total = math.fsum([own * own for own in scaled.values()])
        doubt = sum([(own * own / total) ** 2 / terms[key][1] for key, own in scaled.items()])
        return Combination(scale * math.sqrt(total), 1 / doubt if doubt else math.inf, True)
    found = list(groups(scaled, correlations))
    variances = [_variance(group, scaled, correlations) for group in found]
    total = math.fsum(variances)
    dofs = [min(terms[key][1] for key in group) for group in found]
    doubt = sum((variance / total) ** 2 / dof for variance, dof in zip(variances, dofs, strict=True) if variance)
    return Combination(scale * math.sqrt(total), 1 / doubt if doubt else math.inf, len(found) == len(scaled))


def groups(terms: Mapping[str, object], correlations: Correlations) -> Iterator[list[str]]:
    placed: set[str] = set()
    for key in terms:
        if key not in placed:
            group = [key]
            placed.add(key)
            for member in group:  # grows as it is walked
                joined = [other for other in correlations.get(member, ()) if other in terms and other not in placed]
                placed.update(joined)
                group += joined
            yield group


def _variance(group: Sequence[str], terms: Mapping[str, float], correlations: Correlations) -> float:
    squares = [terms[key] ** 2 for key in group]
    if len(group) == 1:
        return squares[0]
    covariances = [r * terms[key] * terms.get(other, 0.0) for key in group for other, r in correlations[key].items()]
    variance = math.fsum(squares + covariances)
    return variance if variance > 1e-15 * sum(squares) else 0.0  # what is left of an exact cancellation is noise
