"""A point's own budget, for whoever wants to see where its U came from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..coverage import CoverageFactor
from ..errors import Place
from ..evaluation import Examination
from ..formula import Number
from ..result import Result
from ..rows import Row
from ..units.reading import normalise
from .basis import ReadyBudget


@dataclass(frozen=True)
class Workings:
    ready: ReadyBudget
    given: Collection[str]  # the quantities that the point has set
    values: Mapping[str, Number]
    slopes: Mapping[str, Number]
    value: float | None
    rows: Sequence[Row]
    restated: Collection[str]  # the rows whose formulas no longer apply
    factor: CoverageFactor

    def document(self) -> dict[str, Any]:
        """To be shown beside `examination`. It is not to be evaluated."""
        stated, measures = self.ready.document, self.ready.budget.quantities.measures
        written = {row["id"].strip(): row for row in stated["contributors"]}
        keys = [row.contributor.id for row in self.rows]
        quantities = {normalise(name): formula for name, formula in (stated.get("quantities") or {}).items()}
        return {
            **stated,
            "quantities": quantities | {name: measures[name].show(self.values[name]) for name in self.given},
            "contributors": [{} if key in self.restated else written.get(key, {}) for key in keys],
        }

    def examination(self) -> Examination:
        budget = self.ready.budget
        rows = [
            row._replace(contributor=replace(row.contributor, place=Place(("contributors", index))))
            for index, row in enumerate(self.rows)
        ]
        result = Result(budget, self.values, self.slopes, self.value, rows, self.factor)
        quantities = {name: (float(value), budget.quantities.measures[name]) for name, value in self.values.items()}
        return Examination(result, (), rows, quantities)
