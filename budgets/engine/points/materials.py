"""Whether a budget allows for a part that expands unlike its master."""

from collections.abc import Collection

from ..errors import Problems
from ..evaluation import figures_of
from .basis import ReadyBudget

_SMALL_EXPANSION = 1e-8  # per kelvin, and below that of any master


def covers_unlike_materials(ready: ReadyBudget, part: Collection[str]) -> bool:
    """`part` names the quantities that are the part's CTE.

    It does if its model corrects by them, or if a row shrinks as they rise from zero towards the master's.
    """
    budget = ready.budget
    if budget.model and set(part) & set(budget.model.inputs):
        return True
    # A range may start at zero, where every thermal row is nothing.
    size = {budget.range.quantity: budget.range.span.high} if budget.range else {}

    def estimates(expansion: float) -> dict[str, float]:
        values = budget.quantities.values(Problems(), size | dict.fromkeys(part, expansion))
        return {row.contributor.id: row.estimate for row in figures_of(budget, values, Problems())[2]}

    at_zero = estimates(0)
    return any(estimate < at_zero.get(key, 0) for key, estimate in estimates(_SMALL_EXPANSION).items())
