"""From frozen results to the cells that a page or a PDF lays out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from .charts import errors_chart
from .columns import Column, Line, Table, as_printed
from .curve_printing import CurveTable
from .printing import Printed, Section

SERIES_NAMES = {"found": "As found", "left": "As left"}
_SIGNS = {"number": ("outside_scope", "*"), "expanded": ("raised_to_cmc", "†"), "outcome": ("nothing_can_pass", "‡")}
_CLASSES = {"words": "words", "outcome": "word outcome"}
_KEPT_TOGETHER, _LONG = 16, 60  # rows
_GROUP = 5  # rows between the rules of a long table on paper, where each cell draws its own piece of a rule
_MOST_BESIDE_READINGS = 8
# In digits at the usual size, of which a page has 96. A table that is wider takes smaller type.
_WIDTHS, _GAP, _WRAPPED = ((116, "packed crowded"), (96, "crowded")), 1.4, 12
_FEWEST_ROWS = 3  # on either side of a page break
_LINK = '<a href="{}" title="This point’s budget">{}</a>'
_PADDING, _SIGN = '<span class="padding">{}</span>', '<span class="sign">{}</span>'
_UNIT = ' <span class="own-unit">{}</span>'
_BENEATH = '<tr class="tied"><td></td><td class="beneath readings muted" colspan="{}">{}</td></tr>'

_Cells = Sequence[tuple[str, str]]  # a column's texts, each with its unit


@dataclass(frozen=True)
class Heading:
    text: str
    unit: str
    is_symbol: bool
    css: str

    @property
    def html(self) -> str:
        name = format_html("<i>{}</i>" if self.is_symbol else "{}", self.text)
        return format_html("{}<br>({})", name, self.unit) if self.unit else name


@dataclass(frozen=True)
class Cell:
    text: str
    css: str
    padding: str  # unseen digits, which line the decimal points up
    sign: str
    link: str  # to the point's budget
    unit: str  # where the column's lines differ in it

    @property
    def html(self) -> str:
        text = format_html(_LINK, self.link, self.text) if self.link else self.text
        after = ((_PADDING, self.padding), (_UNIT, self.unit), (_SIGN, self.sign))
        spans = SafeString("".join(format_html(span, own) for span, own in after if own))
        return format_html('<td class="{}">{}{}</td>', self.css, text, spans)


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    beneath: str  # single readings that have no room for a column
    css: str

    @property
    def html(self) -> str:
        cells = SafeString("".join(cell.html for cell in self.cells))
        beneath = format_html(_BENEATH, len(self.cells) - 1, self.beneath) if self.beneath else ""
        return format_html('<tr class="{}">{}</tr>{}\n', self.css, cells, beneath)


@dataclass(frozen=True)
class Grid:
    caption: str
    headings: Sequence[Heading]
    rows: Sequence[Row]
    css: str


class Noted(NamedTuple):
    grid: Grid
    note: str


@dataclass(frozen=True)
class CurveBlock:
    heading: str
    equation: str
    meaning: str
    coefficients: Noted
    others: Sequence[Noted]


@dataclass(frozen=True)
class Block:
    grids: Sequence[Grid]
    notes: Sequence[str]
    chart: str
    curve: CurveBlock | None


def blocks(printed: Printed, on_screen: bool, key: int | None = None) -> Iterator[Block]:
    """One for each test. With the calibration's `key`, each U links to its point's budget."""
    names_series = any(table.series == "left" for table in printed.tables)
    for index, section in enumerate(printed.sections):
        tables = [table for table in printed.tables if table.test == index]
        grids = [_results(table, _caption(section.heading, table, names_series), on_screen, key) for table in tables]
        if tables:
            chart = errors_chart(tables, SERIES_NAMES, section.plot) if section.has_chart else ""
            yield Block(grids, section.notes, chart, _curve(section))


def _curve(section: Section) -> CurveBlock | None:
    if not (curve := section.curve):
        return None

    def named(words: str) -> str:
        """A table may fall on another page than its test's."""
        return words if section.heading == "Results" else f"{section.heading}, {words.lower()}"

    tables = [curve.coefficients, curve.residuals, curve.corrections]
    grids = [Noted(_curve_grid(table, named(table.caption)), table.note) for table in tables]
    return CurveBlock(named("Curve of corrections"), curve.equation, curve.meaning, grids[0], grids[1:])


