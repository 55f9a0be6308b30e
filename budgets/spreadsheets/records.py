"""Rows of a spreadsheet as the fields of records."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..engine import InputError, quote
from ..engine.document import DECIMAL
from ..engine.sizes import read_size
from ..engine.specs import Sized
from ..engine.units import Unit
from .budgets.shapes import read_dof
from .confidence import level_in, without_level
from .dates import Dates
from .headings import Column
from .intervals import Intervals
from .numbers import Numbers
from .record_columns import JOINED, ask_about_columns, columns_by_meaning
from .record_figures import both_ends, one_figure, require_one_tolerance, with_ticks_named
from .record_headings import FIGURES, MASTERS
from .record_levels import Levels
from .record_units import Units
from .sheet import Row, SheetError, as_seen, one_line
from .specs.export import TOO_LONG, from_cell
from .table import Table
from .units import NOTHING
from .upload import Upload

_DATES = ("calibrated_on", "last_calibrated_on", "due_on", "out_of_tolerance_on")
_RANGE = ("range", "range_from", "range_to")
_OF_FIGURES = ("unit", "interval_unit", "k", "confidence")  # read with the figures that they belong to
_IDENTIFIERS = ("serial", "asset", "code", "model", "certificate_number")
# A record is of use without these, so one that cannot be read goes into its notes.
_SPARED = (*_RANGE, "tolerance", "resolution", "interval_months")
_SPARED_OF_AN_INSTRUMENT = ("last_calibrated_on", "due_on")
_NO_SERIAL = re.compile(r"nsn|n\.?s\.?n\.?|no ?(?:s/?n|serial)|unk(?:nown)?|tbd|\?+|n/?a|ohne|sans|sin", re.IGNORECASE)
_E_NOTATION = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+|[0-9][.,][0-9]+E[0-9]{2}", re.IGNORECASE)
_RECALCULATE = "It holds {}. Recalculate the sheet, and save it again."
_YES = ("yes", "y", "true", "1", "x", "ja", "oui", "sí", "si")


@dataclass
class Entry:
    row: Row
    values: dict[str, Any] = field(default_factory=dict)  # only of the cells that hold something
    faults: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # lines for its notes, of what no field takes

    def keep(self, column: Column) -> None:
        self.kept.append(f"{one_line(column.heading)}: {as_seen(self.row.at(column.index))}".removeprefix(": "))


@dataclass
class RecordReader:
    table: Table
    upload: Upload
    check: Callable[[str, Any], None]  # raises `InputError` for what the record's field of that name would refuse

    @cached_property
    def numbers(self) -> Numbers:
        figures = self.table.cells(*FIGURES, "range", "k")
        return Numbers(self.upload, self.table.sheet.separator, figures, self.table.cells("k"))

    @cached_property
    def dates(self) -> Dates:
        return Dates(self.upload, self.table.cells(*_DATES))

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self.table, self.dates, self.upload)

    @cached_property
    def columns(self) -> Mapping[str, list[Column]]:
        return columns_by_meaning(self.table)

    @cached_property
    def levels(self) -> Levels:
        return Levels(self.table, self.numbers, self.upload)

    @cached_property
    def units(self) -> Units:
        return Units(self.columns, self.table.columns if self.table.vocabulary is MASTERS else ())

    def entries(self) -> Iterator[Entry]:
        columns = self.columns  # which settles their meanings
        ask_about_columns(self.table, self.upload, self.levels.are_lacking)
        for row in self.table.rows:
            entry = Entry(row, faults=list(filter(None, [self.table.overflow(row)])))
            for meaning, its_columns in columns.items():
                if filled := [own for own in its_columns if row.at(own.index)]:
                    self._take(entry, meaning, filled)
            self._settle_range(entry)
            self._settle_k(entry)
            yield entry

    def _cell(self, row: Row, meaning: str) -> str:
        return next(filter(None, (row.at(own.index) for own in self.columns.get(meaning, ()))), "")

    def _take(self, entry: Entry, meaning: str, filled: list[Column]) -> None:
        row, (column, *others) = entry.row, filled
        if meaning in _OF_FIGURES:
            return
        if meaning in JOINED:
            self._join(entry, meaning, filled)
            return
        for other in (own for own in others if row.at(own.index) != row.at(column.index)):
            entry.keep(other)
        try:
            entry.values |= self._read(entry, column)
        except SheetError:
            raise
        except InputError as error:
            self._spare(entry, column, error)

    def _join(self, entry: Entry, meaning: str, filled: list[Column]) -> None:
        own = [column for column in filled if not NOTHING.fullmatch(entry.row.at(column.index))]
        for column in [column for column in own if meaning == "notes" and column.chosen]:
            entry.keep(column)  # its heading says what it is
            own.remove(column)
        text = JOINED[meaning].join(as_seen(entry.row.at(column.index)) for column in own)
        if _is_error(text):
            entry.faults.append(f"Cell {entry.row.place(own[0].index)}: {_RECALCULATE.format(quote(text))}")
        elif text:
            entry.values[meaning] = " ".join(text.split()) if meaning == "contact" else text

    def _spare(self, entry: Entry, column: Column, error: InputError) -> None:
        place, text = entry.row.place(column.index), entry.row.at(column.index)
        spared = _SPARED + _SPARED_OF_AN_INSTRUMENT * ("kind" in self.columns)
        # A step with no unit is one that U needs, and is mended at once by a unit in the heading.
        if column.meaning not in spared or _is_error(text) or (column.meaning == "resolution" and _is_bare(text)):
            entry.faults.append(f"Cell {place}: {error}")
        else:
            entry.keep(column)
            label = self.table.vocabulary.meanings[column.meaning].label.partition(",")[0].lower()
            entry.cautions.append(f"Cell {place}: {quote(text)} is kept in the notes, and not as the {label}. {error}")

    def _read(self, entry: Entry, column: Column) -> dict[str, Any]:
        meaning, text, place = column.meaning, entry.row.at(column.index), entry.row.place(column.index)
        if _is_error(text):
            raise InputError(_RECALCULATE.format(quote(text)))
        if meaning in ("retired", "agreed_due_dates"):
            return {meaning: _yes_or_no(text)}
        if NOTHING.fullmatch(text) and meaning not in ("name", "code"):
            return {}
        if meaning == "specs":
            return self._specs(text, place)
        if meaning in _DATES:
            return {meaning: self.dates.read(text, place)}
        if meaning == "dof":
            return {meaning: dof} if (dof := read_dof(self.numbers.plain(text, place))) < 1e9 else {}
        if meaning not in (*FIGURES, "range", "interval_months"):
            return self._words(entry, meaning, " ".join(as_seen(text).split()), place)
        values = self._figures(entry.row, column)
        if meaning == "tolerance":
            Sized(values[meaning]).require_no_pair()
        for name in values if meaning in _SPARED else ():
            self.check(name, values[name])
        return values

    def _specs(self, text: str, place: str) -> dict[str, Any]:
        if text != TOO_LONG:
            return {"specs": from_cell(text)}
        self.upload.note(f"Cell {place} has no specs. Export them from the master's page, and import them there.")
        return {}

    def _words(self, entry: Entry, meaning: str, text: str, place: str) -> dict[str, str]:
        if meaning == "serial" and _NO_SERIAL.fullmatch(text) and self._cell(entry.row, "asset"):
            return {}
        if meaning in _IDENTIFIERS and _E_NOTATION.fullmatch(text):
            cure = "Check it against the item, and format the column as text."
            entry.cautions.append(
                f"Cell {place}: {quote(text)} looks like a number whose digits a spreadsheet cut. {cure}"
            )
        return {meaning: text}

    def _figures(self, row: Row, column: Column) -> dict[str, Any]:
        meaning, text = column.meaning, row.at(column.index)
        if meaning == "interval_months":
            return {meaning: self.intervals.months(one_line(text), column, row)}
        plain = self.numbers.plain(text, row.place(column.index))
        beside, kind = (self._cell(row, own) for own in (*FIGURES, "range")), self._cell(row, "kind")
        plain = with_ticks_named(plain, kind or self._cell(row, "name"), beside)
        if meaning == "uncertainty" and "\n" not in plain and level_in(plain, is_prose=True):
            plain = without_level(plain) or plain
        if meaning == "tolerance":
            require_one_tolerance(plain, kind)
            if _is_bare(plain.lstrip("± ")) and (share := self.units.share(row, column)):
                return {meaning: f"{plain} {share}"}
        unit = self._unit(row, column) if re.search(r"[0-9)]$", plain) else None
        return both_ends(plain, unit, kind) if meaning == "range" else {meaning: one_figure(plain, unit)}

    def _unit(self, row: Row, column: Column) -> Unit | None:
        """The stated one, or for a range's start that of its end."""
        if unit := self.units.stated(row, column):
            return unit
        end = self.table.column("range_to") if column.meaning == "range_from" else None
        top = self._figures(row, end)["range_to"] if end and row.at(end.index) else ""
        return read_size(top).measure.unit if top and not _is_bare(top) else None

    def _settle_range(self, entry: Entry) -> None:
        """Half of a range would pass for a whole one."""
        ends = [own for name in _RANGE for own in self.columns.get(name, ()) if entry.row.at(own.index)]
        stated = [entry.values.get(name) for name in ("range_from", "range_to")]
        if len(ends) < 2 or not any(stated):
            return
        try:
            low, high = (read_size(own) if own else None for own in stated)
            if low and high and high.like(low.measure) < low.value:
                raise InputError("The range ends below its start. Swap the two.")
            if not (low and high) and not any(NOTHING.fullmatch(entry.row.at(own.index)) for own in ends):
                raise InputError("The range's other end could not be read. Correct that.")
        except InputError as error:
            for column in (own for own in ends if entry.values.pop(own.meaning, None)):
                self._spare(entry, column, error)

    def _settle_k(self, entry: Entry) -> None:
        try:
            k = self.levels.k_of(entry.row, "uncertainty" in entry.values, entry.values.get("dof", float("inf")))
        except SheetError:
            raise
        except InputError as error:
            entry.faults.append(f"Coverage factor k: {error}")
        else:
            entry.values |= {} if k is None else {"k": k}


def _is_error(text: str) -> bool:
    return bool(re.fullmatch(r"#(?:N/A|[A-Z/0]+[!?])|=[A-Z…].*\)", text))


def _is_bare(text: str) -> bool:
    return bool(DECIMAL.fullmatch(text.replace(",", ".")))


def _yes_or_no(text: str) -> bool:
    word = one_line(text).lower()
    if word not in (*_YES, "no", "n", "false", "0", "nein", "non"):
        raise InputError(f"Found {quote(text)}. Write yes or no.")
    return word in _YES
