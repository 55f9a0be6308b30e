"""The CMC at a size, from what a claim prints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from budgets.engine.errors import InputError
from budgets.engine.formula import Kind, Measure
from budgets.engine.ranges.claim import Claim, understand
from budgets.engine.ranges.span import Size, Span
from budgets.engine.units import Unit, parse_unit


class OutsideClaimError(InputError):
    pass


@dataclass(frozen=True)
class Cmc:
    printed: Mapping[str, Any]

    @property
    def unit(self) -> Unit:
        return parse_unit(self.printed["unit"])

    @cached_property
    def measure(self) -> Measure:
        return Measure(parse_unit(self.printed["size_unit"]), Kind.ON_SCALE if self.printed["on_scale"] else Kind.PLAIN)

    @cached_property
    def rows(self) -> list[tuple[Span, Claim]]:
        return [
            (
                Span(row["low"], row["high"], self.measure),
                understand(
                    row["cmc"], self.measure, self.unit, parse_unit(row["letter_unit"]) if row["letter_unit"] else None
                ),
            )
            for row in self.printed["rows"]
        ]

    def at(self, sizes: Sequence[Size], resolution: Size | None = None) -> list[float]:
        """Where two sub-ranges meet, the larger. R is the best device's unless it is given."""
        values = np.array([size.like(self.measure) for size in sizes])
        found = np.full(len(values), -np.inf)
        for (span, claim), row in zip(self.rows, self.printed["rows"], strict=True):
            step = (
                resolution.like(Measure(self.unit)) / self.unit.factor
                if resolution and claim.has_r
                else row["best_resolution"]
            )
            if (inside := span.holds(values)).any():
                if claim.has_r and step is None:
                    raise InputError("This CMC has an R term. Give the device's resolution.")
                found[inside] = np.maximum(found[inside], claim.at(values[inside], step))
        if np.isinf(found).any():
            ranges = ", ".join(row["range"] for row in self.printed["rows"])
            raise OutsideClaimError(f"{sizes[int(np.argmin(found))]} is outside the claim's range, {ranges}.")
        return [float(f"{figure:.12g}") for figure in found]
