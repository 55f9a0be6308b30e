"""Finds a table by its headings, wherever it stands in a file."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from labapp.search import searchable

from ..engine.errors import InputError, quote
from ..engine.units import Unit
from .sheet import Number, Row, Sheet, letter, one_line
from .units import NOTHING, read_unit
from .upload import Question, SheetError, Upload

IGNORED = "ignored"
_NAMING = ("id", "source", "name", "kind", "serial", "code", "parameter")
_ASIDE = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^]]*)\]")
# What stands in brackets after a heading without being its unit: u(xi), (k=1), (±), (a).
_SYMBOL = re.compile(r"[±+/\- ]*(?:[abcnuxyνσδ]{1,2}[_ ]?[icᵢ]?[²2]?|.*=.*|[0-9] ?[σs]|.*[()]|)", re.IGNORECASE)


class Meaning(NamedTuple):
    label: str
    names: str  # a pattern for headings, in lower case without accents or punctuation


@dataclass(frozen=True, eq=False)
class Vocabulary:
    noun: str
    meanings: Mapping[str, Meaning]
    is_enough: Callable[[Collection[str]], bool]
    needs: str  # the same in words
    # Whether these rows close a table, so that the same headings after them begin another.
    closes: Callable[[Sequence[Row]], bool] = lambda _: False

    @cached_property
    def patterns(self) -> dict[str, re.Pattern[str]]:
        return {name: re.compile(meaning.names) for name, meaning in self.meanings.items() if meaning.names}


@dataclass
class Column:
    index: int
    heading: str
    meaning: str = IGNORED
    asides: tuple[str, ...] = ()
    chosen: bool = False  # by the user

    @property
    def letter(self) -> str:
        return letter(self.index)

    def __str__(self) -> str:
        return f"Column {self.letter} {quote(one_line(self.heading))}"

    def unit(self) -> Unit | None:
        """The one in its heading."""
        for aside in self.asides:
            words = re.sub(r"^(?:in|±|\+/-) ?(?=\S)(?<=[ ±-])|,? ?\bk ?=.*", "", aside, flags=re.IGNORECASE)
            if NOTHING.fullmatch(words) or (_SYMBOL.fullmatch(words) and words not in ("A", "N")):
                continue
            try:
                return read_unit(words, trust_case=not self.heading.isupper() or len(self.heading) < 8)
            except InputError as error:
                if not re.fullmatch(r"[A-Za-z]{3,}[ -][A-Za-z .-]+|[a-z]{6,}", words):  # plain words are a remark
                    raise SheetError(f"{self}: {error}") from None
        return None


@dataclass
class Table:
    sheet: Sheet
    vocabulary: Vocabulary
    heading: Row
    columns: list[Column]
    above: Sequence[Row]
    rows: list[Row] = field(default_factory=list)

    def column(self, meaning: str) -> Column | None:
        return next((column for column in self.columns if column.meaning == meaning), None)

    def indexes(self) -> dict[str, int]:
        return {column.meaning: column.index for column in reversed(self.columns) if column.meaning != IGNORED}

    def cells(self, *meanings: str) -> Iterator[str]:
        indexes = [column.index for column in self.columns if column.meaning in meanings]
        return (cell for row in self.rows for index in indexes if (cell := row.at(index)))

    def overflow(self, row: Row) -> str:
        """In a text file, a separator inside a cell moves every later cell to the wrong column."""
        if self.sheet.separator and any(row.cells[len(self.heading.cells) :]):
            return f"It has more cells than headings. Put any cell that holds a {self.sheet.separator!r} in quotes."
        return ""

    def require_sound(self, upload: Upload) -> None:
        for column in self.columns:
            if column.meaning == IGNORED:
                if not column.chosen and any(row.at(column.index) for row in self.rows):
                    upload.note(f"{column} was not read.")
            elif (first := self.column(column.meaning)) is not column:
                label = self.vocabulary.meanings[column.meaning].label.lower()
                raise SheetError(
                    f"{first} and {str(column).replace('C', 'c', 1)} are both the {label}. Rename or ignore one."
                )
        if not self.vocabulary.is_enough(self.indexes()):
            raise _no_table(self.vocabulary)


def _no_table(vocabulary: Vocabulary) -> SheetError:
    return SheetError(f"No table of {vocabulary.noun} was found. It needs a row of headings, with {vocabulary.needs}.")


@lru_cache(maxsize=4096)
def understood(heading: str, vocabulary: Vocabulary) -> tuple[str, tuple[str, ...]]:
    """A heading's meaning, and whatever stands beside its name."""
    text = one_line(heading)
    if len(text) > 90 or not any(map(str.isalpha, text.replace("#", "n"))):
        return IGNORED, ()
    asides = tuple((round_ or square).strip() for round_, square in _ASIDE.findall(text))
    stem = _ASIDE.sub(" ", text).strip(" *:")
    cuts = [(stem[: cut.start()], stem[cut.end() :]) for cut in re.finditer(r" ?[,/] ?| in | ", stem)][::-1]
    for name, tail in [(stem, ""), *cuts]:
        key = " ".join(re.findall(r"[^\W_]+|[#%]", searchable(name)))
        meaning = next((own for own, pattern in vocabulary.patterns.items() if pattern.fullmatch(key)), None)
        if meaning and (not tail or _SYMBOL.fullmatch(tail) or _is_unit(tail)):
            return meaning, (*asides, tail) if tail else asides
    return IGNORED, asides