def _curve_grid(table: CurveTable, caption: str) -> Grid:
    """Laid out as a table of results is, with the mark of the scope on its first column."""
    blank, laid = [""] * len(table.lines), []
    for index, column in enumerate(table.columns):
        signs = ["*" * (line.outside_scope and not index) for line in table.lines]
        laid.append(_column(column, [(line.cells[index], column.unit) for line in table.lines], signs, blank))
    return _grid(caption, laid, blank)


def _caption(heading: str, table: Table, names_series: bool) -> str:
    series = SERIES_NAMES[table.series].lower()
    return heading if not names_series else f"{heading} {series}" if heading == "Results" else f"{heading}, {series}"


def _results(table: Table, caption: str, on_screen: bool, key: int | None) -> Grid:
    columns, lines = [own for own in table.columns if on_screen or own.on_paper], table.lines
    is_crowded = not on_screen and len(columns) > _MOST_BESIDE_READINGS
    readings = next((own for own in columns if own.key == "readings" and is_crowded), None)
    links = [
        reverse("calibration-point-budget", args=[key, line.number, table.series]) if key else "" for line in lines
    ]
    laid = []
    for column in (own for own in columns if own is not readings):
        mark, sign = _SIGNS.get(column.key, ("", ""))
        signs = [sign if mark and getattr(line, mark) else "" for line in lines]
        laid.append(_column(column, [as_printed(line, column) for line in lines], signs, links))
    return _grid(caption, laid, [_beneath(line, readings) if readings else "" for line in lines])


def _grid(caption: str, columns: Sequence[tuple[Heading, Sequence[Cell]]], beneath: Sequence[str]) -> Grid:
    headings, count, rows = [heading for heading, _ in columns], len(beneath), []
    in_groups = count >= _LONG and not any(beneath)
    for index, row in enumerate(zip(*(cells for _, cells in columns), strict=True)):
        is_tied = 0 < index < _FEWEST_ROWS or count - index < _FEWEST_ROWS
        is_unruled = in_groups and (index + 1) % _GROUP and index + 1 < count
        looks = {"tied": is_tied, "continued": beneath[index], "unruled": is_unruled}
        rows.append(Row(row, beneath[index], " ".join(css for css, holds in looks.items() if holds)))
    length = "together" if count < _KEPT_TOGETHER else "long" if count >= _LONG else ""
    return Grid(caption, headings, rows, f"{length} {_type_size(headings, rows)}".strip())


def _type_size(headings: Sequence[Heading], rows: Sequence[Row]) -> str:
    width = 0.0
    for index, heading in enumerate(headings):
        cells = [row.cells[index] for row in rows]
        longest = max(len(cell.text + cell.padding) + 3 * bool(cell.unit) for cell in cells)
        words = [*heading.text.split(), f"({heading.unit})"]
        width += _GAP + max(min(longest, _WRAPPED) if heading.css == "words" else longest, 0.85 * max(map(len, words)))
    return next((css for least, css in _WIDTHS if width > least), "")


def _beneath(line: Line, column: Column) -> str:
    text, unit = as_printed(line, column)
    return f"Readings ({unit}): {text}" if unit else f"Readings: {text}"


def _column(column: Column, printed: _Cells, signs: Sequence[str], links: Sequence[str]) -> tuple[Heading, list[Cell]]:
    key, kind, units = column.key, column.kind, {unit for text, unit in printed if text}
    shared = units.pop() if len(units) == 1 else ""
    is_aligned = kind in ("figure", "symbol") and (shared or not column.unit)
    decimals = max(len(text.partition(".")[2]) for text, _ in printed)
    css, cells = _CLASSES.get(kind, "figure"), []
    looks = css + " muted" * (key == "number") + " readings" * (key == "readings")
    for (text, unit), sign, link in zip(printed, signs, links, strict=True):
        own = len(text.partition(".")[2])
        cells.append(
            Cell(
                text.capitalize() if kind == "outcome" else text,
                looks + " problem" * (kind == "outcome" and "fail" in text),
                ("." if decimals and not own else "") + "0" * (decimals - own) if is_aligned else "",
                sign,
                link if key == "expanded" else "",
                unit if text and not shared else "",
            )
        )
    return Heading(column.heading, shared, kind == "symbol", css), cells
