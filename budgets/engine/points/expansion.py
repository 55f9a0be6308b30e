"""A point's coverage factor: the budget's own, raised wherever that would mislead."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from scipy.special import ndtr, stdtr

from ..budget import Budget
from ..combination import combine, groups
from ..convolution import Spread, coverage_of, coverage_up_to, exact_factor
from ..coverage import CoverageFactor, percent
from ..distributions import student_factor
from ..errors import InputError
from ..findings import SHORTFALL
from ..formula import Number
from ..totals import Totals, totals_of
from .rows import PointRows

_CONVOLUTION = "the convolution of the contributors' distributions"
_RUNG = 0.5**0.5
_FAR = 12  # in u_c. Only a t distribution's tail reaches further
_SAME = 1 + 1e-7
_SURELY = 1e-3  # of a probability: well beyond a convolution's own error

Spreads = tuple[Spread, ...]
_coverage, _exact_factor = lru_cache(maxsize=4096)(coverage_of), lru_cache(maxsize=4096)(exact_factor)


@dataclass(frozen=True)
class Expansion:
    combined: float
    factor: CoverageFactor
    spreads: Spreads

    @property
    def expanded(self) -> float:
        return self.factor.k * self.combined

    @property
    def probability(self) -> float:
        """A fixed k states none, so that one is worked out."""
        if self.factor.probability is not None:
            return self.factor.probability
        covered = _coverage(self.spreads, self.expanded)
        return min(round(covered, 3), 0.999) if covered > 0.99 else round(covered, 2)

    def distribution(self) -> Callable[[float], float]:
        """z → the probability of less than z standard uncertainties, by the distribution behind k."""
        if (dof := self.factor.dof) is not None:
            return lambda z: float(ndtr(z) if dof > 1e12 else stdtr(dof, z))
        within = cache(lambda: coverage_up_to(self.spreads, _FAR * self.combined))  # one serves both limits
        heavy = [own for own in self.spreads if own.shape == "normal" and own.dof < 1e6]

        def below(z: float) -> float:
            reach = abs(z) * self.combined
            if abs(z) < _FAR:
                tail = (1 - within()(reach)) / 2 if z else 0.5
            else:
                tail = sum(float(stdtr(own.dof, -reach / own.scale)) for own in heavy)
            return tail if z < 0 else 1 - tail

        return below


def spreads_of(budget: Budget, totals: Totals) -> Spreads:
    """Correlated rows count as one, with their smallest dof; second-order terms as a normal row."""
    rows = {row.contributor.id: row for row in totals.counting if row.signed}
    spreads = [Spread("normal", math.sqrt(totals.added), math.inf)] if totals.added > 0 else []
    for group in groups(rows, budget.correlations):
        members = [rows[key].contributor for key in group]
        shapes, sources = {own.distribution.shape for own in members}, {own.common for own in members}
        keeps_shape = len(group) == 1 or (len(shapes) == len(sources) == 1 and "" not in sources)
        scale = combine([rows[key] for key in group], budget.correlations).standard
        dof = min((own.dof for own in members if own.distribution.shape == "normal"), default=math.inf)
        spreads += [Spread(shapes.pop() if keeps_shape else "normal", scale, max(dof, 1))] if scale else []
    return tuple(spreads)


def _least_covered(spreads: Spreads, half_width: float) -> float:
    """By Gauss's inequality, which spares a convolution. A sum of symmetric rows with one peak each has one peak."""
    if not half_width or any(own.shape == "u-shaped" or own.dof <= 2 for own in spreads):
        return 0
    share = sum((own.scale / half_width) ** 2 / (1 - 2 / own.dof) for own in spreads)
    return 1 - 4 / 9 * share if share < 3 / 4 else 0


