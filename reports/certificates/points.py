"""One point's result. It depends on nothing but its arguments, so `verify` can work it out again."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from budgets.engine import Result, examine
from budgets.engine.decision import decide
from budgets.engine.errors import InputError
from budgets.engine.findings import actual_coverage, covers_too_little
from budgets.engine.formula import Measure, Role
from budgets.engine.ranges.scope_words import plain_numbers
from budgets.engine.ranges.span import Size, read_size
from budgets.engine.readings import Readings, read_value
from budgets.engine.rounding import plain, round_significant, without_noise
from budgets.engine.units import Unit, compatible, parse_unit
from budgets.sized import Sized

from ..claims.cmc import Cmc, OutsideClaimError
from .device import at_size, with_device
from .work import SERIES


class PointError(InputError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def figure(text: str) -> Decimal:
    return read_value("This", plain_numbers(text))


@dataclass(frozen=True)
class Point:
    """`inputs` is what all the points share; see `assessment.py`."""

    inputs: Mapping[str, Any]
    written: Mapping[str, Any]

    @cached_property
    def unit(self) -> Unit:
        return parse_unit(self.inputs["unit"])

    @cached_property
    def nominal(self) -> Decimal:
        if not self.written["nominal"]:
            raise PointError("nominal", "The nominal is missing.")
        return self.read("nominal", self.written["nominal"])

    @cached_property
    def nominal_text(self) -> str:
        return f"{plain(self.nominal)} [{self.unit.text}]"

    @cached_property
    def size(self) -> Size:
        return read_size(self.nominal_text)

    def read(self, field: str, text: str) -> Decimal:
        try:
            return figure(text)
        except InputError as error:
            raise PointError(field, str(error)) from None

    def in_own_unit(self, difference: Size) -> Decimal:
        return without_noise(difference.like(Measure(self.unit)) / self.unit.factor).normalize()

    def reference(self) -> Decimal:
        if self.written["reference"]:
            return self.read("reference", self.written["reference"])
        certified = self.inputs["certified"]
        if not certified:
            return self.nominal
        try:
            if len(certified) > 1:
                raise InputError("The budget takes several masters by certificate.")
            master = certified[0]
            if master["deviation"]:
                return self.nominal + self.in_own_unit(Sized(master["deviation"], exact=True).at(self.size))
            value = (
                self.size.measure.express(read_size(master["value"]).like(self.size.measure))
                if master["value"]
                else None
            )
            if value is None or abs(value - float(self.nominal)) > 0.01 * abs(value):
                raise InputError(f"“{master['name']}” has no deviation, and no calibrated value near this nominal.")
            return Decimal(f"{value:.15g}")
        except InputError as error:
            raise PointError(
                "reference", f"The master's deviation must be applied. {error} Type the reference value."
            ) from None

    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        lower, upper = (self.read(end, self.written[end]) if self.written[end] else None for end in ("lower", "upper"))
        if lower is None and upper is None and self.inputs["tolerance"]:
            try:
                half_width = self.in_own_unit(Sized(self.inputs["tolerance"]).at(self.size))
            except InputError as error:
                raise PointError(
                    "lower", f"The instrument's tolerance cannot be used here. {error} Type the limits."
                ) from None
            return -half_width, half_width
        if lower and upper and lower * upper > 0 and lower < self.nominal < upper:
            raise PointError(
                "lower", "These look like limits of size. Write the limits of error, such as -0.001 and 0.001."
            )
        return lower, upper

    def readings(self, series: str) -> list[Decimal]:
        return [self.read(series, text) for text in self.written[series]]

    def budget(self, series: str) -> dict[str, Any]:
        values = self.readings(series)
        sized = at_size(self.inputs["document"], self.inputs["quantity"], self.size, self.nominal_text)
        document = with_device(sized, self.inputs["resolution"], Readings(tuple(values), self.unit))
        result = examine(document).result
        if result and result.budget.order == 1 and covers_too_little(result, actual_coverage(result)):
            return document | {"coverage": {"method": "exact", "probability": result.budget.coverage.probability}}
        return document

    def cmc(self, unit: Unit) -> float | None:
        """None where the point is not accredited."""
        if not self.inputs["claim"]:
            return None
        claim, step = Cmc(self.inputs["claim"]), self.inputs["resolution"]
        if not compatible(claim.unit, unit):
            raise InputError(
                f"The claim is {claim.unit.describe()}, but the budget {unit.describe()}. Choose another claim."
            )
        try:
            return (
                claim.at([self.size], read_size(step, Role.SPREAD) if step else None)[0]
                * claim.unit.factor
                / unit.factor
            )
        except OutsideClaimError:
            return None

    def result(self) -> dict[str, Any]:
        if not self.written["found"]:
            raise PointError("found", "There is no reading as found.")
        at_size(
            self.inputs["document"], self.inputs["quantity"], self.size, self.nominal_text
        )  # its refusal comes first
        reference, (lower, upper) = self.reference(), self.limits()
        figures = {"nominal": self.nominal, "reference": reference, "lower": lower, "upper": upper}
        return {name: None if value is None else plain(value) for name, value in figures.items()} | {
            series: self.series(series, reference, lower, upper) if self.written[series] else None for series in SERIES
        }

    def series(self, series: str, reference: Decimal, lower: Decimal | None, upper: Decimal | None) -> dict[str, Any]:
        values, result = self.readings(series), self.evaluated(series)
        unit = parse_unit(result.uncertainty_unit)
        if not compatible(unit, self.unit):
            raise InputError(f"The readings are {self.unit.describe()}, but the budget's U is {unit.describe()}.")
        cmc = self.cmc(unit)
        own, floor = Decimal(result.reported.expanded), round_significant(cmc or 0, 2, "up")
        reported = max(own, floor)
        expanded = Fraction(reported) * unit.exact_factor / self.unit.exact_factor
        if abs(Fraction(reference - self.nominal)) > max(abs(Fraction(self.nominal)) / 20, 100 * expanded):
            raise PointError(
                "reference", "This is far from the nominal, at which U is worked out. Correct one of them."
            )
        mean = sum(map(Fraction, values), Fraction(0)) / len(values)
        error = mean - Fraction(reference)
        found = {
            "readings": [plain(value) for value in values],
            "mean": float(mean),
            "error": float(error),
            "budget_expanded": result.expanded,
            "cmc": cmc,
            "reported": plain(reported),
            "unit": unit.text,
            "raised_to_cmc": floor > own,
            "k": result.k,
            "probability": result.probability,
        }
        if self.inputs["rule"] == "none":
            return found
        try:
            return (
                found
                | decide(
                    error, expanded, result.k, lower, upper, self.inputs["rule"], Decimal(self.inputs["r"])
                ).as_dict()
            )
        except InputError as refusal:
            raise PointError("lower", str(refusal)) from None

    def evaluated(self, series: str) -> Result:
        examination = examine(self.budget(series))
        if examination.result is None:
            raise InputError(f"The budget has no result with this device. {examination.problems[0]}")
        return examination.result


def results(inputs: Mapping[str, Any], points: Sequence[Mapping[str, Any]]) -> list[dict[str, Any] | PointError]:
    shared = json.dumps(inputs)
    return [_result(shared, json.dumps(point)) for point in points]


@lru_cache(maxsize=2000)  # a keystroke changes one point of perhaps hundreds
def _result(inputs: str, point: str) -> dict[str, Any] | PointError:
    try:
        return Point(json.loads(inputs), json.loads(point)).result()
    except InputError as error:
        return PointError(getattr(error, "field", "nominal"), str(error))
    except OverflowError:
        return PointError("found", "A figure is too large to compute with. Check its exponent.")
