"""A budget's table, read cell by cell."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from ...engine import InputError, quote
from ...engine.formula import Role, compile_formula, parse
from ...engine.specs import is_dashed_pair
from ...engine.units import Unit
from ..confidence import figure_alone
from ..headings import Column
from ..numbers import Numbers
from ..sheet import Row, SheetError
from ..table import Table
from ..units import NOTHING, Figure, read_figure, read_unit, require_no_mark
from ..upload import Upload
from .lines import Lines
from .vocabulary import FIGURES

_UNIT_COLUMNS = {
    "estimate": "unit",
    "sensitivity": "sensitivity_unit",
    "standard": "standard_unit",
    "contribution": "contribution_unit",
}

_JOINED = re.compile(r"([-+]?)([0-9]*\.?[0-9]+)(?: ?[^\W\d]+)? ?([+/]) ?([0-9]*\.?[0-9]+)(?: ?[^\W\d]+)?")
_MIXED_NUMBER = re.compile(r"[0-9]+-[0-9]+/[0-9]")  # 1-1/2 is one and a half on a drawing
_DIVISORS = (1.645, 1.96, 2, 2.576, 3, 4, *map(math.sqrt, (2, 3, 6, 12)))
_PARTS = (8, 16, 32, 64, 128, 100, 1000, 10_000)


@dataclass
class Cells:
    table: Table
    lines: Lines
    upload: Upload
    whole: "Cells | None" = None  # of which this is another view

    @cached_property
    def numbers(self) -> Numbers:
        if self.whole:
            return self.whole.numbers

        def written(*meanings: str) -> list[str]:
            columns = [column for column in self.table.columns if column.meaning in meanings]
            return [row.at(column.index) for row in self.lines.contributors for column in columns]

        figures = written(*FIGURES, "divisor", "factor", "sensitivity", "dof", "share")
        totals = [total.text for total in self.lines.totals]
        return Numbers(self.upload, self.table.sheet.separator, [*figures, *totals], written("divisor"))

    def text(self, row: Row, meaning: str) -> str:
        """Blank for a dash, too."""
        column = self.table.column(meaning)
        text = row.at(column.index) if column else ""
        return "" if NOTHING.fullmatch(text) else text

    def says(self, meaning: str, pattern: str) -> bool:
        column = self.table.column(meaning)
        return bool(column and re.search(pattern, column.heading, re.IGNORECASE))

    def plain(self, row: Row, meaning: str) -> str:
        column = self.table.column(meaning)
        small = meaning in ("divisor", "factor", "distribution", "confidence")
        return self.numbers.plain(self.text(row, meaning), row.place(column.index), small) if column else ""

    def place(self, row: Row, meaning: str) -> str:
        column = self.table.column(meaning)
        return row.place(column.index) if column else ""

    def own_figure(self, row: Row, column: Column) -> Figure:
        """With no unit but that in its cell."""
        text = self.numbers.plain(row.at(column.index), row.place(column.index))
        if text.startswith(("#", "=")) and not text[1:2].isdigit():
            raise InputError(f"The cell holds {quote(text)}, not a figure. Recalculate the sheet, and save it again.")
        require_no_mark(text)
        if figure := read_figure(figure_alone(text)):
            return figure
        if _may_be_limits(text, column.meaning == "sensitivity"):
            raise InputError(
                f"{quote(text)} may be two limits, a range or arithmetic. "
                "Write one figure, or limits like +6/-2 or 2 to 6. Put = before arithmetic."
            )
        try:
            formula = compile_formula(parse(text.lstrip("=± ").replace("SQRT", "sqrt")), {}, Role.SPREAD)
            value = formula.measure.express(formula.evaluate({}))
        except InputError:
            raise InputError(f"Found {quote(text)}. Write a number, such as 0.5, or 0 if it is negligible.") from None
        return Figure(f"{value:.15g}", formula.measure.unit if formula.measure.unit.symbols else None)

    def figure(self, row: Row, meaning: str) -> Figure:
        """With the unit from its cell, its column of units or its heading."""
        column = self.table.column(meaning)
        assert column is not None
        figure = self.own_figure(row, column)
        return figure if figure.unit else figure._replace(unit=self.stated_unit(row, meaning))

    def stated_unit(self, row: Row, meaning: str) -> Unit | None:
        column = self.table.column(meaning)
        if beside := self.text(row, _UNIT_COLUMNS.get(meaning, "")):
            return read_unit(beside)
        if meaning == "standard" and not self.table.column("estimate") and (beside := self.text(row, "unit")):
            return (column and column.unit()) or read_unit(beside)
        return column.unit() if column else None

    def number(self, row: Row, column: Column | None) -> Decimal | None:
        """For setting figures side by side, so anything unreadable is no figure."""
        try:
            figure = self.own_figure(row, column) if column and row.at(column.index) else None
        except SheetError:
            raise
        except InputError:
            return None
        return Decimal(figure.digits) if figure and math.isfinite(float(figure.digits)) else None


def _may_be_limits(text: str, is_sensitivity: bool) -> bool:
    """As `6 - 2`, `-2+6` and `0.5/0.8` may. Anything after `=` is arithmetic."""
    if not is_sensitivity and (found := _JOINED.fullmatch(text)):  # a sensitivity may well be -1/2 or 9/10
        return bool(found[1]) or (found[3] == "/" and not _is_quotient(float(found[2]), float(found[4])))
    return not text.startswith("=") and (is_dashed_pair(text) or bool(_MIXED_NUMBER.match(text)))


def _is_quotient(first: float, second: float) -> bool:
    """By a usual divisor, as in `0.01/2` and `2/1.96`, or a fraction of an inch. `1.9/2` could be two limits."""
    if second in _PARTS and first.is_integer():
        return first > 0
    is_near = second.is_integer() and math.isclose(first, second, rel_tol=0.2)
    return bool(first) and not is_near and any(math.isclose(second, own, rel_tol=0.005) for own in _DIVISORS)


def within_rounding(theirs: Decimal, ours: float, slack: float = 0.0, rounded_up: bool = False) -> bool:
    """`slack` is a share of the figure, for inputs that the sheet rounded before it used them."""
    _, digits, exponent = theirs.as_tuple()
    step, excess = 10.0 ** min(int(exponent), 300), abs(float(theirs)) - abs(ours)
    allowed = abs(ours) * max(slack, 1e-4 if len(digits) > 8 else 1e-9)
    return -step / 2 - allowed <= excess <= (step if rounded_up else step / 2) + allowed
