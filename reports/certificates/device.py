"""An approved budget at one point, with the customer's device in place of the best one."""

from collections.abc import Mapping
from typing import Any

from budgets.engine import Examination, examine
from budgets.engine.contributor import Contributor
from budgets.engine.errors import InputError, quote
from budgets.engine.ranges.span import Size, Span
from budgets.engine.readings import Readings
from budgets.engine.rows import Row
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


def with_device(document: Mapping[str, Any], resolution: str, readings: Readings) -> dict[str, Any]:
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
        if _is_resolution(contributor):
            written = _resolution(written, contributor, resolution)
        elif _is_repeatability(contributor):
            written = _repeatability(written, row, readings)
            _keep_input(changed, contributor.of, examination)
        changed["contributors"].append(written)
    # A budget that lacks either row must not let this instrument's own figure drop out.
    stated = [row.contributor for row in examination.rows]
    if resolution and not any(map(_is_resolution, stated)):
        changed["contributors"].append(
            _added("resolution") | {"type": "B", "distribution": "resolution", "estimate": resolution}
        )
    if _scatter(readings) and not any(map(_is_repeatability, stated)):
        changed["contributors"].append(_from_readings(_added("repeatability"), readings))
    return changed


def _is_resolution(contributor: Contributor) -> bool:
    return contributor.device and contributor.category == "resolution"


def _is_repeatability(contributor: Contributor) -> bool:
    return "repeatab" in (contributor.category or contributor.source.lower())


def _added(category: str) -> dict[str, Any]:
    return {"id": f"the item's {category}", "source": f"The item's {category}", "device": True, "category": category}


def _scatter(readings: Readings) -> float:
    return readings.standard_deviation if len(readings.values) > 1 else 0.0


def _resolution(row: Mapping[str, Any], contributor: Contributor, resolution: str) -> dict[str, Any]:
    if not resolution:
        raise InputError("The instrument has no resolution on record, and the budget needs it. Add it there.")
    if contributor.distribution.name != "resolution":
        raise InputError(
            f"The row {quote(contributor.source)} could hold a whole step or half of one. "
            "Revise the budget to give it the distribution “resolution”."
        )
    return {**row, "estimate": resolution}


def _restated(row: Mapping[str, Any], **spread: Any) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in _SPREAD} | spread


def _from_readings(row: Mapping[str, Any], scatter: Readings) -> dict[str, Any]:
    return _restated(row, type="A", readings=[str(value) for value in scatter.values], unit=scatter.unit.text)


def _repeatability(written: Mapping[str, Any], row: Row, readings: Readings) -> dict[str, Any]:
    """The larger standard deviation, with its own dof: a few identical readings do not wipe out a known one."""
    if _scatter(readings) and not compatible(row.unit, readings.unit):
        raise InputError(
            f"The budget's repeatability is {row.unit.describe()}, so the readings cannot be set beside it."
        )
    if _scatter(readings) > row.estimate / row.divisor * row.unit.factor * (1 + 1e-12):
        return _from_readings(written, readings)
    # A row of the lab's own may only grow, where fewer readings were averaged than it assumes.
    count = len(readings.values)
    return {**written, "averaged": count if row.contributor.device else min(count, row.contributor.averaged)}


def _keep_input(document: dict[str, Any], name: str, examination: Examination) -> None:
    """An input that was the mean of the row's readings must not become the mean of this point's."""
    if name and name not in map(normalise, document["quantities"]):
        value, measure = examination.quantities[name]
        document["quantities"][name] = f"{measure.express(value)!r} [{measure.unit.text}]"
