"""One row's cells as the text of a line's fields."""

import math
import re
from collections.abc import Sequence

from ...engine import InputError, quote
from ...engine.document import DECIMAL, student_factor
from ...engine.specs import Sized
from ..confidence import confidences_of
from ..headings import IGNORED, Column
from ..numbers import Numbers
from ..sheet import Row, SheetError, one_line
from ..table import Table
from ..units import NOTHING
from ..upload import Upload
from .layout import Headings, is_heading_row
from .tolerances import Sum, column_terms, with_terms
from .vocabulary import Term, named, term_of, terms_of

ANY, RECTANGULAR = "any", "rectangular"  # what a blank would mean, if it did not mean “as above”
_ENDS = ("range", "range_from", "range_to", "band", "band_from", "band_to")
_DITTO = re.compile(r"[\"“”„〃]|''|ditto|as above", re.IGNORECASE)


class RowReader:
    def __init__(self, table: Table, headings: Headings, upload: Upload) -> None:
        self.table, self.headings, self.at = table, headings, table.indexes()
        figures = table.cells(*_ENDS, "tolerance", "floor", "confidence", "k")
        self.numbers = Numbers(upload, table.sheet.separator, figures, table.cells("k"))
        self.terms = self._headed_terms()
        self.units = {name: self._headed_unit(index) for name, index in self.at.items() if name in _ENDS}

    def _headed_terms(self) -> dict[int, tuple[Term, ...]]:
        columns = (own.index for own in self.table.columns if own.meaning in ("tolerance", "floor"))
        return {index: column_terms(self.headings.over(index)) for index in columns}

    def _headed_unit(self, index: int) -> str:
        for heading in reversed(self.headings.over(index)):
            words = re.sub(r"^(?:in |± ?)", "", named(heading)[1] or heading.strip("[()]"))
            if term := term_of(words, not heading.isupper() or len(heading) < 8):
                return term.unit
        return ""

    def changes_headings(self, row: Row) -> bool:
        if not self.is_remark(row):
            return is_heading_row(row) and not any(re.search("[0-9]", row.at(self.at.get(own))) for own in _ENDS)
        index, cell = row.filled()[0]
        terms = terms_of(cell[:200])
        is_of_a_tolerance = index in self.terms or len(terms) > 1 or any(term.is_ratio for term in terms)
        return bool(terms) and is_of_a_tolerance and list(self.terms.values()) != [terms] * len(self.terms)

    def take_units(self, row: Row) -> None:
        """A row of headings part way down, as where a floor in µV gives way to one in mV."""
        if any(row.filled() == own.filled() for own in self.headings.rows):
            if any(terms_of(cell) for _, cell in row.filled()):
                self.terms = self._headed_terms()
            return
        if not all(index > 0 and _is_only_units(cell) for index, cell in row.filled()) or row.at(self.at.get("range")):
            raise SheetError(f"Row {row.number} has other headings than the table's. Import each part by itself.")
        for index in self.terms:
            if cell := next((row.at(own) for own in range(index, -1, -1) if row.at(own)), ""):
                if not row.at(index) and len(terms_of(cell)) != len(self.terms[index]):
                    raise SheetError(f"Row {row.number} changes the units. Write the unit in {row.place(index)}.")
                self.terms[index] = terms_of(cell)

    def text(self, row: Row, index: int | None, small: bool = False) -> str:
        cell = row.at(index)
        if index is None or not cell or _DITTO.fullmatch(cell):
            return ""
        try:
            return one_line(self.numbers.plain(cell, row.place(index), small))
        except SheetError:
            raise
        except InputError as error:
            raise SheetError(f"Cell {row.place(index)}: {error}") from None

    def function(self, row: Row) -> str:
        name = " ".join(row.at(self.at.get("function")).split())
        return "" if _DITTO.fullmatch(name) else name

    def span(self, row: Row, axis: str) -> str:
        whole, low, high = (self._size(row, name) for name in (axis, f"{axis}_from", f"{axis}_to"))
        if whole or not (low or high):
            return whole
        return high if low == high else f"{low} to {high}" if low not in ("", ANY) else f"Up to {high}"

    def _size(self, row: Row, name: str) -> str:
        text = self.text(row, self.at.get(name))
        if text and (NOTHING.fullmatch(text) or text.lower() in (ANY, "all")):
            return ANY
        if not re.search(r"[0-9.]\)?$", text):
            return text
        unit = self._unit_beside(row, self.at[name]) or self.units[name]
        if self.units[name] not in ("", unit):
            raise _two_units(row, self.at[name])
        if not unit and name.endswith("_from") and (high := name.replace("_from", "_to")) in self.at:
            unit = self._unit_beside(row, self.at[high])
        if not unit and name.startswith("range"):
            unit = self._unit_beside(row, self.at.get("function", -1))
        return f"{text} {unit}".strip()

    def _unit_beside(self, row: Row, index: int) -> str:
        is_unit = any(own.index == index + 1 and own.meaning == "unit" for own in self.table.columns)
        return one_line(row.at(index + 1)) if is_unit else ""

    def tolerance(self, row: Row, columns: Sum) -> str:
        """A blank floor may be a merged cell, so it is not taken for none."""
        parts = [self._part(row, column) for column in columns]
        if any(parts) and not all(parts):
            place = row.place(columns[parts.index("")].index)
            raise SheetError(f"Cell {place} is blank, but is part of the tolerance. Write its figure, or a dash.")
        return " + ".join(part for part in parts if not NOTHING.fullmatch(part))

    def _part(self, row: Row, column: Column) -> str:
        text, beside = self.text(row, column.index), self._unit_beside(row, column.index)
        if beside and self.terms[column.index] not in ((), (Term(),), terms_of(beside)):
            raise _two_units(row, column.index)
        try:
            Sized(text).require_no_pair()
            return text and with_terms(text, terms_of(beside) if beside else self.terms[column.index])
        except InputError as error:
            raise SheetError(f"Cell {row.place(column.index)}: {error}") from None

    def confidence(self, row: Row, columns: Sum) -> str:
        stated = [own for column in columns for own in confidences_of(column.heading)]
        if (k := self.text(row, self.at.get("k"), small=True)) and not NOTHING.fullmatch(k):
            stated += confidences_of(k) or [f"k = {k}"]
        if text := self.text(row, self.at.get("confidence"), small=True):
            is_percentage = DECIMAL.fullmatch(text) and 50 <= float(text) <= 100
            is_none = text.lower() == RECTANGULAR or (NOTHING.fullmatch(text) and not stated)
            words = RECTANGULAR if is_none else f"{text} %" if is_percentage else text
            stated += [] if NOTHING.fullmatch(words) else _whole(words)
        if not _agree(stated := list(dict.fromkeys(stated))):
            raise SheetError(f"Row {row.number} is stated at both {' and '.join(map(quote, stated[:2]))}. Keep one.")
        return one_confidence(stated)

    def is_remark(self, row: Row) -> bool:
        """A title or a footnote: one cell of words, which is no tolerance and no range."""
        (index, cell), *others = row.filled()
        meaning = next((own.meaning for own in self.table.columns if own.index == index), IGNORED)
        is_figure = re.match(r"(?i)(?:up to|[-+−±(<>≤ ])*[.,]?[0-9](?!-[a-z])", cell) and not re.search(
            r"\w{3} \w+ \w{3}", cell
        )
        return not others and (meaning in (IGNORED, "function") or not is_figure)


