"""The second-order terms of GUM 5.1.2. They hold for independent inputs."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from .budget import Budget
from .errors import InputError
from .formula import Number
from .formula.taylor import Jet, expand, plus
from .rows import Row


def input_uncertainties(rows: Sequence[Row]) -> dict[str, float]:
    """Each uncertain input's standard uncertainty, in SI."""
    found: dict[str, float] = {}
    for row in rows:
        if row.contributor.of and row.standard:
            found[row.contributor.of] = math.hypot(found.get(row.contributor.of, 0), row.standard * row.unit.factor)
    return found


def added_variance(budget: Budget, values: Mapping[str, Number], uncertainties: Mapping[str, float]) -> float:
    """Σi Σj [½ (∂²f/∂xi∂xj)² + ∂f/∂xi ∂³f/∂xi∂xj²] ui² uj², in the budget's uncertainty unit squared."""
    if budget.model is None or not uncertainties:
        return 0.0
    # Each input moves in steps of its own u, so the derivatives come out with the u's in them.
    directions = dict(zip(uncertainties, np.diag(list(uncertainties.values())), strict=True))
    jets: dict[str, object] = {}
    for name, formula in budget.quantities.formulas.items():
        if name in budget.model.inputs:
            jet = expand(formula, jets) if formula.inputs else np.float64(values[name])
            jets[name] = plus(jet, Jet.of_input(0.0, directions[name])) if name in directions else jet
    model = expand(budget.model.formula, jets)
    with np.errstate(all="ignore"):  # checked below
        added = (
            np.sum(0.5 * model.second**2 + model.first[:, np.newaxis] * model.third) / budget.uncertainty_unit.factor**2
        )
    if not np.abs(added) < 1e150:
        raise InputError(
            "The model has no higher derivatives at these values. Use order 1, and check it by Monte Carlo."
        )
    return float(added)


def with_added(standard: float, added: float) -> float:
    if standard**2 + added < 0:
        raise InputError("The second-order terms outweigh the first, so the series does not hold. Use Monte Carlo.")
    return math.sqrt(standard**2 + added) if added else standard
