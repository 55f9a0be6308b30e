"""An approved budget at one point, with the customer's device in place of the best one."""

from collections.abc import Mapping
from typing import Any

from budgets.engine import Examination, examine
from budgets.engine.errors import InputError, quote
from budgets.engine.ranges.span import Size, Span
from budgets.engine.readings import Readings
from budgets.engine.units import compatible
from budgets.engine.units.reading import normalise

_SPREAD = (
    "estimate",
    "distribution",
    "k",
    "confidence",
    "divisor",
    "readings",
    "unit",
    "averaged",
    "dof",
    "reliability",
)


def at_size(document: Mapping[str, Any], quantity: str, nominal: Size, nominal_text: str) -> dict[str, Any]:
    examination = examine(document, sweep=False)
    budget = examination.budget
    if budget is None:
        raise InputError(f"The budget has no result. {examination.problems[0]}")
    sized = {name: value for name, value in document.items() if name != "range"}
    if over := budget.range:
        if not over.span.holds(nominal.like(over.span.measure)):
            raise InputError(
                f"{nominal} is outside the budget's range, {over.span}. Remove the point, or use another budget."
            )
        names = document["quantities"]
        return sized | {
            "quantities": {name: nominal_text if normalise(name) == over.quantity else names[name] for name in names}
        }
    if quantity not in examination.quantities:
        raise InputError(
            f"The budget has no range, and no quantity {quote(quantity)} to tell its size. Name that quantity."
        )
    own = Size(*examination.quantities[quantity])
    if not Span(own.value, own.value, own.measure).holds(nominal.like(own.measure)):
        raise InputError(f"The budget has no range, so it serves only {own}. Remove the point, or use another budget.")
    return sized


def with_device(document: Mapping[str, Any], resolution: str, scatter: Readings | None) -> dict[str, Any]:
    """`scatter` is this point's readings, if there are two or more."""
    examination = examine(document)
    if examination.result is None:
        raise InputError(f"The budget has no result at this size. {examination.problems[0]}")
    changed = {**document, "quantities": dict(document.get("quantities") or {}), "contributors": []}
    for written, row in zip(document["contributors"], examination.rows, strict=True):
        contributor = row.contributor
        if contributor.device and contributor.category is None:
            raise InputError(
                f"The device's row {quote(contributor.source)} has no category. Revise the budget to give it one."
            )
        if contributor.device and contributor.category == "resolution":
            if not resolution:
                raise InputError("The instrument has no resolution on record, and the budget needs it. Add it there.")
            written = _restated(written, estimate=resolution, distribution="resolution")
        elif contributor.device and contributor.category == "repeatability":
            written = _repeatability(written, row.estimate / row.divisor * row.unit.factor, row.unit, scatter)
            _keep_input(changed, contributor.of, examination)
        changed["contributors"].append(written)
    has_row = any(
        row.contributor.category == "repeatability" or row.contributor.type == "A" for row in examination.rows
    )
    if scatter and scatter.standard_deviation and not has_row:
        own = {
            "id": "repeatability at this point",
            "source": "Repeatability",
            "device": True,
            "category": "repeatability",
        }
        changed["contributors"].append(_from_readings(own, scatter))
    return changed


def _restated(row: Mapping[str, Any], **spread: Any) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in _SPREAD} | spread


def _from_readings(row: Mapping[str, Any], scatter: Readings) -> dict[str, Any]:
    return _restated(row, type="A", readings=[str(value) for value in scatter.values], unit=scatter.unit.text)


def _repeatability(row: Mapping[str, Any], known: float, unit: Any, scatter: Readings | None) -> dict[str, Any]:
    """The larger standard deviation, with its own dof: a few identical readings do not wipe out a known one."""
    if scatter is None:
        return {**row, "averaged": 1}
    if not compatible(unit, scatter.unit):
        raise InputError(f"The budget's repeatability is {unit.describe()}, so the readings cannot be set beside it.")
    if scatter.standard_deviation > known * (1 + 1e-12):
        return _from_readings(row, scatter)
    return {**row, "averaged": len(scatter.values)}


def _keep_input(document: dict[str, Any], name: str, examination: Examination) -> None:
    """An input that was the mean of the row's readings must not become the mean of this point's."""
    if name and name not in map(normalise, document["quantities"]):
        value, measure = examination.quantities[name]
        document["quantities"][name] = f"{measure.express(value)!r} [{measure.unit.text}]"
