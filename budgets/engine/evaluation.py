"""From a document to its result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .budget import Budget, read_budget
from .combination import combine, counted, propagate
from .contributor import Contributor
from .coverage import choose_factor
from .errors import DOCUMENT, BudgetError, InputError, Problem, Problems
from .formula import Kind, Measure, Number
from .ranges.outcome import evaluate_range
from .result import ContributorResult, InputResult, Result, WithoutDevice
from .rows import Row, shown_in
from .statement import report


@dataclass(frozen=True)
class Examination:
    """All that can be said of a document: its result, or its problems and the figures that they leave."""

    result: Result | None
    problems: Sequence[Problem]
    rows: Sequence[Row] = ()
    quantities: Mapping[str, tuple[float, Measure]] = field(default_factory=dict)  # values in SI
    budget: Budget | None = None  # with a result


def evaluate(document: object, at: Mapping[str, object] | None = None) -> Result:
    """Evaluate a budget document. `at` overrides quantities: `{"L": "4 in"}`. Raises `BudgetError`."""
    examination = examine(document, at)
    if examination.result is None:
        raise BudgetError(examination.problems)
    return examination.result


def examine(document: object, at: Mapping[str, object] | None = None, *, sweep: bool = True) -> Examination:
    """As `evaluate`, but errors are returned, not raised. Without `sweep` the range is read but not evaluated."""
    problems = Problems()
    try:
        budget = read_budget(document, at or {}, problems)
    except BudgetError as error:
        return Examination(None, error.problems)
    values = budget.quantities.values(problems)
    value, slopes = _run_model(budget, values, problems)
    rows = [row for compiled in budget.rows if (row := compiled.figures(values, slopes, problems))]
    quantities = {name: (float(values[name]), budget.quantities.measures[name]) for name in values}
    try:
        problems.raise_any()
        result = _result(budget, value, rows, _inputs(budget, values, slopes, counted(rows)))
        if sweep and budget.range:
            result = replace(result, range=evaluate_range(budget, budget.range))
    except BudgetError as error:
        return Examination(None, error.problems, rows, quantities)
    return Examination(result, (), rows, quantities, budget)


def _run_model(
    budget: Budget, values: Mapping[str, Number], problems: Problems
) -> tuple[float | None, dict[str, Number]]:
    if budget.model and all(name in values for name in budget.model.inputs):
        with problems.at(DOCUMENT.field("model")):
            value = _expressed(budget.measure, budget.model.formula.evaluate(values))
            return value, budget.quantities.gradient(budget.model.formula, values)
    return None, {}


def _expressed(measure: Measure, value: Number) -> float:
    figure = measure.express(float(value))
    if not math.isfinite(figure):
        raise InputError(f"The value is too large to state {measure.unit.describe()}. Check its exponents.")
    return figure + 0.0


def _result(budget: Budget, value: float | None, rows: Sequence[Row], inputs: Sequence[InputResult]) -> Result:
    counting = counted(rows)
    combination = combine(counting, budget.correlations)
    factor = choose_factor(budget.coverage, counting, combination)
    expanded = factor.k * combination.standard

    def subtotal(belongs: Callable[[Contributor], bool]) -> float:
        return combine([row for row in counting if belongs(row.contributor)], budget.correlations).standard

    return Result(
        title=budget.title,
        value=value,
        unit=budget.unit_text,
        uncertainty_unit=budget.uncertainty_unit_text,
        combined=combination.standard,
        dof=combination.dof,
        k=factor.k,
        k_reason=factor.reason,
        probability=factor.probability,
        expanded=expanded,
        relative=_relative(budget, value, expanded),
        reported=report(value, budget.measure, expanded, budget.uncertainty_unit, factor, budget.rounding),
        contributors=_contributors(rows, counting),
        inputs=inputs,
        correlated=not combination.independent,
        type_a=subtotal(lambda contributor: contributor.type == "A"),
        type_b=subtotal(lambda contributor: contributor.type == "B"),
        random=subtotal(lambda contributor: contributor.effect == "random"),
        systematic=subtotal(lambda contributor: contributor.effect == "systematic"),
        without_device=_without_device(budget, rows),
    )


def _contributors(rows: Sequence[Row], counting: Sequence[Row]) -> list[ContributorResult]:
    """Shares are of the rows' own variances, so they add up to 1 with correlations too."""
    whole = math.hypot(*(row.signed for row in counting))
    shares = {row.contributor.id: (row.signed / whole) ** 2 if whole else 0.0 for row in counting}
    return [ContributorResult(row, row.contributor.id in shares, shares.get(row.contributor.id, 0.0)) for row in rows]


def _relative(budget: Budget, value: float | None, expanded: float) -> float | None:
    if not value or budget.measure.kind is Kind.ON_SCALE:
        return None
    relative = expanded / abs(value) * (budget.uncertainty_unit.factor / budget.measure.unit.factor)
    return relative if math.isfinite(relative) else None


def _without_device(budget: Budget, rows: Sequence[Row]) -> WithoutDevice | None:
    if not any(row.contributor.device for row in rows):
        return None
    # A lab's row that lost to a device row counts again once that row is gone.
    own = counted([row for row in rows if not row.contributor.device])
    combination = combine(own, budget.correlations)
    k = choose_factor(budget.coverage, own, combination).k
    return WithoutDevice(combination.standard, k, k * combination.standard)


def _inputs(
    budget: Budget, values: Mapping[str, Number], slopes: Mapping[str, Number], rows: Sequence[Row]
) -> list[InputResult]:
    inputs = []
    problems = Problems()
    for name in budget.model.inputs if budget.model else ():
        own_rows = [row for row in rows if row.contributor.of == name]
        if own_rows or not budget.quantities.formulas[name].inputs:
            with problems.at(budget.quantities.definitions[name].place):
                inputs.append(_input(budget, name, values[name], float(slopes[name]), own_rows))
    problems.raise_any()
    return inputs


def _input(budget: Budget, name: str, value: Number, slope: float, rows: Sequence[Row]) -> InputResult:
    measure = budget.quantities.measures[name]
    unit, sensitivity_unit = shown_in(rows[0].unit if rows else measure.unit, budget.uncertainty_unit)
    terms = {row.contributor.id: (row.standard * (row.unit.factor / unit.factor), row.contributor.dof) for row in rows}
    own = propagate(terms, budget.correlations)
    sensitivity = slope * (unit.factor / budget.uncertainty_unit.factor) + 0.0
    return InputResult(
        name=name,
        value=_expressed(measure, value),
        unit=measure.unit,
        standard=own.standard,
        standard_unit=unit,
        dof=own.dof,
        sensitivity=sensitivity if math.isfinite(sensitivity) else None,
        sensitivity_unit=sensitivity_unit,
        contribution=combine(rows, budget.correlations).standard,
    )