def _two_units(row: Row, index: int) -> SheetError:
    return SheetError(
        f"Cell {row.place(index)} has one unit in its heading and another in {row.place(index + 1)}. Keep one."
    )


def _is_only_units(cell: str) -> bool:
    return bool(terms_of(cell)) and all(term_of(part.strip("±()[] ")) for part in one_line(cell).split("+"))


def _whole(text: str) -> list[str]:
    """A cell that says more than a confidence stays as it is, and is refused by name."""
    rest = re.sub(r"(?i)k ?=|[0-9.,%() σ]|sigma|confidence|level", "", text)
    stated = confidences_of(text)
    return stated if stated and not rest and len(stated) == len(re.findall(r"[0-9][0-9.]*", text)) else [text]


def one_confidence(stated: Sequence[str]) -> str:
    """Of “95 %, k = 2”, the k is what the maker multiplied by."""
    return next((own for own in stated if own.startswith("k")), next(iter(stated), ""))


def _agree(stated: Sequence[str]) -> bool:
    """As 95 % and k = 2 do."""
    return all(math.isclose(_factor(stated[0]), _factor(other), rel_tol=0.03) for other in stated[1:])


def _factor(text: str) -> float:
    if found := re.fullmatch(r"k = ([0-9]+(?:\.[0-9]+)?)|([1-9][0-9](?:\.[0-9]+)?) %", text):
        return float(found[1]) if found[1] else student_factor(float(found[2]) / 100, math.inf)
    return math.nan
