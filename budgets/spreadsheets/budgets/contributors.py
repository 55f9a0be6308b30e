"""One row of a sheet as a contributor."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from ...engine import InputError, quote
from ...engine.document import DISTRIBUTIONS
from ...engine.units import ONE, Unit, compatible, per, power
from ..headings import Column, is_unit
from ..sheet import Row, SheetError, one_line
from ..units import Figure, read_unit
from ..upload import Question
from .cells import Cells, within_rounding
from .dividing import Dividing
from .limits import limits_of
from .meanings import is_expanded
from .sensitivities import BareSlope
from .shapes import MARK, Shape, read_dof, read_type
from .vocabulary import FIGURES

_ONE_FIGURE = ("estimate", "standard", "contribution", "variance")


@dataclass
class SheetRow:
    cells: Cells
    row: Row
    type_by_column: str = ""
    fields: dict[str, Any] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)  # by the contributor's field
    taken_from: str = ""  # the meaning of the column that gave its figure
    given: Figure | None = None
    slope: Figure | None = None
    shape: Shape = field(default_factory=Shape)
    times: str = ""  # a multiplying factor

    @property
    def name(self) -> str:
        key, source = self.cells.text(self.row, "id"), self.fields.get("source", "")
        return f"{key[:20]} {quote(source)}".strip() if key != source else quote(source)

    def place(self, name: str) -> str:
        meaning = {"estimate": self.taken_from, "k": "divisor", "confidence": "distribution", "averaged": "count"}.get(
            name, name
        )
        place = self.cells.place(self.row, meaning)
        return f"{f'Cell {place}' if place else f'Row {self.row.number}'} ({self.name})"

    @contextmanager
    def reading(self, name: str, meaning: str = "") -> Iterator[None]:
        """A cell that cannot be read goes into the draft with a mark, so that it stays an error there."""
        try:
            yield
        except SheetError:
            raise
        except InputError as error:
            self.problems[name] = str(error)
            self.fields[name] = f"{one_line(self.cells.text(self.row, meaning or name))[:200]}?"

    def read(self) -> None:
        """All that does not depend on the budget's unit."""
        text, table = partial(self.cells.text, self.row), self.cells.table
        source = one_line(text("source") or text("id"))
        self.fields["source"] = MARK.sub("", source) or f"Row {self.row.number}"
        with self.reading("type"):
            self.fields["type"] = (
                read_type(text("type")) if text("type") and not self.type_by_column else self._implied_type(source)
            )
        present = [own for own in FIGURES if table.column(own)]
        filled = (own for own in present if own in _ONE_FIGURE and self.row.at(table.indexes()[own]))
        self.taken_from = next(filled, present[0])
        with self.reading("estimate", self.taken_from):
            self._read_figure()
        with self.reading("sensitivity"):
            self._read_sensitivity()
        self._read_shape()
        with self.reading("dof"):
            if math.isfinite(dof := read_dof(self.cells.plain(self.row, "dof"))):
                self.fields["dof"] = int(dof) if dof.is_integer() and dof < 1e15 else dof
        with self.reading("averaged", "count"):
            self._read_count()
        self.fields |= {name: text(name) for name in ("larger_of", "common", "note") if text(name)}

    def _implied_type(self, source: str) -> str:
        marked = mark[1].upper() if (mark := MARK.search(source)) else self.cells.lines.sections[self.row.number]
        if stated := self.type_by_column or marked:
            return stated
        self.cells.upload.note("Rows with no type were taken as Type B, and repeatability as Type A. U is the same.")
        return "A" if "repeatab" in source.lower() else "B"

    def _read_figure(self) -> None:
        if overflow := self.cells.table.overflow(self.row):
            raise InputError(overflow)
        if not (self.cells.text(self.row, "source") or self.cells.text(self.row, "id")):
            raise InputError("The row has figures but no name. Name it, or leave it out.")
        if not self.row.at(self.cells.table.indexes()[self.taken_from]):
            raise InputError("The row has no figure. Write one, or 0 if it is negligible; end a heading with a colon.")
        digits, unit = self._between_limits() or self.cells.figure(self.row, self.taken_from)
        in_name = re.search(r"\(([^()]{2,})\)$", self.fields["source"])
        if unit is None and in_name and is_unit(in_name[1]):
            unit = read_unit(in_name[1], trust_case=not self.fields["source"].isupper())
        if self.taken_from == "variance" and float(digits) >= 0:
            digits, unit = f"{math.sqrt(float(digits)):.15g}", unit and power(unit, Fraction(1, 2))
        self.given = Figure(digits.lstrip("+-" if self.taken_from == "contribution" else "+"), unit)
        if self.taken_from != "estimate" and self.cells.table.column("estimate"):
            self.cells.upload.note(f"{self.place('estimate')} was used, since the row has no estimate.")

    def _between_limits(self) -> Figure | None:
        if self.taken_from != "estimate" or not (limits := limits_of(self.cells, self.row)):
            return None
        if limits.middle:
            offset = limits.half.unit.after(limits.middle) if limits.half.unit else limits.middle
            words = (
                f"has unequal limits. Half their width is taken (GUM 4.3.8); their middle, {offset}, is no part of U."
            )
            self.cells.upload.note(f"{self.place('estimate')} {words}")
        return limits.half

    def _read_sensitivity(self) -> None:
        table = self.cells.table
        if self.taken_from in ("estimate", "standard") and self.cells.text(self.row, "sensitivity"):
            self.slope = self.cells.figure(self.row, "sensitivity")
            in_doubt = self.taken_from == "standard" and table.column("estimate") and not table.column("contribution")
            if in_doubt and abs(float(self.slope.digits)) != 1:
                raise InputError("The standard uncertainty may include this sensitivity already. Give the estimate.")

    @property
    def _dividing(self) -> Dividing:
        return Dividing(self.cells, self.row, self.taken_from, self.fields["type"] == "A")

    def _read_shape(self) -> None:
        with self.reading("distribution"):
            self.shape = self._dividing.named()
        if "distribution" in self.problems:
            return
        if self.taken_from != "estimate":
            with self.reading("estimate", self.taken_from):
                self._dividing.require_divided_variance(self.shape)
            self._read_standards_shape()
            return
        with self.reading("divisor"):
            self._read_divisor()
        if not self.fields.get("distribution") and "divisor" not in self.problems:
            self.problems["distribution"] = "The estimate has no distribution or divisor. Add one."

    def _read_standards_shape(self) -> None:
        self.fields["distribution"] = self.shape.name or "normal"
        level = self._dividing.level_of_standard(self.shape)
        self.shape = Shape("normal", level) if level else Shape()
        self.fields |= level.as_fields() if level else {}

    def _read_divisor(self) -> None:
        estimates = self.cells.table.column("estimate")
        assert estimates is not None
        shape, self.times = self._dividing.multiplied(self._dividing.divided(self.shape))
        if shape.lacks_k and not shape.divisor and not self.times:
            if is_expanded(estimates):
                raise InputError(
                    "An expanded uncertainty needs its k. Add it as the divisor, or in the heading: (k=2)."
                )
            shape = shape._replace(name=shape.name or "normal" * (self.fields["type"] == "A"))
        self.shape = shape
        self.fields |= shape.as_fields()

    def _read_count(self) -> None:
        if (size := self._dividing.averaged(self.shape)) > 1:
            self.fields["averaged"] = size
            if self.fields["type"] == "A" and not self.cells.text(self.row, "dof"):
                self.fields["dof"] = size - 1

    @property
    def has_plain_slope(self) -> bool:
        """So its own unit is of the result's kind."""
        return self.slope is None or (self.slope.unit is None and abs(float(self.slope.digits)) == 1)

    def give_units(self, unit: Unit, above: Unit | None = None) -> None:
        """`unit` is the result's, which a figure that states none is taken to lead to. `above` is the last row's."""
        if self.given is None:
            return
        unit = unit.difference
        own = self.given.unit or self._bare_unit(unit, above)
        if self.given.unit is None and own is not ONE:
            self.cells.upload.note(f"Figures with no unit were taken in {own.text}.")
        estimate, shape = own.after(self.given.digits), DISTRIBUTIONS.get(self.fields.get("distribution", ""))
        if self.taken_from != "estimate" and shape and shape.divisor != 1:
            estimate = f"{estimate} * {shape.divisor_text}"
        self.fields["estimate"] = f"{estimate} * ({self.times})" if self.times else estimate
        if self.slope and "sensitivity" not in self.problems:
            slope = (self.slope.unit or self._sensitivity_unit(own, unit)).after(self.slope.digits)
            self.fields |= {} if self.slope.digits == slope and float(slope) == 1 else {"sensitivity": slope}

    def _bare_unit(self, unit: Unit, above: Unit | None) -> Unit:
        """A blank in a column of units may also mean “as above”, and a ratio of two lengths a pure number."""
        assert self.given is not None
        if self.slope and self.slope.unit:
            needed, other = per(unit, self.slope.unit), ONE
        else:
            needed, other = unit, (above if self.cells.table.column("unit") and self.has_plain_slope else None) or unit
        size = abs(float(self.given.digits) * float(self.slope.digits if self.slope else 1)) / self.shape.value
        if not (size and compatible(needed, other)) or math.isclose(needed.factor, other.factor):
            return needed
        if theirs := self.cells.number(self.row, self._check):
            for own in (needed, other):
                if within_rounding(theirs, size * own.factor / needed.factor, 0.05):
                    return own
        words = f"{self.place('estimate')} has no unit, and could be in either of two. Which have such figures?"
        choices = {
            "needed": f"The one that leads straight to the result’s, here {needed.text}",
            "other": f"That of the row above, or none beside a sensitivity: here {other.text}",
        }
        return needed if self.cells.upload.ask(Question("bare", words, choices)) == "needed" else other

    @property
    def _check(self) -> Column | None:
        """The column in which the sheet has worked the row out."""
        table = self.cells.table
        return table.column("contribution") or (table.column("standard") if self.taken_from == "estimate" else None)

    def _sensitivity_unit(self, own: Unit, unit: Unit) -> Unit:
        assert self.slope is not None
        assert self.given is not None
        standard = float(self.given.digits) / self.shape.value / math.sqrt(self.fields.get("averaged", 1))
        place, theirs = self.place("sensitivity"), self.cells.number(self.row, self._check)
        chosen = BareSlope(place, abs(float(self.slope.digits)), standard, own, theirs).unit_towards(
            unit, self.cells.upload
        )
        if chosen.symbols:
            self.cells.upload.note(f"{place} has no unit, and was read in {chosen.text}.")
        return chosen if chosen.symbols else ONE
