"""What a budget can show a claim."""

from functools import cache, partial
from typing import Any

import numpy as np

from ..budget import Budget
from ..errors import InputError
from .claim import Evidence
from .curve import SweptCurve
from .span import Range
from .sweep import Array, Sweep, is_slow, sweep


def evidence_of(budget: Budget, over: Range) -> Evidence:
    full = SweptCurve(partial(_located_sweep, budget, over, True), over.span, is_slow(budget))
    own = cache(
        lambda: (
            SweptCurve(partial(_located_sweep, budget, over, False), over.span, is_slow(budget))
            if budget.has_device
            else full
        )
    )
    return Evidence(over.span, budget.uncertainty_unit, full, own, partial(resolution, budget, over.quantity))


def _located_sweep(budget: Budget, over: Range, with_device: bool, sizes: Array) -> Sweep:
    """A sweep whose refusal names a size at which it fails."""
    try:
        return sweep(budget, over.quantity, sizes, with_device)
    except InputError as error:
        if len(sizes) == 1:
            raise InputError(
                f"There is no U at {over.quantity} = {over.span.measure.show(sizes[0])}. {error}"
            ) from None
        for half in np.array_split(sizes, 2):
            _located_sweep(budget, over, with_device, half)
        raise


def resolution(budget: Budget, quantity: str, sizes: Array) -> Any:
    """The best device's whole step, in the budget's uncertainty unit."""
    rows = [
        row
        for row in budget.rows
        if row.contributor.device and (row.contributor.category or row.contributor.distribution.name) == "resolution"
    ]
    if len(rows) != 1 or "estimate" not in rows[0].formulas:
        raise InputError(
            f"R is the best device's resolution, but the budget has {len(rows) or 'no'} such rows. "
            "Mark one row as the device's, with the category resolution."
        )
    row, values = rows[0], budget.quantities.values_with(quantity, sizes)
    slopes = budget.quantities.gradient(budget.model.formula, values) if budget.model else {}
    figures = row.stated(slopes) | {name: formula.evaluate(values) for name, formula in row.formulas.items()}
    step = figures["estimate"] * row.contributor.steps_per_estimate
    return np.abs(figures["sensitivity"]) * step / budget.uncertainty_unit.factor
