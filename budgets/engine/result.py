"""The result of a budget, and its public JSON form."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from .ranges.outcome import RangeResult
from .rows import Row
from .statement import Reported
from .units import Unit


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


@dataclass(frozen=True)
class ContributorResult:
    row: Row
    counted: bool
    share: float

    def as_dict(self) -> dict[str, Any]:
        row, contributor = self.row, self.row.contributor
        return {
            "id": contributor.id,
            "source": contributor.source,
            "type": contributor.type,
            "effect": contributor.effect,
            "distribution": contributor.distribution.name,
            "estimate": row.estimate,
            "divisor": row.divisor,
            "averaged": contributor.averaged,
            "standard": row.standard,
            "standard_unit": row.unit.text,
            "sensitivity": row.sensitivity,
            "sensitivity_unit": row.sensitivity_unit.text,
            "contribution": row.contribution,
            "variance": row.variance,
            "share": self.share,
            "dof": _finite(contributor.dof),
            "counted": self.counted,
        }


@dataclass(frozen=True)
class InputResult:
    name: str
    value: float
    unit: Unit
    standard: float
    standard_unit: Unit
    dof: float
    sensitivity: float | None  # None where the model has no slope and no row needs one
    sensitivity_unit: Unit
    contribution: float

    def as_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "value": self.value,
            "unit": self.unit.text,
            "standard": self.standard,
            "standard_unit": self.standard_unit.text,
            "dof": _finite(self.dof),
            "sensitivity": self.sensitivity,
            "sensitivity_unit": self.sensitivity_unit.text,
            "contribution": self.contribution,
        }


@dataclass(frozen=True)
class WithoutDevice:
    combined: float
    k: float
    expanded: float


@dataclass(frozen=True)
class Result:
    """Figures are unrounded and in `uncertainty_unit`, apart from `value`. An infinite dof is `math.inf`."""

    title: str
    value: float | None
    unit: str
    uncertainty_unit: str
    combined: float
    dof: float
    k: float
    k_reason: str
    probability: float | None  # that the statement gives
    expanded: float
    relative: float | None
    reported: Reported
    contributors: Sequence[ContributorResult]
    inputs: Sequence[InputResult]
    correlated: bool
    type_a: float
    type_b: float
    random: float
    systematic: float
    without_device: WithoutDevice | None
    range: RangeResult | None = None

    @property
    def systematic_95(self) -> float:
        return 2 * self.systematic

    def as_dict(self) -> dict[str, Any]:
        return {
            "value": self.value,
            "unit": self.unit,
            "uncertainty_unit": self.uncertainty_unit,
            "combined": self.combined,
            "dof": _finite(self.dof),
            "k": self.k,
            "k_reason": self.k_reason,
            "expanded": self.expanded,
            "relative": self.relative,
            "reported": asdict(self.reported),
            "contributors": [contributor.as_dict() for contributor in self.contributors],
            "inputs": [model_input.as_dict() for model_input in self.inputs],
            "type_a": self.type_a,
            "type_b": self.type_b,
            "random": self.random,
            "systematic": self.systematic,
            "systematic_95": self.systematic_95,
            "without_device": asdict(self.without_device) if self.without_device else None,
        } | ({"range": self.range.as_dict()} if self.range else {})