def _is_unit(text: str) -> bool:
    try:
        return bool(read_unit(text))
    except InputError:
        return False


def _columns(row: Row, before: Row | None, vocabulary: Vocabulary) -> list[Column]:
    columns = []
    for index, cell in enumerate(row.cells):
        joined = f"{before.at(index)} {cell}".strip() if before and before.number == row.number - 1 else cell
        heading = joined if joined != cell and understood(joined, vocabulary)[0] != IGNORED else cell
        columns.append(Column(index, heading, *understood(heading, vocabulary)))
    return columns


def _is_heading(row: Row, vocabulary: Vocabulary) -> bool:
    return vocabulary.is_enough(
        {understood(cell, vocabulary)[0] for cell in row.cells[:200] if cell[:1] > "9" or cell[:1] == "#"}
    )


def _tables(sheet: Sheet, vocabulary: Vocabulary, upload: Upload) -> Iterator[Table]:
    table: Table | None = None
    for position, row in enumerate(sheet.rows):
        if any(isinstance(cell, Number) for cell in row.cells) or not _is_heading(row, vocabulary):
            if table:
                table.rows.append(row)
        elif table and table.rows and row.filled() == table.heading.filled() and not vocabulary.closes(table.rows):
            upload.note(f"Row {row.number} repeats the headings. The rows after it were read as part of one table.")
        else:
            if table and table.rows:
                yield table
            above = sheet.rows[:position] if table is None or not table.rows else sheet.rows[position - 1 : position]
            columns = _columns(row, sheet.rows[position - 1] if position else None, vocabulary)
            table = Table(
                sheet, vocabulary, row, columns, [own for own in above if not table or len(own.filled()) == 1]
            )
    if table:
        yield table


def _unnamed_table(sheets: Sequence[Sheet], vocabulary: Vocabulary) -> Table:
    """The likeliest row of headings where too few are known, for the user to say what they mean."""
    candidates = [(sheet, position) for sheet in sheets for position in range(min(len(sheet.rows) - 1, 30))]
    if not candidates:
        raise _no_table(vocabulary)
    sheet, position = max(candidates, key=lambda own: sum(cell[:1] > "9" for cell in own[0].rows[own[1]].cells[:200]))
    heading = sheet.rows[position]
    columns = _columns(heading, None, vocabulary)[:200]
    return Table(sheet, vocabulary, heading, columns, sheet.rows[:position], list(sheet.rows[position + 1 :]))


def find_table(upload: Upload, sheets: Sequence[Sheet], vocabulary: Vocabulary) -> Table:
    tables = [table for sheet in sheets for table in _tables(sheet, vocabulary, upload)]
    tables = [table for table in tables if table.rows] or tables or [_unnamed_table(sheets, vocabulary)]
    table = upload.table = tables[0] if len(tables) == 1 else _chosen_table(upload, tables)
    _take_units_row(table)
    table.columns = [own for own in table.columns if own.heading or any(row.at(own.index) for row in table.rows)]
    for setting in filter(None, upload.answers.get("columns", "").split(",")):
        name, _, meaning = (part.strip() for part in setting.partition("="))
        column = next((own for own in table.columns if own.letter == name.upper()), None)
        if column is None or meaning not in (*vocabulary.meanings, IGNORED):
            known = ", ".join([*vocabulary.meanings, IGNORED])
            raise SheetError(f"Found {quote(setting)}. Write a column's letter, = and one of {known}.")
        column.meaning, column.chosen = meaning, True
    for column in table.columns:
        if not column.chosen and any(own.chosen and own.meaning == column.meaning for own in table.columns):
            column.meaning = IGNORED
    return table


def _chosen_table(upload: Upload, tables: Sequence[Table]) -> Table:
    names = [table.sheet.name for table in tables]
    named = {
        name if name and names.count(name) == 1 else f"{name} row {table.heading.number}".strip(): table
        for name, table in zip(names, tables, strict=True)
    }
    words = f"The file holds {len(tables)} tables of {tables[0].vocabulary.noun}, and one is read at a time."
    return named[upload.ask(Question("sheet", words, {name: name for name in named}))]


def _take_units_row(table: Table) -> None:
    """A row under the headings that names nothing, and holds only units and symbols."""
    row = table.rows[0] if table.rows else Row(0, ())
    asides = {
        index: "".join(bracketed.groups("")) if (bracketed := _ASIDE.fullmatch(cell)) else cell
        for index, cell in row.filled()
        if not (re.fullmatch(r"units?:?", cell, re.IGNORECASE) or NOTHING.fullmatch(cell.strip("[()]")))
    }
    names_something = any(
        own.meaning in _NAMING and own.index in asides and not _ASIDE.fullmatch(row.at(own.index))
        for own in table.columns
    )
    are_units = all(not own[:1].isdigit() and (_SYMBOL.fullmatch(own) or _is_unit(own)) for own in asides.values())
    if table.rows and are_units and not names_something:
        table.rows.pop(0)
        for column in table.columns:
            column.asides += (asides[column.index],) if column.index in asides else ()
