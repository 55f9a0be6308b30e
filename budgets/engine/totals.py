"""u_c, k and U of some of a budget's rows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .budget import Budget
from .combination import Combination, combine, counted
from .coverage import CoverageFactor, choose_factor
from .errors import DOCUMENT, BudgetError, InputError
from .formula import Number
from .rows import Row
from .second_order import added_variance, input_uncertainties, with_added

INDEPENDENT_ONLY = "Second-order terms hold only for independent rows. Use order 1, and check it by Monte Carlo."


class Totals(NamedTuple):
    counting: Sequence[Row]
    first_order: Combination
    added: float  # the variance of the second-order terms
    combined: float
    factor: CoverageFactor

    @property
    def expanded(self) -> float:
        return self.factor.k * self.combined


def totals_of(budget: Budget, values: Mapping[str, Number], rows: Sequence[Row]) -> Totals:
    counting = counted(rows)
    combination = combine(counting, budget.correlations)
    added, combined = 0.0, combination.standard
    if budget.order == 2:
        try:
            if are_correlated(budget, counting):
                raise InputError(INDEPENDENT_ONLY)
            added = added_variance(budget, values, input_uncertainties(counting))
            combined = with_added(combined, added)
        except InputError as error:
            raise BudgetError.at(DOCUMENT.field("order"), str(error)) from None
    return Totals(counting, combination, added, combined, choose_factor(budget.coverage, counting, combination, added))


def are_correlated(budget: Budget, rows: Sequence[Row]) -> bool:
    """Rows with no sensitivity count here too: at second order they matter."""
    uncertain = {row.contributor.id for row in rows if row.standard}
    return any(uncertain.intersection(budget.correlations.get(key, ())) for key in uncertain)