@dataclass(frozen=True)
class Expander:
    budget: Budget
    values: Mapping[str, Number]
    rows: PointRows
    _known: dict[tuple[float, float], Totals] = field(default_factory=dict)

    def totals(self, resolution: float = 1, scatter: float = 1) -> Totals:
        if (shares := (resolution, scatter)) not in self._known:
            self._known[shares] = totals_of(self.budget, self.values, self.rows.at(*shares))
        return self._known[shares]

    def expansion(self, is_strict: bool) -> Expansion:
        """Strictly, neither more scatter nor a coarser resolution can lower U. Otherwise k is the budget's own
        unless that covers clearly too little."""
        totals = self.totals()
        if not totals.combined:
            raise InputError("The uncertainty is zero here. Revise the budget to give it a floor.")
        spreads, probability = spreads_of(self.budget, totals), self.budget.coverage.probability
        covering = self._covering(spreads, totals.expanded, is_strict)
        floor = self._floor(covering, is_strict)
        factor = totals.factor
        if floor > covering * _SAME:
            reason = "k is raised: with less scatter or a finer resolution the budget gives this U, and U never falls."
            factor = CoverageFactor(floor / totals.combined, reason, _CONVOLUTION, factor.probability, None)
        elif covering > totals.expanded:
            reason = (
                f"The budget's k of {factor.k:.2f} would cover less than {percent(probability)} here, "
                "so k comes from the convolution of the rows' own distributions."
            )
            factor = CoverageFactor(covering / totals.combined, reason, _CONVOLUTION, probability, None)
        return Expansion(totals.combined, factor, spreads)

    def _covering(self, spreads: Spreads, expanded: float, is_strict: bool) -> float:
        """That U, or a larger one if it covers too little."""
        wanted = self.budget.coverage.probability
        if not spreads or _least_covered(spreads, expanded) > wanted + _SURELY:
            return expanded
        if (covered := _coverage(spreads, expanded)) >= wanted - 1e-6:
            return expanded
        if is_strict:
            wanted = self._accepted()
        elif covered >= wanted - SHORTFALL:
            return expanded
        if covered >= wanted - 1e-6:
            return expanded
        return max(expanded, _exact_factor(spreads, wanted) * math.hypot(*(spread.scale for spread in spreads)))

    def _accepted(self) -> float:
        """What the budget's k covers with nothing of the item in it, if that passes for the stated probability."""
        stated, own = self.budget.coverage.probability, self.totals(0, 0)
        covered = _coverage(spreads_of(self.budget, own), own.expanded) if own.combined else stated
        return covered if stated - SHORTFALL <= covered < stated else stated

    def _floor(self, expanded: float, is_strict: bool) -> float:
        """The largest U that less scatter, or a finer resolution, would have given."""
        rows = self.rows
        has_scatter = any(own.wins(1) for own in rows.scatters)
        if is_strict and rows.resolution:
            expanded = _highest(lambda share: self.totals(resolution=share), expanded, self._largest_k())
        if has_scatter and is_strict:
            expanded = _highest(lambda share: self.totals(scatter=share), expanded, self._largest_k())
        elif has_scatter:
            expanded = max(expanded, self.totals(scatter=0).expanded)
        # Where one row ousts another, the loser's heavier tails must not go with it.
        ousted = [(1, 0)] if any(own.rival and own.wins(1) for own in rows.scatters) else []
        if is_strict and any(row.contributor.larger_of for row in rows.steady if row.contributor.id in rows.resolution):
            ousted += [(0, 1), (0, 0)]
        for shares in ousted:
            expanded = self._covering(spreads_of(self.budget, self.totals(*shares)), expanded, is_strict)
        return expanded

    def _largest_k(self) -> float:
        """No share gives more, since ν_eff is never below the fewest dof of any row."""
        budget, coverage = self.budget, self.budget.coverage
        if coverage.method == "fixed":
            return _SAME * coverage.k
        rows = [*self.rows.steady, *(row for own in self.rows.scatters for row in own.rows)]
        is_plain = not (budget.correlations or budget.order == 2 or coverage.method == "exact")
        fewest = min(1000, *(row.contributor.dof for row in rows)) if is_plain else 1
        return _SAME * max(student_factor(coverage.probability, max(math.floor(fewest), 1)), 2)


def _highest(totals_at: Callable[[float], Totals], best: float, largest_k: float) -> float:
    """The largest U for any share from 0 to 1. u_c rises with the share, but k can step down."""
    rungs, least = [(1.0, totals_at(1))], totals_at(0)
    while (last := rungs[-1][1].combined) > 1.01 * least.combined and last * largest_k > best:
        rungs.append((rungs[-1][0] * _RUNG, totals_at(rungs[-1][0] * _RUNG)))
    rungs.append((0.0, least))
    best = max(best, *(totals.expanded for _, totals in rungs))
    gaps = list(zip(rungs[1:], rungs, strict=False))
    while gaps:
        low, high = gaps.pop()
        could_reach = low[1].factor.k * high[1].combined
        if could_reach > best * _SAME and high[0] - low[0] > 1e-9 * high[0] + 1e-12:
            middle = ((share := (low[0] + high[0]) / 2), totals_at(share))
            best = max(best, middle[1].expanded)
            gaps += [(low, middle), (middle, high)]
    return best
